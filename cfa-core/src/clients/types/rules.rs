//! The typing rules, one for each form. The tree is in post-order, so they are a loop.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::graph::Side::{Made, Used};
use super::graph::{Bound, Graph, Level, OutOfBudget, Shape, Var};
use super::instances::Instances;
use crate::base::operators::{BinaryOp, Comparison, Constant, UnaryOp};
use crate::engine::table::{ArmTest, CaseId};
use crate::ir::{BinderId, Binding, ExprId, ExprKind, PatternKind, Tree};

pub(super) struct Inference<'a> {
    pub tree: &'a Tree,
    pub graph: Graph,
    pub instances: Instances,
    /// For each expression so far.
    pub types: Vec<Var>,
    /// For each binder, the type that it is defined with.
    pub definitions: Vec<Var>,
    /// For each variable that is an input of a generalised definition, the range of that definition.
    pub inputs: FxHashMap<Var, RangeInclusive<ExprId>>,
    /// For each expression, its level, and the first expression inside it.
    levels: Vec<Level>,
    firsts: Vec<ExprId>,
    /// For each `if` and `case`, the variable of its result. Nested ones share it, or a chain of n
    /// would cost n².
    joins: Vec<Option<Var>>,
    /// For each binder, what its uses share, unless it has a scheme.
    uses: Vec<Var>,
    schemes: FxHashMap<BinderId, Rc<Automaton>>,
}

fn shape_of(constant: Constant) -> Shape {
    if matches!(constant, Constant::Int(_)) { Shape::Int } else { Shape::Bool }
}

/// What an `if` or a `case` looks at.
fn tested(tree: &Tree, expr: ExprId) -> Option<ExprId> {
    match tree.expr(expr).kind {
        ExprKind::If { condition: test, .. } | ExprKind::Case { scrutinee: test, .. } => Some(test),
        _ => None,
    }
}

impl<'a> Inference<'a> {
    pub fn of(tree: &'a Tree, steps: u64) -> Result<Self, OutOfBudget> {
        let (mut graph, mut levels) = (Graph::new(tree, steps), vec![Level(0); tree.exprs.len()]);
        let mut uses = vec![Graph::UNKNOWN; tree.binders.len()];
        let mut joins = vec![None; tree.exprs.len()];
        for expr in tree.expr_ids().rev() {
            let is_definition =
                tree.as_function(expr).is_some_and(|f| tree.function(f).bound_to.is_some());
            levels[expr.index()].0 += u32::from(is_definition);
            let level = levels[expr.index()];
            tree.for_each_child(expr, |part| levels[part.index()] = level);
            if let Some(test) = tested(tree, expr) {
                let join = *joins[expr.index()].get_or_insert_with(|| graph.variable(level));
                tree.for_each_child(expr, |part| {
                    joins[part.index()] = tested(tree, part).filter(|_| part != test).map(|_| join);
                });
            }
            let is_inside = matches!(tree.expr(expr).kind, ExprKind::LetRec { .. });
            for binder in tree.binders_of(expr) {
                uses[binder.index()] = graph.variable(Level(level.0 + u32::from(is_inside)));
            }
        }
        let (definitions, (instances, types, inputs, firsts, schemes)) =
            (uses.clone(), Default::default());
        let mut this = Self {
            tree,
            graph,
            instances,
            types,
            definitions,
            inputs,
            levels,
            firsts,
            joins,
            uses,
            schemes,
        };
        for expr in tree.expr_ids() {
            let mut first = expr;
            tree.for_each_child(expr, |part| first = first.min(this.firsts[part.index()]));
            this.firsts.push(first);
            let own = this.rule(expr);
            this.types.push(own);
            this.instances.close(&mut this.graph)?;
            if let Some(name) = tree.as_function(expr).and_then(|f| tree.function(f).bound_to) {
                this.define(name, expr)?;
            }
        }
        Ok(this)
    }

    fn rule(&mut self, expr: ExprId) -> Var {
        let (tree, level, types, graph) =
            (self.tree, self.levels[expr.index()], &self.types, &mut self.graph);
        let (type_of, uses) = (|part: ExprId| types[part.index()], &self.uses);
        let kind = tree.expr(expr).kind;
        let own = match kind {
            ExprKind::Variable(name) => match self.schemes.get(&name) {
                Some(scheme) => self.instances.add(scheme, graph, level)[0],
                None => uses[name.index()],
            },
            ExprKind::Let { body, .. } | ExprKind::LetRec { body, .. } => type_of(body),
            ExprKind::Assign { value, .. } => type_of(value),
            ExprKind::Unknown | ExprKind::Opaque { .. } => Graph::UNKNOWN,
            _ => self.joins[expr.index()].unwrap_or_else(|| graph.variable(level)),
        };
        match kind {
            ExprKind::Function(id) => {
                let function = tree.function(id);
                let parts =
                    function.parameters().map(|x| uses[x.index()]).chain([type_of(function.body)]);
                let shape = Shape::Function(function.parameters.len());
                graph.add(
                    own,
                    Made,
                    Bound { shape, parts: parts.collect(), functions: [id][..].into() },
                );
                function
                    .itself
                    .into_iter()
                    .for_each(|itself| graph.flow(own, uses[itself.index()]));
            }
            ExprKind::Apply { callee, arguments, .. } => {
                let parts = tree.list(arguments).iter().copied().map(type_of).chain([own]);
                graph.constrain(
                    type_of(callee),
                    Used,
                    Shape::Function(arguments.len as usize),
                    parts,
                );
            }
            ExprKind::If { condition, then, otherwise } => {
                graph.constrain(type_of(condition), Used, Shape::Bool, []);
                [then, otherwise].into_iter().for_each(|branch| graph.flow(type_of(branch), own));
            }
            ExprKind::Let { binder, value, .. } if tree.as_function(value).is_none() => {
                graph.flow(type_of(value), uses[binder.index()]);
            }
            ExprKind::Record(record) => {
                let fields = tree.list(tree.record(record).fields).iter().copied().map(type_of);
                if tree.constructor_of(record).is_cell() {
                    let contents = graph.variable(level);
                    fields.for_each(|first| graph.flow(first, contents));
                    graph.constrain(own, Made, Shape::Cell, [contents; 2]);
                } else {
                    graph.constrain(
                        own,
                        Made,
                        Shape::Record(tree.record(record).constructor),
                        fields,
                    );
                }
            }
            ExprKind::Deref { cell, .. } => {
                let unwritten = graph.variable(level);
                graph.constrain(type_of(cell), Used, Shape::Cell, [own, unwritten]);
            }
            ExprKind::Select { object, field } => {
                graph.constrain(type_of(object), Used, Shape::Field(tree.field(field).0), [own]);
            }
            ExprKind::Assign { cell, .. } => {
                let unread = graph.variable(level);
                graph.constrain(type_of(cell), Used, Shape::Cell, [unread, own]);
            }
            ExprKind::Case { scrutinee, case } => self.arms(types[scrutinee.index()], case, own),
            _ => {
                let Some((operands, result)) = signature(tree, expr) else { return own };
                graph.constrain(own, Made, result, []);
                let mut needs = |part| {
                    operands
                        .into_iter()
                        .for_each(|shape| graph.constrain(type_of(part), Used, shape, []))
                };
                tree.for_each_child(expr, &mut needs);
            }
        }
        own
    }

    fn arms(&mut self, scrutinee: Var, case: CaseId, result: Var) {
        let (tree, graph) = (self.tree, &mut self.graph);
        let (arms, level) = (tree.arms(case), graph.level(result));
        let has_records = arms
            .iter()
            .any(|arm| matches!(arm.test, ArmTest::Record { .. } | ArmTest::Object { .. }));
        for arm in arms {
            graph.flow(self.types[arm.body.index()], result);
            if has_records && arm.test == ArmTest::Rest {
                graph.constrain(scrutinee, Used, Shape::Other, []);
            }
            let mut unseen =
                Vec::from_iter((arm.test != ArmTest::Nothing).then_some((arm.pattern, scrutinee)));
            while let Some((pattern, value)) = unseen.pop() {
                match tree.pattern(pattern).kind {
                    PatternKind::Wildcard => {}
                    PatternKind::Variable(name) => graph.flow(value, self.uses[name.index()]),
                    PatternKind::Atom(_) => graph.constrain(value, Used, Shape::String, []),
                    PatternKind::Literal(literal) => {
                        graph.constrain(value, Used, shape_of(literal), [])
                    }
                    PatternKind::Record { constructor, parts } => {
                        let fields: Vec<_> =
                            (0..parts.len).map(|_| graph.variable(level)).collect();
                        unseen
                            .extend(tree.pattern_parts(parts).iter().copied().zip(fields.clone()));
                        graph.constrain(value, Used, Shape::Record(constructor), fields);
                    }
                }
            }
        }
    }

    /// `let name = function` gets a scheme. A `let rec` is simplified too, so that its uses do not
    /// show in its type, but they all share one instance.
    fn define(&mut self, name: BinderId, function: ExprId) -> Result<(), OutOfBudget> {
        let (tree, level) = (self.tree, Level(self.levels[function.index()].0 - 1));
        let parent = tree.parent(function.point()).map(|parent| tree.expr(parent).kind);
        let group = match parent {
            Some(ExprKind::LetRec { group, .. }) => tree.group(group),
            _ => &[(name, function)],
        };
        let is_recursive = matches!(tree.binder(name).binding, Binding::LetRec(_));
        self.definitions[name.index()] = self.types[function.index()];
        if is_recursive {
            self.graph.flow(self.types[function.index()], self.uses[name.index()]);
            self.instances.close(&mut self.graph)?;
        }
        if group[group.len() - 1].0 != name {
            return Ok(());
        }
        let roots: Vec<_> = group.iter().map(|&(_, value)| self.types[value.index()]).collect();
        self.instances.complete(&mut self.graph, &roots)?;
        let mut scheme = Automaton::generalise(&mut self.graph, &roots, level)?;
        let inputs =
            std::mem::take(&mut scheme.inputs).into_keys().filter(|&x| self.graph.level(x) > level);
        self.inputs.extend(inputs.map(|input| (input, self.firsts[group[0].1.index()]..=function)));
        let scheme = Rc::new(scheme);
        if is_recursive {
            let instance = self.instances.add(&scheme, &mut self.graph, level);
            group
                .iter()
                .zip(instance)
                .for_each(|(&(name, _), root)| self.uses[name.index()] = root);
        } else {
            self.schemes.insert(name, scheme);
        }
        Ok(())
    }
}

/// What a constant or an operator needs of its operands, if that is certain, and what it gives.
fn signature(tree: &Tree, expr: ExprId) -> Option<(Option<Shape>, Shape)> {
    let result = |expr| match tree.expr(expr).kind {
        ExprKind::Constant(constant) => Some(shape_of(constant)),
        ExprKind::Atom(_) | ExprKind::Binary { op: BinaryOp::Concat, .. } => Some(Shape::String),
        ExprKind::Unary { op: UnaryOp::Negate, .. }
        | ExprKind::Binary { op: BinaryOp::Arithmetic(_), .. } => Some(Shape::Int),
        ExprKind::Unary { .. } | ExprKind::Binary { .. } => Some(Shape::Bool),
        _ => None,
    };
    let operands = match tree.expr(expr).kind {
        ExprKind::Binary {
            op: BinaryOp::Comparison(Comparison::Equal | Comparison::NotEqual),
            left,
            right,
        } => result(left).or(result(right)),
        ExprKind::Binary { op: BinaryOp::Comparison(_), .. } => Some(Shape::Int),
        _ => result(expr),
    };
    Some((operands, result(expr)?))
}
