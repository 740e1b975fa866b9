//! Objects: records that are told apart by the names of their fields, and not by a constructor's.
//!
//! Each list of names has a constructor. A pattern or `e.x` has one too, which all objects *fit* that
//! have at least its names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constructor, FieldId, PatternKind, Symbol, Tree};
use crate::base::ids::Id;
use crate::base::text::join;
use crate::engine::table::ConstructorId;

const MOST_NAMES_SHOWN: usize = 6;

/// The names of a constructor's fields. Most constructors have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct FieldNames {
    in_order: Vec<Symbol>,
    indices: FxHashMap<Symbol, u32>,
}

impl FieldNames {
    pub fn new(names: &[Symbol]) -> Self {
        Self { in_order: names.to_vec(), indices: names.iter().copied().zip(0..).collect() }
    }

    pub fn all(&self) -> &[Symbol] {
        &self.in_order
    }

    pub fn index_of(&self, name: Symbol) -> Option<usize> {
        self.indices.get(&name).map(|&index| index as usize)
    }

    pub fn has_all_of(&self, other: &Self) -> bool {
        other.in_order.iter().all(|name| self.indices.contains_key(name))
    }
}

impl Tree {
    /// The constructor of the objects that have these fields, in this order.
    pub fn object_constructor(&mut self, names: &[Symbol]) -> ConstructorId {
        let constructors = &mut self.data.constructors;
        *self.data.objects.entry(names.into()).or_insert_with(|| {
            constructors.push(Constructor {
                field_names: FieldNames::new(names),
                is_object: true,
                ..Constructor::new(Constructor::OBJECT, names.len())
            });
            ConstructorId::at(constructors.len() - 1)
        })
    }

    /// The field that `e.name` reads.
    pub fn selected_field(&mut self, name: Symbol) -> FieldId {
        let constructor = self.object_constructor(&[name]);
        self.data.accessed.push((constructor, 0));
        FieldId::at(self.data.accessed.len() - 1)
    }

    /// The name of a field, if its constructor has names.
    pub fn field_name(&self, (constructor, index): (ConstructorId, u32)) -> Option<&str> {
        let names = self.constructor(constructor).field_names.all();
        names.get(index as usize).map(|&name| self.name(name))
    }

    /// A field as a constraint names it: `Cons.2`, `Point.x`, `x` or `{x,y}.x`.
    pub fn field_path(&self, field @ (constructor, index): (ConstructorId, u32)) -> String {
        let Constructor { name: whole, is_object, field_names, .. } = self.constructor(constructor);
        match (self.field_name(field), field_names.all()) {
            (None, _) => format!("{whole}.{}", index + 1),
            (Some(name), _) if !is_object => format!("{whole}.{name}"),
            (Some(name), [_]) => name.to_owned(),
            (Some(name), all) => {
                let more = if all.len() > MOST_NAMES_SHOWN { ",…" } else { "" };
                let shown = all.iter().take(MOST_NAMES_SHOWN).map(|&name| self.name(name));
                format!("{{{}{more}}}.{name}", join(shown, ","))
            }
        }
    }

    /// The `x` of `e.x`.
    pub fn selected_name(&self, field: FieldId) -> &str {
        self.field_name(self.field(field)).expect("`e.x` reads a field that has a name")
    }

    /// Whether a pattern or an access of the constructor `wanted` takes the records of `made`.
    pub fn fits(&self, made: ConstructorId, wanted: ConstructorId) -> bool {
        let [ours, theirs] = [made, wanted].map(|id| self.constructor(id));
        made == wanted
            || ours.is_object
                && theirs.is_object
                && ours.field_names.has_all_of(&theirs.field_names)
    }

    /// Where the records of `made` have the field that is at `index` in `wanted`, which they fit.
    pub fn index_in(&self, made: ConstructorId, wanted: ConstructorId, index: usize) -> usize {
        if made == wanted {
            return index;
        }
        let name = self.constructor(wanted).field_names.all()[index];
        self.constructor(made).field_names.index_of(name).expect("what fits has every name")
    }

    /// For each constructor, the others that it fits, among those of patterns and accesses.
    pub fn fitted_constructors(&self) -> Vec<Vec<ConstructorId>> {
        let names = |id| self.constructor(id).field_names.all();
        let mut fitted = vec![Vec::new(); self.data.constructors.len()];
        if self.data.objects.is_empty() {
            return fitted;
        }
        let in_patterns = self.data.patterns.iter().filter_map(|pattern| match pattern.kind {
            PatternKind::Record { constructor, .. } => Some(constructor),
            _ => None,
        });
        let made = self.objects_among(self.data.records.iter().map(|record| record.constructor));
        let wanted = self.objects_among(in_patterns.chain(self.data.accessed.iter().map(|x| x.0)));

        let mut having = FxHashMap::<_, Vec<_>>::default();
        for id in made {
            names(id).iter().for_each(|&name| having.entry(name).or_default().push(id));
        }
        for id in wanted {
            // Only the objects that have its rarest name need to be looked at.
            let candidates = names(id).iter().map(|name| having.get(name).map_or(&[][..], |x| x));
            for &made in candidates.min_by_key(|all| all.len()).unwrap_or_default() {
                fitted[made.index()].extend((made != id && self.fits(made, id)).then_some(id));
            }
        }
        fitted
    }

    fn objects_among(&self, ids: impl Iterator<Item = ConstructorId>) -> Vec<ConstructorId> {
        let mut seen = FxHashSet::default();
        ids.filter(|&id| self.constructor(id).is_object && seen.insert(id)).collect()
    }
}
