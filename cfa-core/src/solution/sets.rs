//! Sets of abstract values.
//!
//! A solution can be quadratic in its program, so a set stays the solver's bits until someone asks
//! for all its members.

use std::fmt;
use std::sync::OnceLock;

use super::AbstractValue;
use crate::base::sorting::{Sort, distinct};
use crate::base::text::set_of;
use crate::engine::solver::{Facts, Members};
use crate::ir::{Function, Program};

/// The values at one point: functions, data, records, and then `?`. It prints as in an assertion.
/// Two sets are equal if their members are, and members are known by their labels alone.
#[derive(Clone)]
pub struct Values {
    program: Program,
    /// The solver's bits and the domain's data. `None` if the set was given as a list.
    bits: Option<(Members, Vec<AbstractValue>)>,
    listed: OnceLock<Vec<AbstractValue>>,
}

impl Values {
    /// A set of values of `program`, to compare or to print.
    pub fn new(program: &Program, members: impl IntoIterator<Item = AbstractValue>) -> Self {
        let members = distinct(members.into_iter().collect());
        Self { program: program.clone(), bits: None, listed: members.into() }
    }

    pub(super) fn of_facts(program: &Program, facts: Facts) -> Self {
        let mut data: Vec<_> = AbstractValue::of_data(&facts.data).collect();
        data.order();
        let members =
            program.tree().atoms.placeholder.into_iter().fold(facts.members, Members::without_atom);
        Self { program: program.clone(), bits: Some((members, data)), listed: OnceLock::new() }
    }

    pub(super) fn of_members(program: &Program, members: Members) -> Self {
        Self {
            program: program.clone(),
            bits: Some((members, Vec::new())),
            listed: OnceLock::new(),
        }
    }

    /// The least `count` values, in order.
    fn first(&self, count: usize) -> Vec<AbstractValue> {
        let (None, Some((members, data))) = (self.listed.get(), &self.bits) else {
            return self.iter().take(count).cloned().collect();
        };
        let value = |member| AbstractValue::of_member(member, self.program.tree());
        let mut values: Vec<_> =
            self.program.first_members(members, count).into_iter().map(value).collect();
        for datum in data.iter().take(count) {
            values.insert(values.partition_point(|value| value < datum), datum.clone());
        }
        values.truncate(count);
        values
    }

    pub(super) fn program(&self) -> &Program {
        &self.program
    }

    /// A slice of its values that has all its integers and booleans, without listing the others if that
    /// can be avoided.
    pub(super) fn data(&self) -> &[AbstractValue] {
        self.bits.as_ref().map_or_else(|| self.iter().as_slice(), |bits| &bits.1)
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.bits.as_ref().map_or_else(|| self.iter().len(), |bits| bits.0.len() + bits.1.len())
    }

    /// Whether no value gets here.
    pub fn is_empty(&self) -> bool {
        self.bits
            .as_ref()
            .map_or_else(|| self.iter().len() == 0, |bits| bits.0.is_empty() && bits.1.is_empty())
    }

    /// The values, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, AbstractValue> {
        self.listed.get_or_init(|| self.first(usize::MAX)).iter()
    }

    /// Whether this very value is a member.
    pub fn contains(&self, value: &AbstractValue) -> bool {
        let Some((members, data)) = &self.bits else {
            return self.iter().as_slice().binary_search(value).is_ok();
        };
        let member = value.as_member(self.program.tree());
        member.map_or_else(|| data.binary_search(value).is_ok(), |member| members.contains(member))
    }

    /// Whether `?` is a member, so that there may be values besides the other members.
    pub fn has_unknown(&self) -> bool {
        self.contains(&AbstractValue::Unknown)
    }

    /// The functions among the values, in order.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let tree = self.program.tree();
        self.iter().filter_map(|value| {
            let &AbstractValue::Function(label) = value else { return None };
            Some(self.program.function_by_id(tree.as_function(tree.labelled(label)?)?))
        })
    }

    /// The values in the program's own names: `g`, `fn y`, `fn y#2`, `^seven`, `7`, `Cons^7`. The first binder
    /// of a name has no `#1` here, as it has in print where that is needed.
    pub fn names(&self) -> Vec<String> {
        self.iter().map(|value| value.name(self.program.tree())).collect()
    }
}

impl<'a> IntoIterator for &'a Values {
    type Item = &'a AbstractValue;
    type IntoIter = std::slice::Iter<'a, AbstractValue>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        match (&self.bits, &other.bits) {
            (Some(mine), Some(theirs))
                if std::ptr::eq(self.program.tree(), other.program.tree()) =>
            {
                mine == theirs
            }
            _ => self.len() == other.len() && self.iter().eq(other.iter()),
        }
    }
}

impl Eq for Values {}

/// A precision, as in `{:.5}`, is the most members to spell out.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = self.first(f.precision().unwrap_or(usize::MAX));
        let text =
            set_of(shown.iter().map(|value| value.spelling(self.program.tree())), self.len());
        // `pad` would take the precision as a number of characters.
        if f.precision().is_some() { f.write_str(&text) } else { f.pad(&text) }
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Values;

    #[test]
    fn the_first_members_of_a_large_set_are_those_with_the_least_labels() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut labels: Vec<_> = (10_000..10_900).collect();
        for _ in 0..4 {
            let makers = ["(fn a => a)", "Some(0)", "\"s\""].into_iter().cycle();
            let uses = makers.zip(&labels).map(|(maker, label)| format!("id {maker}^{label}; "));
            let text = format!("let id = fn x => x in {} 0", uses.collect::<String>());
            let program = crate::parse(&text).unwrap();
            let solution = program.analyze(&"0cfa+origin".parse().unwrap()).unwrap();
            let all = solution.variable("x").unwrap().iter().as_slice().to_vec();
            assert!(all.len() == 900 && all.is_sorted());
            for count in [0, 1, 8, 20] {
                assert_eq!(solution.variable("x").unwrap().first(count), all[..count]);
            }
            rng.shuffle(&mut labels);
        }
    }

    #[test]
    fn bits_answer_as_a_list_does_and_are_not_spelled_out_for_it() {
        for second in ["(fn b => b)", "(fn b => b)^90"] {
            let uses = format!("id Some(1); id ?; id {second}; id 3; id true; id (fn a => a)");
            let program = crate::parse(&format!("let id = fn x => x in {uses}")).unwrap();
            for analysis in ["0cfa+origin", "cpa+sign", "0cfa+flow", "kcfa(1)"] {
                let solution = program.analyze(&analysis.parse().unwrap()).unwrap();
                let [bits, other] = [(); 2].map(|()| solution.variable("x").unwrap());
                let list = Values::new(&program, other.iter().cloned());
                assert!(other.iter().eq(&list) && list.iter().all(|value| bits.contains(value)));
                assert_eq!((bits.len(), format!("{bits:.3}")), (list.len(), format!("{list:.3}")));
                assert!(bits == other && bits.has_unknown() && !bits.is_empty());
                assert!(!bits.contains(&program.functions().next().unwrap().value()));
                assert!(bits.listed.get().is_none());
            }
        }
    }
}
