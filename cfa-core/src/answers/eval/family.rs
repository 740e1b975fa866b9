//! What each closure captures.

use crate::base::error::Diagnostic;
use crate::engine::table::{FunctionId, Point, Scopes};
use crate::syntax::Tree;

/// The functions of one `let rec` are a family: they have the same captures, and reach each other
/// through those, not by reference. Any other function is a family of one.
pub(super) struct Families {
    /// For each function, its index in `families`.
    family_of: Vec<usize>,
    families: Vec<Family>,
}

pub(super) struct Family {
    pub size: usize,
    /// In order.
    pub captures: Vec<Point>,
}

impl Families {
    pub fn of(tree: &Tree, scopes: &Scopes) -> Result<Self, Diagnostic> {
        let alone = |f| Family { size: 1, captures: scopes.free(f).to_vec() };
        let mut families: Vec<_> = tree.function_ids().map(alone).collect();
        let mut family_of: Vec<_> = (0..families.len()).collect();
        let mut total = 0;
        for group in &tree.groups {
            let mut captures = Vec::new();
            for member in group.iter().filter_map(|&(_, value)| tree.as_function(value)) {
                family_of[member.index()] = families.len();
                captures.extend(scopes.free(member));
            }
            let is_member =
                |x: &Point| group.binary_search_by_key(x, |g| tree.binder_point(g.0)).is_ok();
            captures.retain(|variable| !is_member(variable));
            captures.sort_unstable();
            captures.dedup();
            total += captures.len() * group.len();
            families.push(Family { size: group.len(), captures });
        }
        if total > Scopes::MAX_CAPTURES {
            return Err(Scopes::too_many_captures());
        }
        Ok(Self { family_of, families })
    }

    pub fn related(&self, a: FunctionId, b: FunctionId) -> bool {
        self.family_of[a.index()] == self.family_of[b.index()]
    }

    pub fn get(&self, function: FunctionId) -> &Family {
        &self.families[self.family_of[function.index()]]
    }
}
