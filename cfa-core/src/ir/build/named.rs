//! Fields that have names: those of objects, and those of a constructor.

use rustc_hash::FxHashSet;

use super::structures::PatternNode;
use super::{Builder, Constructor, Expr, NodeKind, Pattern};
use crate::base::error::Diagnostic;
use crate::base::text::shortened;
use crate::ir::{FieldNames, Symbol};

impl Builder {
    /// Names the fields of a constructor. Chains and views then use these names, and not "field 7".
    pub fn name_fields(&mut self, constructor: Constructor, names: &[&str]) {
        let id = self.with_fields(constructor, names.len());
        let names = FieldNames::new(&self.distinct_names(names.iter().copied()));
        if let Some(declared) = self.tree.data.constructors.get_mut(id.index()) {
            declared.field_names = names;
        }
    }

    /// An object of Fun: it never changes, and needs no constructor. For one that changes, or whose keys
    /// are computed, use a [`table`](Self::table).
    pub fn object(&mut self, fields: &[(&str, Expr)]) -> Expr {
        let names = self.object_names(fields);
        let constructor = self.tree.object_constructor(&names);
        self.node(NodeKind::Record(constructor), fields.iter().map(|field| field.1))
    }

    /// `object.name`
    pub fn select(&mut self, object: Expr, name: &str) -> Expr {
        let name = self.symbol(name);
        let field = self.tree.selected_field(name);
        self.node(NodeKind::Select(field), [object])
    }

    /// Matches the objects that have at least these fields, if those match.
    pub fn object_pattern(&mut self, fields: &[(&str, Pattern)]) -> Pattern {
        let names = self.object_names(fields);
        let constructor = self.tree.object_constructor(&names);
        let parts = self.list(fields.iter().map(|field| field.1.0));
        self.pattern(PatternNode::Record(constructor, parts))
    }

    fn object_names<T>(&mut self, fields: &[(&str, T)]) -> Vec<Symbol> {
        if fields.is_empty() {
            self.refuse(Diagnostic::new(
                "an object needs a field",
                "give it one, or use a constructor",
            ));
        }
        self.distinct_names(fields.iter().map(|field| field.0))
    }

    fn distinct_names<'n>(&mut self, names: impl Iterator<Item = &'n str>) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        let symbol = |name| {
            if !seen.insert(name) {
                let message = format!("the field `{}` is named twice", shortened(name, 60));
                self.refuse(Diagnostic::new(message, "remove or rename one"));
            }
            self.symbol(name)
        };
        names.map(symbol).collect()
    }
}
