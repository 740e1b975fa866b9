//! Adding a node to the tree, once its parts are there.

use super::flatten::{Checked, Flattening};
use super::structures::PatternNode;
use super::{Node, NodeId, NodeKind, VariableId};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::operators::BinaryOp;
use crate::base::position::Span;
use crate::engine::table::{ArmTest, CaseId, FunctionId};
use crate::ir;
use crate::ir::{
    BinderId, Binding, Case, CaseArm, ExprId, ExprKind, Label, Lambda, List, PatternId, PatternKind,
};

impl Flattening {
    fn binder(&self, variable: VariableId) -> BinderId {
        self.binders[variable.index()].expect("scopes are checked on the way in").0
    }

    fn define(&mut self, binder: BinderId, binding: Binding) {
        let tree = &mut self.builder.tree;
        tree.binders[binder.index()].binding = binding;
        if let Binding::Let(value) | Binding::LetRec(value) = binding
            && let Some(function) = tree.as_function(value)
        {
            tree.functions[function.index()].bound_to = Some(binder);
        }
    }

    pub fn leave(&mut self, id: NodeId, span: Span) -> Checked {
        let Node { kind, parts, .. } = self.builder.nodes[id.index()];
        let parts: smallvec::SmallVec<[_; 4]> =
            self.results.drain(self.results.len() - parts.len as usize..).collect();
        let kind = self.expr_kind(kind, &parts, span)?;
        self.results.push(ExprId::at(self.nodes.len()));
        self.builder.tree.exprs.push(ir::Expr { kind, span, label: Label(0) });
        self.nodes.push(id);
        Ok(())
    }

    fn expr_kind(&mut self, kind: NodeKind, parts: &[ExprId], span: Span) -> Checked<ExprKind> {
        let tree = &mut self.builder.tree;
        Ok(match kind {
            NodeKind::Constant(value) => ExprKind::Constant(value),
            NodeKind::Opaque { is_boolean } => ExprKind::Opaque { is_boolean },
            NodeKind::Atom(atom) => ExprKind::Atom(atom),
            NodeKind::Select(field) => ExprKind::Select { object: parts[0], field },
            NodeKind::IsKind(kind) => ExprKind::IsKind { value: parts[0], kind },
            NodeKind::Identical => ExprKind::Identical { left: parts[0], right: parts[1] },
            NodeKind::GetEntry => ExprKind::GetEntry { table: parts[0], key: parts[1] },
            NodeKind::SetEntry => {
                ExprKind::SetEntry { table: parts[0], key: parts[1], value: parts[2] }
            }
            NodeKind::Unknown => ExprKind::Unknown,
            NodeKind::Choice => ExprKind::Choice(List::append(&mut tree.arguments, parts)),
            NodeKind::Diverge => ExprKind::Diverge,
            NodeKind::NoValue => ExprKind::NoValue,
            NodeKind::Check(check) => ExprKind::Check { value: parts[0], check },
            NodeKind::Read(x) | NodeKind::First(x) | NodeKind::Assign(x) => {
                ExprKind::Variable(self.binder(x))
            }
            NodeKind::Call { is_padded } => ExprKind::Apply {
                is_padded,
                callee: parts[0],
                arguments: List::append(&mut tree.arguments, &parts[1..]),
            },
            NodeKind::If => {
                ExprKind::If { condition: parts[0], then: parts[1], otherwise: parts[2] }
            }
            NodeKind::Unary(op) => ExprKind::Unary { op, operand: parts[0] },
            NodeKind::Binary(op) => {
                if op == BinaryOp::Concat {
                    tree.atoms.any_string();
                }
                ExprKind::Binary { op, left: parts[0], right: parts[1] }
            }
            NodeKind::Record(constructor) => ExprKind::Record(tree.add_record(constructor, parts)),
            NodeKind::Get(field) => ExprKind::Deref { cell: parts[0], field },
            NodeKind::Set(field) => ExprKind::Assign { cell: parts[0], value: parts[1], field },
            NodeKind::Let(variable) => {
                let binder = self.binder(variable);
                self.define(binder, Binding::Let(parts[0]));
                ExprKind::Let { binder, value: parts[0], body: parts[1] }
            }
            NodeKind::Sequence => {
                let variable = self.hidden_variable();
                let binder = self.declare(variable, span)?;
                self.define(binder, Binding::Sequence(parts[0]));
                ExprKind::Let { binder, value: parts[0], body: parts[1] }
            }
            NodeKind::LetRec(variables) => self.let_rec(variables, parts)?,
            NodeKind::Function { itself, parameters, is_variadic } => {
                let (expr, function) =
                    (ExprId::at(tree.exprs.len()), FunctionId::at(tree.functions.len()));
                let first = parameters.items(&self.builder.lists).first();
                let first = first.map_or(0, |&x| self.binder(VariableId(x)).index());
                let (parameters, itself) =
                    (first..first + parameters.len as usize, itself.map(|f| self.binder(f)));
                itself.into_iter().for_each(|f| self.define(f, Binding::Itself(function)));
                let lambda = Lambda {
                    expr,
                    parameters,
                    is_variadic,
                    body: parts[0],
                    itself,
                    bound_to: None,
                };
                self.builder.tree.functions.push(lambda);
                ExprKind::Function(function)
            }
            NodeKind::Case(_) => {
                let patterns = self.arms.drain(self.arms.len() + 1 - parts.len()..);
                let arm = |([innermost, pattern], &body): ([_; 2], _)| CaseArm {
                    innermost,
                    pattern,
                    body,
                    test: ArmTest::Nothing,
                };
                let arms = patterns.zip(&parts[1..]).map(arm).collect();
                tree.data.cases.push(Case { scrutinee: parts[0], arms, is_let: false });
                ExprKind::Case { scrutinee: parts[0], case: CaseId::at(tree.data.cases.len() - 1) }
            }
        })
    }

    fn let_rec(&mut self, variables: List, parts: &[ExprId]) -> Checked<ExprKind> {
        let mut group = Vec::new();
        for (index, &value) in parts[..parts.len() - 1].iter().enumerate() {
            let (variable, tree) = (VariableId(self.item(variables, index)), &self.builder.tree);
            if tree.as_function(value).is_none() {
                let (fault, help) = (
                    "is bound by `bind_recursive` to what is no function",
                    "`bind` it to a placeholder, and `assign` the value to it",
                );
                return Err(self.mistake(variable, fault, help).at(tree.expr(value).span));
            }
            self.define(self.binder(variable), Binding::LetRec(value));
            group.push((self.binder(variable), value));
        }
        self.builder.tree.groups.push(group);
        Ok(ExprKind::LetRec {
            group: self.builder.tree.groups.len() as u32 - 1,
            body: parts[parts.len() - 1],
        })
    }

    /// Adds a pattern after its parts.
    pub fn pattern(&mut self, whole: u32, span: Span) -> Checked<PatternId> {
        let (mut open, mut done) = (vec![(whole, false)], Vec::new());
        while let Some((index, has_parts)) = open.pop() {
            if !has_parts && std::mem::replace(&mut self.used_patterns[index as usize], true) {
                return Err(Diagnostic::new(
                    "a pattern is used twice",
                    "build it once for each use",
                )
                .at(span));
            }
            let (id, mut binds) = (PatternId::at(self.builder.tree.data.patterns.len()), false);
            let kind = match self.builder.patterns[index as usize] {
                PatternNode::Any => PatternKind::Wildcard,
                PatternNode::Atom(atom) => PatternKind::Atom(atom),
                PatternNode::Literal(value) => PatternKind::Literal(value),
                PatternNode::Variable(variable) => {
                    let binder = self.declare(variable, span)?;
                    self.define(binder, Binding::Pattern(id));
                    binds = true;
                    PatternKind::Variable(binder)
                }
                PatternNode::Record(_, parts) if !has_parts => {
                    open.push((index, true));
                    open.extend(
                        parts.items(&self.builder.lists).iter().rev().map(|&part| (part, false)),
                    );
                    continue;
                }
                PatternNode::Record(constructor, parts) => {
                    let (data, parts): (_, Vec<PatternId>) = (
                        &mut self.builder.tree.data,
                        done.split_off(done.len() - parts.len as usize),
                    );
                    for part in &parts {
                        data.patterns[part.index()].parent = Some(id);
                        binds |= data.patterns[part.index()].binds;
                    }
                    PatternKind::Record {
                        constructor,
                        parts: List::append(&mut data.pattern_parts, &parts),
                    }
                }
            };
            self.builder.tree.data.patterns.push(ir::Pattern {
                kind,
                span,
                parent: None,
                binds,
                set: None,
            });
            done.push(id);
        }
        Ok(done[0])
    }
}
