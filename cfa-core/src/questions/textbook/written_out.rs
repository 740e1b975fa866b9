//! The book's constraints, as a view of the table.

use std::fmt;

use crate::base::ids::Id;
use crate::engine::table::{Constraint, FunctionId, Point};
use crate::program::Program;

/// One of the book's constraints. It prints in the book's notation.
#[derive(Clone, Copy)]
pub struct WrittenOut<'a> {
    program: &'a Program,
    pub(super) form: Form,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// `{function} ⊆ at`
    Member { function: FunctionId, at: Point },
    /// `from ⊆ to`, if there is no guard or `{function} ⊆ point` holds for it.
    Subset { guard: Option<(FunctionId, Point)>, from: Point, to: Point },
}

/// The constraints of 0-CFA, with each call written out for each function of its arity. Those of
/// an expression come after those of its parts, and a function's before those of its body.
///
/// ```
/// let program = cfa::parse("(fn x => x) (fn y => y)")?;
/// let last = cfa::textbook::constraints(&program).last().unwrap();
/// assert_eq!(last.to_string(), "{fn y} ⊆ C(2) ⇒ C(3) ⊆ C(5)");
/// # Ok::<(), cfa::Error>(())
/// ```
pub fn constraints(program: &Program) -> impl Iterator<Item = WrittenOut<'_>> {
    let (table, tree) = (program.constraints(), program.tree());
    let mut rows: Vec<_> = table.iter().collect();
    rows.sort_by_key(|row| match *row {
        Constraint::Function { function, .. } => {
            (tree.expr(tree.function(function).expr).span.start, 1)
        }
        Constraint::Subset { from, to } if table.is_variable(to) => (tree.span(from).end, 0),
        _ => (row.target().map_or(0, |at| tree.span(at).end), 0),
    });
    let forms = rows.into_iter().flat_map(move |row| match row {
        Constraint::Function { function, at } => vec![Form::Member { function, at }],
        Constraint::Subset { from, to } => vec![Form::Subset { guard: None, from, to }],
        Constraint::Call { callee, arguments, result } => {
            let mut forms = Vec::new();
            for id in FunctionId::range(0..table.function_count()) {
                let function = table.function(id);
                if function.parameters.len() == arguments.len() {
                    let passed = arguments.iter().copied().zip(function.parameters.iter().copied());
                    let flows = passed.chain([(function.body, result)]);
                    forms.extend(flows.map(|(from, to)| Form::Subset {
                        guard: Some((id, callee)),
                        from,
                        to,
                    }));
                }
            }
            forms
        }
        _ => Vec::new(),
    });
    forms.map(move |form| WrittenOut { program, form })
}

impl fmt::Display for WrittenOut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let member = |function, at| self.program.describe(Constraint::Function { function, at });
        match self.form {
            Form::Member { function, at } => f.write_str(&member(function, at)),
            Form::Subset { guard, from, to } => {
                guard.map_or(Ok(()), |(function, at)| write!(f, "{} ⇒ ", member(function, at)))?;
                f.write_str(&self.program.describe(Constraint::Subset { from, to }))
            }
        }
    }
}

impl fmt::Debug for WrittenOut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
