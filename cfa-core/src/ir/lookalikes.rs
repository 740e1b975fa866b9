//! Capitalised names of Fun that parse, but probably do not mean what their author thinks.

use rustc_hash::FxHashSet;

use super::{BinderId, ExprId, ExprKind, Notation, PatternKind, Program};
use crate::base::error::Diagnostic;
use crate::base::rule::Rule;
use crate::base::text::shortened;
use crate::engine::table::{FunctionId, RecordId};

#[derive(Clone, Copy)]
pub(crate) enum Lookalike {
    /// A parameter of this function that was meant as a pattern.
    Parameter(FunctionId, BinderId),
    /// A record that was meant as a constant of the Rust code around it.
    Constant(RecordId),
}

impl Program {
    pub(super) fn find_lookalikes(&self) -> Vec<Lookalike> {
        let tree = self.tree();
        if !tree.is_fun() {
            return Vec::new();
        }
        let names = &tree.data.constructors;
        let constructors: FxHashSet<_> =
            names.iter().map(|constructor| &*constructor.name).collect();
        let read: FxHashSet<_> = tree
            .exprs
            .iter()
            .filter_map(|expr| match expr.kind {
                ExprKind::Variable(binder) => Some(binder),
                _ => None,
            })
            .collect();
        // `fn X => X` is a plain function with an unusual name.
        let is_meant_as_pattern = |binder: BinderId| {
            let name = tree.name(tree.binder(binder).name);
            let written = self.location(tree.binder_point(binder));
            let has_fields = written.file().text()[written.range().end..].starts_with('(');
            has_fields || constructors.contains(name) || !read.contains(&binder)
        };
        let parameters = tree.function_ids().flat_map(|function| {
            let is_capitalised = |&binder: &BinderId| {
                tree.name(tree.binder(binder).name).starts_with(char::is_uppercase)
            };
            let capitalised = tree.function(function).parameters().filter(is_capitalised);
            capitalised
                .filter(|&binder| is_meant_as_pattern(binder))
                .map(move |binder| Lookalike::Parameter(function, binder))
        });

        let matched: FxHashSet<_> = tree
            .data
            .patterns
            .iter()
            .filter_map(|pattern| match pattern.kind {
                PatternKind::Record { constructor, .. } => Some(constructor),
                _ => None,
            })
            .collect();
        let is_operator = |expr: ExprId| {
            matches!(tree.expr(expr).kind, ExprKind::Unary { .. } | ExprKind::Binary { .. })
        };
        let is_meant_as_constant = |&record: &RecordId| {
            let (made, constructor) = (tree.record(record), tree.constructor_of(record));
            constructor.notation() == Notation::Bare
                && !constructor.name.contains(char::is_lowercase)
                && !matched.contains(&made.constructor)
                // `A` and `B` are common names of constructors.
                && (constructor.name.chars().count() > 1 || tree.parent(made.expr.point()).is_some_and(is_operator))
        };
        parameters
            .chain(tree.record_ids().filter(is_meant_as_constant).map(Lookalike::Constant))
            .collect()
    }

    pub(crate) fn lookalike_warning(&self, lookalike: Lookalike) -> Diagnostic {
        let tree = self.tree();
        let (warning, span) = match lookalike {
            Lookalike::Parameter(_, binder) => {
                let name = shortened(tree.name(tree.binder(binder).name), 60);
                let message = format!("this binds a variable `{name}`, and matches no constructor");
                let help = "a parameter is no pattern; take the argument apart with `case`";
                (
                    Diagnostic::finding(Rule::ConstructorParameter, message, help),
                    tree.binder(binder).span,
                )
            }
            Lookalike::Constant(record) => {
                let name = shortened(&tree.constructor_of(record).name, 60);
                let message = format!(
                    "`{name}` is a constructor that no pattern takes, and not a Rust constant"
                );
                let help = "Fun sees no names of Rust; bind the value with `let`, or make it a parameter and pass it in";
                (
                    Diagnostic::finding(Rule::RustConstant, message, help),
                    tree.expr(tree.record(record).expr).span,
                )
            }
        };
        self.source().locate(warning.at(span))
    }
}
