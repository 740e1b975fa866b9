//! The builder's tables, blocks and tests cover every run of a small language that has them.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use cfa::Solution;
use cfa::answers::AbstractValue;
use cfa::build::{AtomKind, Builder, Exit, Expected, Expr, Variable};
use fastrand::Rng;

use crate::{every_analysis, seeds, solve};

const KEYS: [&str; 3] = ["a", "b", "c"];

struct Node {
    id: u64,
    form: Form,
    parts: Vec<Node>,
}

/// Variables and blocks go by their depth. Nothing goes wrong: the interpreter and the translation both
/// make a call or an access `nil` if its operand does not fit.
#[derive(Clone, Copy)]
enum Form {
    Nil,
    Key(usize),
    /// A string that the analysis does not know.
    Computed(usize),
    Read(usize),
    Let,
    Function,
    Call,
    Table,
    Get,
    Set,
    FirstKey,
    Block,
    Leave(usize),
    /// The two operands of the test, then the two branches.
    IfSame,
    IfTable,
}

struct Generator(Rng, u64);

impl Generator {
    fn node(&mut self, form: Form, parts: Vec<Node>) -> Node {
        self.1 += 1;
        Node { id: self.1, form, parts }
    }

    fn leaf(&mut self, variables: usize) -> Node {
        let form = match self.0.u32(..10) {
            0..3 => Form::Key(self.0.usize(..KEYS.len())),
            3 => Form::Computed(self.0.usize(..KEYS.len())),
            4 => Form::Nil,
            _ => Form::Read(self.0.usize(..variables)),
        };
        self.node(form, Vec::new())
    }

    /// The first two variables are tables.
    fn expression(&mut self, depth: u32, variables: usize, blocks: usize) -> Node {
        use Form::*;
        let (form, count) = match if depth == 0 { 0 } else { self.0.u32(..20) } {
            0..2 => return self.leaf(variables),
            2..6 => (Let, 2),
            6..8 => (Function, 1),
            8..10 => (Call, 2),
            10..12 => (Get, 2),
            12..15 => (Set, 3),
            15 => [(Table, 0), (FirstKey, 1)][self.0.usize(..2)],
            16 if blocks > 0 => (Leave(self.0.usize(..blocks)), 1),
            16..18 => (Block, 1),
            _ => [(IfSame, 4), (IfTable, 3)][self.0.usize(..2)],
        };
        let part = |index| match (form, index) {
            (Let, 1) | (Function, _) => self.expression(depth - 1, variables + 1, blocks),
            (Block, _) => self.expression(depth, variables, blocks + 1),
            (Get | Set | FirstKey, 0) if self.0.bool() => {
                let table = Read(self.0.usize(..2));
                self.node(table, Vec::new())
            }
            (Get | Set | IfSame, 1) | (IfSame | IfTable, 0) => self.leaf(variables),
            _ => self.expression(depth - 1, variables, blocks),
        };
        let parts = (0..count).map(part).collect();
        self.node(form, parts)
    }

    fn program(&mut self) -> Node {
        let statement = |index| match index {
            0..2 => self.node(Form::Table, Vec::new()),
            2..5 => {
                let table = Form::Read(self.0.usize(..2));
                let parts = vec![
                    self.node(table, Vec::new()),
                    self.leaf(index),
                    self.expression(1, index, 0),
                ];
                self.node(Form::Set, parts)
            }
            _ => self.expression(3, index, 1),
        };
        let statements: Vec<_> = (0..10).map(statement).collect();
        let last = self.leaf(10);
        let body = statements
            .into_iter()
            .rfold(last, |rest, first| self.node(Form::Let, vec![first, rest]));
        self.node(Form::Block, vec![body])
    }
}

#[derive(Clone)]
enum Value<'a> {
    Nil,
    /// With whether it was computed.
    String(usize, bool),
    Closure(&'a Node, Rc<Scope<'a>>),
    Table(u64, Rc<RefCell<Vec<(Value<'a>, Value<'a>)>>>),
}

#[derive(Clone, Default)]
struct Scope<'a> {
    variables: Vec<Value<'a>>,
    /// A number for each activation of a block.
    blocks: Vec<u32>,
}

impl Value<'_> {
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nil, Self::Nil) => true,
            (Self::String(a, _), Self::String(b, _)) => a == b,
            (Self::Closure(_, a), Self::Closure(_, b)) => Rc::ptr_eq(a, b),
            (Self::Table(_, a), Self::Table(_, b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

#[derive(Default)]
struct Run<'a> {
    steps: u32,
    /// Each value that a node has had.
    seen: Vec<(u64, Value<'a>)>,
    early_exits: usize,
}

impl<'a> Run<'a> {
    /// An error leaves a block. No block has the number 0, so that ends the run.
    fn evaluate(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
    ) -> Result<Value<'a>, (u32, Value<'a>)> {
        self.steps += 1;
        if self.steps > 400 {
            return Err((0, Value::Nil));
        }
        let with = |scope: &Scope<'a>, value| Scope {
            variables: [&scope.variables[..], &[value]].concat(),
            ..scope.clone()
        };
        let strict = match node.form {
            Form::Function | Form::Block => 0,
            Form::Let | Form::IfTable => 1,
            Form::IfSame => 2,
            _ => node.parts.len(),
        };
        let values: Vec<_> = node.parts[..strict]
            .iter()
            .map(|part| self.evaluate(part, scope))
            .collect::<Result<_, _>>()?;
        let mut branch =
            |taken: bool| self.evaluate(&node.parts[strict + usize::from(!taken)], scope);
        let value = match (node.form, &values[..]) {
            (Form::IfSame, [a, b]) => branch(a.is_same(b))?,
            (Form::IfTable, [value]) => branch(matches!(value, Value::Table(..)))?,
            (Form::Key(key), _) => Value::String(key, false),
            (Form::Computed(key), _) => Value::String(key, true),
            (Form::Read(depth), _) => scope.variables[depth].clone(),
            (Form::Let, [value]) => self.evaluate(&node.parts[1], &with(scope, value.clone()))?,
            (Form::Function, _) => Value::Closure(node, scope.clone().into()),
            (Form::Call, [Value::Closure(function, kept), argument]) => {
                self.evaluate(&function.parts[0], &with(kept, argument.clone()))?
            }
            (Form::Table, _) => Value::Table(node.id, Rc::default()),
            (Form::Get, [Value::Table(_, entries), key]) => entries
                .borrow()
                .iter()
                .rfind(|entry| entry.0.is_same(key))
                .map_or(Value::Nil, |entry| entry.1.clone()),
            (Form::Set, [Value::Table(_, entries), key, value]) => {
                entries.borrow_mut().push((key.clone(), value.clone()));
                value.clone()
            }
            (Form::FirstKey, [Value::Table(_, entries)]) => {
                entries.borrow().first().map_or(Value::Nil, |entry| entry.0.clone())
            }
            (Form::Leave(depth), [value]) => return Err((scope.blocks[depth], value.clone())),
            (Form::Block, _) => {
                let own = self.steps;
                let inner = Scope { blocks: [&scope.blocks[..], &[own]].concat(), ..scope.clone() };
                self.evaluate(&node.parts[0], &inner).or_else(|(block, value)| {
                    self.early_exits += usize::from(block == own);
                    if block == own { Ok(value) } else { Err((block, value)) }
                })?
            }
            _ => Value::Nil,
        };
        self.seen.push((node.id, value.clone()));
        Ok(value)
    }
}

struct Translation {
    b: Builder,
    nil: AtomKind,
    variables: Vec<Variable>,
    exits: Vec<Exit>,
}

impl Translation {
    fn nil(&mut self) -> Expr {
        self.b.atom(self.nil, "nil")
    }

    /// Binds the operands. `use_them` goes on if the first is of this kind, and else the result is `nil`.
    fn guarded(
        &mut self,
        node: &Node,
        kind: Expected,
        use_them: fn(&mut Builder, &[Expr]) -> Expr,
    ) -> Expr {
        let bound: Vec<_> = node
            .parts
            .iter()
            .map(|part| (self.b.variable("operand"), self.expression(part)))
            .collect();
        // A literal key stays in place, where every analysis knows it.
        let operand = |(part, &(variable, _)): (&Node, &(_, _))| match part.form {
            Form::Key(key) => self.b.string(KEYS[key]),
            _ => self.b.read(variable),
        };
        let operands: Vec<_> = node.parts.iter().zip(&bound).map(operand).collect();
        let (first, then, otherwise) =
            (self.b.read(bound[0].0), use_them(&mut self.b, &operands), self.nil());
        let test = self.b.is_kind(first, kind);
        let body = self.b.branch(test, then, otherwise);
        bound.into_iter().rfold(body, |body, (variable, value)| self.b.bind(variable, value, body))
    }

    fn under_variable(&mut self, body: &Node) -> (Variable, Expr) {
        self.variables.push(self.b.variable("x"));
        let body = self.expression(body);
        (self.variables.pop().unwrap(), body)
    }

    fn expression(&mut self, node: &Node) -> Expr {
        let parts = &node.parts;
        let expr = match node.form {
            Form::Nil => self.nil(),
            Form::Key(key) => self.b.string(KEYS[key]),
            Form::Computed(_) => {
                let strings = self.b.string_kind();
                self.b.any_atom(strings)
            }
            Form::Read(depth) => self.b.read(self.variables[depth]),
            Form::Let => {
                let (value, (variable, body)) =
                    (self.expression(&parts[0]), self.under_variable(&parts[1]));
                self.b.bind(variable, value, body)
            }
            Form::Function => {
                let (parameter, body) = self.under_variable(&parts[0]);
                self.b.function(&[parameter], body)
            }
            Form::Table => {
                let missing = self.nil();
                self.b.table(missing)
            }
            Form::Call => {
                self.guarded(node, Expected::Function, |b, parts| b.call(parts[0], &parts[1..]))
            }
            Form::Get => self.guarded(node, Expected::Table, |b, parts| b.get(parts[0], parts[1])),
            Form::Set => {
                self.guarded(node, Expected::Table, |b, parts| b.set(parts[0], parts[1], parts[2]))
            }
            Form::FirstKey => {
                let either = [
                    self.guarded(node, Expected::Table, |b, parts| b.any_key(parts[0])),
                    self.nil(),
                ];
                self.b.choice(&either)
            }
            Form::Block => {
                self.exits.push(self.b.exit("break"));
                let body = self.expression(&parts[0]);
                self.b.block(self.exits.pop().unwrap(), body)
            }
            Form::Leave(depth) => {
                let value = self.expression(&parts[0]);
                self.b.leave(self.exits[depth], value)
            }
            Form::IfSame | Form::IfTable => {
                let parts: Vec<_> = parts.iter().map(|part| self.expression(part)).collect();
                let test = match node.form {
                    Form::IfSame => self.b.identical(parts[0], parts[1]),
                    _ => self.b.is_kind(parts[0], Expected::Table),
                };
                self.b.branch(test, parts[parts.len() - 2], parts[parts.len() - 1])
            }
        };
        self.b.set_id(expr, node.id);
        expr
    }
}

fn predicts(solution: &Solution, id: u64, value: &Value) -> bool {
    let site = |id| solution.program().site_with_id(id).unwrap();
    let found = solution.values(site(id).point());
    let name = match *value {
        Value::Closure(&Node { id, .. }, _) | Value::Table(id, _) => {
            return found.contains(&site(id).value().unwrap());
        }
        Value::Nil => "nil".to_owned(),
        Value::String(_, true) => "string".to_owned(),
        Value::String(key, false) => format!("{:?}", KEYS[key]),
    };
    let analysis = solution.analysis().to_string();
    match ["tags", "sign", "const"].iter().any(|domain| analysis.contains(domain)) {
        true => found
            .iter()
            .any(|held| matches!(held, AbstractValue::Atom(_)) && held.to_string() == name),
        false => solution.is_reachable(site(id).point()),
    }
}

#[test]
fn every_value_of_a_run_is_predicted() {
    let (analyses, mut early_exits, mut looked_up): (Vec<_>, _, _) =
        (every_analysis().collect(), 0, 0);
    for seed in seeds(400) {
        let root = Generator(Rng::with_seed(seed), 0).program();
        let mut run = Run::default();
        drop(run.evaluate(&root, &Scope::default()));

        let mut b = Builder::new("");
        let nil = b.atom_kind("null");
        let mut translation = Translation { b, nil, variables: Vec::new(), exits: Vec::new() };
        let whole = translation.expression(&root);
        let program = translation.b.finish(whole).unwrap();
        for analysis in analyses.iter().skip(seed as usize % 29).step_by(29) {
            let solution = solve(&program, analysis);
            for (id, value) in &run.seen {
                assert!(
                    predicts(&solution, *id, value),
                    "seed {seed}, node {id}, {analysis}\n{program}"
                );
            }
        }
        let (mut gets, mut unseen) = (HashSet::new(), vec![&root]);
        while let Some(node) = unseen.pop() {
            gets.extend(matches!(node.form, Form::Get).then_some(node.id));
            unseen.extend(&node.parts);
        }
        looked_up += run
            .seen
            .iter()
            .filter(|seen| gets.contains(&seen.0) && !matches!(seen.1, Value::Nil))
            .count();
        early_exits += run.early_exits;
    }
    assert!(early_exits > 50 && looked_up > 30, "{early_exits} {looked_up}");
}
