//! From the words of an assertion to the set or the value that they name.

use super::{AbstractValue, Solution, Values};
use crate::base::error::Diagnostic;
use crate::base::name::Name;
use crate::base::text::{join, quoted_string, shortened};
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::solver::Snapshot;
use crate::engine::storage::NodeId;
use crate::engine::table::{FunctionId, Point};
use crate::ir::assertion::{Subject, ValueName};
use crate::ir::{ExprId, ExprKind, LabelKey, Program, SiteId, Tree};

/// A set that can be asked about.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    Values(Point),
    Calls(ExprId),
    Escapes,
}

impl Target {
    pub fn values(self, solution: &Solution) -> Values {
        match self {
            Self::Values(point) => solution.values(point),
            Self::Calls(site) => solution.targets(site),
            Self::Escapes => solution.escapes().clone(),
        }
    }

    /// Where its values are held.
    pub fn nodes(self, program: &Program, snapshot: &Snapshot) -> Vec<NodeId> {
        match self {
            Self::Values(point) => snapshot.nodes(point).map(|(_, node)| node).collect(),
            Self::Calls(site) => {
                let calls = program.tree().applications_at(site);
                calls.flat_map(|call| program.callee_nodes(call, snapshot)).collect()
            }
            Self::Escapes => snapshot.outside().into_iter().collect(),
        }
    }

    pub fn spelled(self, tree: &Tree) -> String {
        match self {
            Self::Calls(site) => format!("calls({})", tree.short_name(site.point())),
            Self::Escapes => "unknown code".to_owned(),
            Self::Values(point) => match tree.site(point) {
                SiteId::Expr(expr) if expr == tree.root() => "the result".to_owned(),
                SiteId::Expr(_) => format!("values({})", tree.short_name(point)),
                SiteId::Binder(binder) => format!("values({})", tree.binder_spelling(binder)),
                _ => tree.point_name(point),
            },
        }
    }
}

impl Subject {
    pub(crate) fn find(&self, tree: &Tree) -> Result<Target, Diagnostic> {
        Ok(match self {
            Self::Calls(key) => Target::Calls(tree.find_call(key)?),
            Self::Label(key) => Target::Values(tree.point(tree.find_label(key)?)),
            Self::Variable(name) => Target::Values(tree.binder_point(tree.find_variable(name)?)),
            Self::Set(text) => Target::Values(set_named(tree, text)?),
            Self::Result => Target::Values(tree.root().point()),
            Self::Escapes => Target::Escapes,
        })
    }
}

impl ValueName {
    pub(crate) fn find_function(&self, program: &Program) -> Result<FunctionId, Diagnostic> {
        let value = self.find(program, &Analysis::zero_cfa())?;
        as_function(program.tree(), &value).ok_or_else(|| no_function(&program.value_name(&value)))
    }

    pub(crate) fn find(
        &self,
        program: &Program,
        analysis: &Analysis,
    ) -> Result<AbstractValue, Diagnostic> {
        let tree = program.tree();
        let function = |function| AbstractValue::Function(tree.function_label(function));
        let lattice = analysis.tracking.lattice();
        let int = |text: &str| lattice?.parse(text).map(AbstractValue::Int);
        match self {
            Self::Parameter(name) => tree.find_by_parameter(name).map(function),
            Self::Unknown => Ok(AbstractValue::Unknown),
            Self::MadeAt(key) => made_at(tree, key, analysis),
            Self::Record(constructor, key) => record_at(tree, constructor, key),
            Self::Json(kind, key) => as_in_json(tree, kind, key, analysis),
            Self::Int(text) => int(text).ok_or_else(|| lacking(text, analysis)),
            &Self::Bool(value) => lattice
                .map(|_| AbstractValue::Bool(value))
                .ok_or_else(|| lacking(&value.to_string(), analysis)),
            Self::String(text) => lattice
                .map(|_| AbstractValue::of_string(Some(text), tree))
                .ok_or_else(|| lacking(&quoted_string(text), analysis)),
            Self::Word(name)
                if name.to_string() == "string"
                    && tree.has_atoms()
                    && (lattice.is_some() || !tree.has_function(name)) =>
            {
                lattice
                    .map(|_| AbstractValue::of_string(None, tree))
                    .ok_or_else(|| lacking("string", analysis))
            }
            Self::Word(name) => match int(&name.to_string()) {
                Some(_) if tree.has_function(name) => Err(Diagnostic::new(
                    format!("`{name}` is both a function and a value of `{analysis:#}`"),
                    "rename the function",
                )),
                Some(datum) => Ok(datum),
                None => {
                    tree.find_function(name).map(function).map_err(|mistake| match &*name.text {
                        "int" => lacking("int", analysis),
                        text => unlabelled_record(tree, text)
                            .or_else(|| holder(program, name))
                            .unwrap_or(mistake),
                    })
                }
            },
        }
    }
}

pub(super) fn set_named(tree: &Tree, text: &str) -> Result<Point, Diagnostic> {
    tree.find_set(text).unwrap_or_else(|| {
        let message = format!("`{}` names no set", shortened(text.trim(), 40));
        Err(Diagnostic::new(message, "write `C(5)`, `r(x)` or `F(7,1)`"))
    })
}

fn made_at(tree: &Tree, key: &LabelKey, analysis: &Analysis) -> Result<AbstractValue, Diagnostic> {
    let expr = tree.find_expr(key)?;
    let datum = match (tree.expr(expr).kind, &analysis.tracking) {
        (ExprKind::Function(_), _) => Some(AbstractValue::Function(tree.expr(expr).label)),
        (ExprKind::Unknown, _) => Some(AbstractValue::Unknown),
        (ExprKind::Record(record), _) => Some(AbstractValue::of_record(record, tree)),
        (_, tracking) if tree.datum_kind(expr).is_some() => matches!(tracking, Tracking::Origin)
            .then_some(AbstractValue::Origin(tree.expr(expr).label)),
        _ => {
            let help = "label the function, record, constant or operator that makes it";
            return Err(Diagnostic::new(format!("no value is made at `{key}`"), help));
        }
    };
    datum.ok_or_else(|| lacking(&key.to_string(), analysis))
}

fn record_at(tree: &Tree, constructor: &str, key: &LabelKey) -> Result<AbstractValue, Diagnostic> {
    let record = tree.find_record(key)?;
    if *tree.constructor_of(record).name == *constructor {
        return Ok(AbstractValue::of_record(record, tree));
    }
    let message = format!("no `{}` is made at `{key}`", shortened(constructor, 60));
    Err(Diagnostic::new(message, format!("write `{}`", tree.record_name(record))))
}

fn unlabelled_record(tree: &Tree, constructor: &str) -> Option<Diagnostic> {
    let record = tree.record_ids().find(|&id| *tree.constructor_of(id).name == *constructor)?;
    let message = format!("`{}` does not say which record", shortened(constructor, 60));
    let help = format!("add the label of the place that makes it: `{}`", tree.record_name(record));
    Some(Diagnostic::new(message, help))
}

/// A variable that is not bound straight to a function, such as `inc` in `inc = add 1`, may hold some.
pub(super) fn holder(program: &Program, name: &Name) -> Option<Diagnostic> {
    let tree = program.tree();
    let variable = tree.find_variable(name).ok().filter(|&x| tree.named_function(x).is_none())?;
    let held = program.analyze(&Analysis::zero_cfa()).ok()?.values(tree.binder_point(variable));
    let functions: Vec<_> =
        held.functions().take(4).map(|function| format!("`{function}`")).collect();
    let help = match &functions[..] {
        [] => return None,
        [only] => format!("it holds {only}; write that"),
        some => format!("write a function that it may hold, such as {}", join(some, " or ")),
    };
    Some(Diagnostic::new(format!("`{name}` is a variable, not the name of a function"), help))
}

fn lacking(datum: &str, analysis: &Analysis) -> Diagnostic {
    let has_it = |tracking: &Tracking| match tracking.lattice() {
        Some(_) if datum == "string" || datum.starts_with('"') => true,
        // For a boolean or `int`, a domain that can also name other integers is of more use.
        Some(lattice) if lattice.name() == "tags" => false,
        Some(lattice) => ["true", "false"].contains(&datum) || lattice.parse(datum).is_some(),
        None => datum.starts_with('^'),
    };
    let help = match Tracking::built_in().into_iter().find(has_it) {
        Some(tracking) => {
            format!("use a domain that has it: `{:#}`", analysis.clone().with_tracking(tracking))
        }
        None => "an integer must fit in 64 bits".to_owned(),
    };
    Diagnostic::new(format!("`{analysis:#}` has no value `{}`", shortened(datum, 40)), help)
}

pub(super) fn as_in_json(
    tree: &Tree,
    kind: &str,
    key: &LabelKey,
    analysis: &Analysis,
) -> Result<AbstractValue, Diagnostic> {
    if !["fn", "data"].contains(&kind) {
        return record_at(tree, kind, key);
    }
    match (kind, made_at(tree, key, analysis)?) {
        ("fn", value @ AbstractValue::Function(_)) | ("data", value @ AbstractValue::Origin(_)) => {
            Ok(value)
        }
        (_, value) => {
            let message = format!("`{analysis:#}` has no value `{kind}@{}`", &key.to_string()[1..]);
            Err(Diagnostic::new(message, format!("what is made there is `{value}`")))
        }
    }
}

pub(super) fn as_function(tree: &Tree, value: &AbstractValue) -> Option<FunctionId> {
    tree.as_function(tree.labelled(value.label()?)?)
}

pub(super) fn no_function(text: &str) -> Diagnostic {
    Diagnostic::new(format!("`{text}` is no function"), "write `g`, `fn y` or `^4`")
}
