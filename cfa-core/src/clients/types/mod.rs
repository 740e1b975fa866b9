//! Flow types: polymorphism in place of polyvariance. They share no code with the solver.
//!
//! [`rules`] puts the constraints of each expression into a [`graph`]. At `let f = <function>` it
//! simplifies them to an [`automaton`], of which each use of `f` gets one of the [`instances`]. [`reading`] and [`mod@print`] show
//! the types.

mod automaton;
mod graph;
mod instances;
mod outline;
mod print;
mod reading;
mod rules;

use std::fmt;

use self::graph::{OutOfBudget, Shape, Side};
use self::rules::Inference;
use crate::base::error::{Diagnostic, Error};
use crate::base::text::count;
use crate::engine::analysis::Analysis;
use crate::engine::table::Point;
use crate::ir::{ExprId, ExprKind, Program, Site, Tree};
use crate::solution::{AbstractValue, Values};

/// The types of a program's `let`-bound names and of its result. They print a line each.
#[derive(Clone, Debug)]
pub struct FlowTypes {
    program: Program,
    /// In source order, which is that of their points.
    names: Vec<(Point, String)>,
    result: String,
    functions: Values,
}

impl Program {
    /// Gives each `let`-bound name a polymorphic type whose arrows name their functions.
    ///
    /// ```
    /// let program = cfa::parse("let id = fn x => x; inc = fn n => n + 1 in id id inc")?;
    /// let types = program.types()?;
    /// assert_eq!(types.variable("id")?, "'a -{id}-> 'a");
    /// assert_eq!(types.result(), "int -{inc}-> int");
    /// assert_eq!(types.result_functions().names(), ["inc"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The default budget of an analysis is spent, or the program is built with forms that Fun lacks.
    pub fn types(&self) -> Result<FlowTypes, Error> {
        self.types_with_budget(Analysis::default().steps(self.tree().exprs.len()))
    }

    /// As [`types`](Self::types), within this many steps.
    ///
    /// # Errors
    /// As for [`types`](Self::types).
    pub fn types_with_budget(&self, steps: u64) -> Result<FlowTypes, Error> {
        if self.tree().exceeds_fun {
            let message = "flow types cover only the forms of Fun, and this program has others";
            return Err(Diagnostic::new(message, "analyse it under `expand`").into());
        }
        let steps = Analysis::default().with_budget(steps).steps(0);
        FlowTypes::of(self, steps).map_err(|OutOfBudget| {
            let message = format!("the types ran out of their budget of {}", count(steps as usize, "step"));
            let help = "raise it with `--budget` or `types_with_budget`, or analyse the program under `0cfa`";
            Diagnostic::limit(message, help).into()
        })
    }
}

/// The expression that binds `binder`, if that is any kind of `let`.
fn let_of(binder: Point, tree: &Tree) -> Option<ExprId> {
    tree.parent(binder).filter(|&parent| match tree.expr(parent).kind {
        ExprKind::Case { case, .. } => tree.data.cases[case.index()].is_let,
        kind => matches!(kind, ExprKind::Let { .. } | ExprKind::LetRec { .. }),
    })
}

impl FlowTypes {
    fn of(program: &Program, steps: u64) -> Result<Self, OutOfBudget> {
        let tree = program.tree();
        let mut inference = Inference::of(tree, steps)?;
        let (root, definitions) =
            (inference.types[tree.root().index()], std::mem::take(&mut inference.definitions));
        let mut text = |variable, place| {
            print::print(&inference.reading(variable, place)?, tree, &mut inference.graph)
        };
        let mut names = Vec::new();
        for (binder, variable) in tree.binder_ids().zip(definitions) {
            let point = tree.binder_point(binder);
            let is_shown = tree.name(tree.binder(binder).name) != "_" && !tree.is_hidden(point);
            if let Some(place) = let_of(point, tree).filter(|_| is_shown) {
                names.push((point, text(variable, place)?));
            }
        }
        let result = text(root, tree.root())?;

        let made = inference.graph.of(root, Side::Made).all().map(|id| inference.graph.bound(id));
        let functions = made.flat_map(|bound| {
            let unknown = (bound.shape == Shape::Unknown).then_some(AbstractValue::Unknown);
            bound.functions.iter().map(|&function| program.function_value(function)).chain(unknown)
        });
        Ok(Self {
            program: program.clone(),
            names,
            result,
            functions: Values::new(program, functions),
        })
    }

    /// Each `let`-bound name with its type, in source order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Site, &str)> {
        self.names.iter().map(|(point, text)| (self.program.site(*point), text.as_str()))
    }

    /// The type of a name, which is spelled as for [`Program::variable`].
    ///
    /// # Errors
    /// That is not exactly one variable, or no `let` binds it.
    pub fn variable(&self, name: &str) -> Result<&str, Error> {
        let point = self.program.variable(name)?;
        let found = self.names.binary_search_by_key(&point, |entry| entry.0).map_err(|_| {
            let help = "only those have a type of their own; ask for the function around it";
            Diagnostic::new(format!("`{name}` is not bound by a `let`"), help)
        })?;
        Ok(&self.names[found].1)
    }

    /// The type of the whole program.
    pub fn result(&self) -> &str {
        &self.result
    }

    /// The functions that the result may be, and `?` if it may come from unknown code. Without
    /// records, cells and `?`, they are those that `expand` finds.
    pub fn result_functions(&self) -> &Values {
        &self.functions
    }
}

impl fmt::Display for FlowTypes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(name, text)| writeln!(f, "{name} : {text}"))?;
        writeln!(f, "result : {}", self.result)
    }
}
