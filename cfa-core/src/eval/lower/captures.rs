//! What each closure captures, in space and time linear in the program.
//!
//! The functions of one `let rec` are a *family*: they have the same captures, and reach each other
//! through those, not by reference. Any other function is a family of one. The later functions of a
//! [chain](super::currying) count as its first.
//!
//! A closure copies the variables that it needs of the function around it. It copies those from
//! further out too, if they are few. Otherwise it is *linked*: its first capture is a closure from
//! further out, through which it finds them.

use super::currying::Currying;
use crate::base::ids::{Id, index_type};
use crate::base::sorting::Sort;
use crate::engine::table::FunctionId;
use crate::eval::Operand;
use crate::ir::{BinderId, ExprKind, Tree};

/// The most variables that a closure copies from beyond the function around it.
const MOST_PASSED_ON: usize = 8;
/// The most captures that each function of a `let rec` has a copy of.
const MOST_REPEATED: usize = 2;

index_type! {
    /// A [`Family`].
    pub(super) FamilyId
}

#[derive(Default)]
pub(super) struct Family {
    pub size: usize,
    /// The captured variables, in order. In a linked closure they come after the link.
    pub variables: Vec<BinderId>,
    pub is_linked: bool,
    /// The number of families around it, with the top level.
    depth: usize,
    /// Orders the families on a path: one link leads from a closure to that of the rank before, so the
    /// difference of two ranks is the number of links to follow.
    rank: usize,
}

impl Family {
    /// Whether its captures are in one box, which is all that each of its closures captures.
    pub fn shares_captures(&self) -> bool {
        self.size > 1 && self.variables.len() + usize::from(self.is_linked) > MOST_REPEATED
    }

    /// Whether it captures nothing but its link. A closure made inside it can then copy that link, and
    /// skip this closure.
    fn only_links(&self) -> bool {
        self.is_linked && self.variables.is_empty()
    }
}

/// The variables that a family needs from beyond the one around it.
#[derive(Clone, Default)]
struct Distant {
    /// Each with the depth that binds it. Incomplete once the family is linked.
    variables: Vec<(BinderId, usize)>,
    /// How many levels beyond the family around it the furthest is bound.
    reach: usize,
}

pub(super) struct Captures<'a> {
    tree: &'a Tree,
    /// For each function.
    family_of: Vec<FamilyId>,
    /// The top level is first, and each family comes after the one around it.
    families: Vec<Family>,
    /// From the top level to the family that was entered last.
    path: Vec<FamilyId>,
}

impl<'a> Captures<'a> {
    pub fn of(tree: &'a Tree, currying: &Currying) -> Self {
        let (family_of, families) =
            (vec![FamilyId(0); tree.functions.len()], vec![Family::default()]);
        let mut captures = Self { tree, family_of, families, path: Vec::new() };
        let parents = captures.find_families(currying);
        let distant = captures.find_uses();
        captures.copy_or_link(&parents, distant);
        captures
    }

    /// Gives the family around each.
    fn find_families(&mut self, currying: &Currying) -> Vec<FamilyId> {
        let (tree, mut parents) = (self.tree, vec![FamilyId(0)]);
        for expr in tree.expr_ids().rev() {
            let members: Vec<_> = match tree.expr(expr).kind {
                ExprKind::Function(f) if currying.continues(f) => {
                    self.family_of[f.index()] = self.id(tree.enclosing_function(expr));
                    continue;
                }
                ExprKind::Function(f) if self.family_of[f.index()] == FamilyId(0) => vec![f],
                ExprKind::LetRec { group, .. } => {
                    tree.group(group).iter().filter_map(|g| tree.as_function(g.1)).collect()
                }
                _ => continue,
            };
            let parent = self.id(tree.enclosing_function(expr));
            members.iter().for_each(|f| self.family_of[f.index()] = FamilyId::at(parents.len()));
            let depth = self.families[parent.index()].depth + 1;
            self.families.push(Family { size: members.len(), depth, ..Family::default() });
            parents.push(parent);
        }
        parents
    }

    /// Gives each variable that is read to the outermost family that must capture it.
    fn find_uses(&mut self) -> Vec<Distant> {
        let (tree, mut distant) = (self.tree, vec![Distant::default(); self.families.len()]);
        for expr in tree.expr_ids().rev() {
            let reader = tree.enclosing_function(expr);
            self.enter(reader);
            let ExprKind::Variable(variable) = tree.expr(expr).kind else { continue };
            let (home, depth) = (self.home(variable), self.current().depth);
            if home < depth && !tree.is_free(variable) {
                self.families[self.path[home + 1].index()].variables.push(variable);
                let distant = &mut distant[self.id(reader).index()];
                distant.variables.push((variable, home));
                distant.reach = distant.reach.max(depth - 1 - home);
            }
        }
        distant
    }

    fn copy_or_link(&mut self, parents: &[FamilyId], mut distant: Vec<Distant>) {
        for (index, parent) in parents.iter().enumerate().skip(1).rev() {
            let (family, Distant { mut variables, reach }) =
                (&mut self.families[index], std::mem::take(&mut distant[index]));
            variables.retain(|&(_, home)| home + 1 < family.depth);
            variables.order();
            variables.dedup();
            family.is_linked |= variables.len() > MOST_PASSED_ON;
            let outer = &mut distant[parent.index()];
            outer.reach = outer.reach.max(reach.saturating_sub(1));
            if !family.is_linked {
                family.variables.extend(variables.iter().map(|&(variable, _)| variable));
                outer.variables.append(&mut variables);
            }
            family.variables.order();
            family.variables.dedup();
            self.families[parent.index()].is_linked |= family.is_linked && reach > 1;
        }
        for (index, parent) in parents.iter().enumerate().skip(1) {
            let parent = &self.families[parent.index()];
            self.families[index].rank = parent.rank + usize::from(!parent.only_links());
        }
    }

    pub fn id(&self, function: Option<FunctionId>) -> FamilyId {
        function.map_or(FamilyId(0), |function| self.family_of[function.index()])
    }

    pub fn family(&self, function: FunctionId) -> &Family {
        &self.families[self.family_of[function.index()].index()]
    }

    /// Goes to a function, or to the top level. Functions must be entered in reverse post-order, so that
    /// those around this one are still on record.
    pub fn enter(&mut self, function: Option<FunctionId>) {
        let id = self.id(function);
        self.path.truncate(self.families[id.index()].depth);
        self.path.push(id);
    }

    fn current(&self) -> &Family {
        &self.families[self.path[self.path.len() - 1].index()]
    }

    /// The depth of the family that has `variable` without capturing it.
    fn home(&self, variable: BinderId) -> usize {
        let depth = |id: FamilyId| self.families[id.index()].depth;
        let named = self.tree.named_function(variable).map(|function| self.id(Some(function)));
        let around = named.filter(|&id| self.path.get(depth(id)) == Some(&id));
        depth(around.unwrap_or_else(|| self.id(self.tree.owner(self.tree.binder_point(variable)))))
    }

    /// Where the current function finds `variable`, if that is bound outside it.
    pub fn find(&self, variable: BinderId) -> Option<Operand> {
        let (current, outermost) = (self.current(), self.path.get(self.home(variable) + 1)?);
        let keeper = if current.is_linked { &self.families[outermost.index()] } else { current };
        let index = keeper.variables.binary_search(&variable).expect("its keeper has captured it");
        let links = current.rank - keeper.rank + usize::from(current.shares_captures());
        Some(Operand::Captured { links, index: index + usize::from(keeper.is_linked) })
    }

    /// The link of a closure that the current function makes.
    pub fn link(&self) -> Operand {
        let current = self.current();
        match current.shares_captures() || current.only_links() {
            true => Operand::Captured { links: 0, index: 0 },
            false => Operand::This,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::eval::{Step, lower_for_rust};

    /// The values that all closures of the program capture.
    fn captured(text: &str) -> usize {
        let routines = lower_for_rust(&crate::parse(text).unwrap());
        let count = |step: &Step| match step {
            Step::Closure { captures, .. } => captures.len(),
            _ => 0,
        };
        routines.iter().flat_map(|routine| &routine.steps).map(count).sum()
    }

    #[test]
    fn captures_are_linear_in_the_program() {
        const N: usize = 1000;
        let each = |part: fn(usize) -> String| (0..N).map(part).collect::<String>();
        let constants = each(|i| format!("let c{i} = {i} in "));
        let states = each(|i| format!("s{i} x = s{} (x + c{i}) and ", i + 1));
        let (calls, close) = (each(|i| format!("c{i} (fn v{i} => ")), ")".repeat(N));
        for text in [
            format!("{constants} let rec {states} s{N} x = x in s0"),
            format!("{constants} {calls} 0 {close}"),
            format!("fn _ => {constants} {calls} {} 0 {close}", each(|i| format!("v{i} + "))),
        ] {
            assert!((N..4 * N).contains(&captured(&text)), "{}", captured(&text));
        }
    }
}
