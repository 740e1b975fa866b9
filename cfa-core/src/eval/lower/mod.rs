//! From the tree to [`Step`]s, with a stack of tasks in place of recursion.

mod calls;
mod captures;
mod currying;
mod expressions;
mod flow_facts;
mod matching;

use std::rc::Rc;

use self::captures::{Captures, FamilyId};
use self::currying::Currying;
use self::flow_facts::FlowFacts;
use super::step::Note;
use super::{Kind, Operand, Register, Routine, RoutineId, Step};
use crate::base::ids::Id;
use crate::engine::table::{CaseId, FunctionId, ValueKind};
use crate::ir::{BinderId, ExprId, PatternId, Program, Tree};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Rust,
    Interpreter,
    Recording,
}

/// The routines, by their ids.
pub fn lower_for_rust(program: &Program) -> Vec<Routine> {
    lower(program, Purpose::Rust)
}

pub(super) fn lower(program: &Program, purpose: Purpose) -> Vec<Routine> {
    let tree = program.tree();
    let is_recording = purpose == Purpose::Recording;
    let flow_facts =
        if purpose == Purpose::Rust { FlowFacts::of(program) } else { FlowFacts::default() };
    let currying = Currying::of(tree, &flow_facts, !is_recording);
    let mut lowering = Lowering {
        tree,
        flow_facts: &flow_facts,
        currying: &currying,
        captures: Captures::of(tree, &currying),
        shared_captures: None,
        is_recording,
        places: vec![Operand::This; tree.binders.len()],
        constructors: tree
            .data
            .constructors
            .iter()
            .map(|each| Rc::new(each.name.to_string()))
            .collect(),
        shapes: matching::Shapes::of(tree),
        current: None,
        id: RoutineId(0),
        routine: Routine::default(),
        tasks: Vec::new(),
        operands: Vec::new(),
    };
    let main = tree.functions.len() + currying.chains.len();
    let mut routines: Vec<_> = (0..=main).map(|_| Routine::default()).collect();
    routines[main] = lowering.routine(RoutineId::at(main), &[]);
    // Outermost first, as `Captures::enter` asks.
    for function in tree.function_ids().rev() {
        routines[function.index()] = match currying.chain(function) {
            Some((chain, worker)) => {
                if chain[0] == function {
                    routines[worker.index()] = lowering.routine(worker, chain);
                }
                lowering.declare(&[function]);
                lowering.gather(function, chain, worker);
                std::mem::take(&mut lowering.routine)
            }
            None => lowering.routine(RoutineId(function.0), &[function]),
        };
    }
    routines
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
struct Exit {
    /// The block whose result it is. With `None` it is the result of the call.
    block: Option<Register>,
    /// The innermost `&&` or `||` that needs it to be a boolean.
    check: Option<ExprId>,
}

enum Task {
    /// Leaves the expression's value on the operand stack.
    Value(ExprId),
    /// Sends the expression's value to an exit.
    Leave(ExprId, Exit),
    /// With the values of its parts on the operand stack, does the expression's own work.
    Combine(ExprId),
    TailCall(ExprId, Exit),
    Exit(Exit),
    Bind(BinderId),
    When {
        site: ExprId,
        expected: bool,
    },
    /// With the scrutinee's value on the operand stack, tries each arm.
    Arms(ExprId, CaseId, Exit),
    /// Tests a value against a pattern of this `case`, and binds its variables.
    Match(ExprId, PatternId, Operand),
    Emit(Step),
    Push(Operand),
    Observe(ExprId),
}

struct Lowering<'a> {
    tree: &'a Tree,
    flow_facts: &'a FlowFacts,
    currying: &'a Currying<'a>,
    captures: Captures<'a>,
    /// The box with the captures of the latest family that shares them.
    shared_captures: Option<(FamilyId, Operand)>,
    is_recording: bool,
    /// Where each variable of the current function is.
    places: Vec<Operand>,
    /// The name of each constructor.
    constructors: Vec<Rc<String>>,
    shapes: matching::Shapes,
    current: Option<FunctionId>,
    id: RoutineId,
    routine: Routine,
    tasks: Vec<Task>,
    operands: Vec<Operand>,
}

impl Lowering<'_> {
    /// Gives the routine the parameters of these functions.
    fn declare(&mut self, functions: &[FunctionId]) {
        let tree = self.tree;
        for (index, x) in functions.iter().flat_map(|&f| tree.function(f).parameters()).enumerate()
        {
            self.routine.parameters.push(self.flow_facts.kind(tree.binder_point(x)));
            self.bind(x, Operand::Argument(index));
        }
    }

    /// The routine of a function, of a chain of them, or with none of the top level.
    fn routine(&mut self, id: RoutineId, functions: &[FunctionId]) -> Routine {
        (self.id, self.current) = (id, functions.first().copied());
        self.captures.enter(self.current);
        self.declare(functions);
        if let Some(itself) = self.current.and_then(|first| self.tree.function(first).itself) {
            self.bind(itself, Operand::This);
        }
        let body = functions.last().map_or(self.tree.root(), |&last| self.tree.function(last).body);
        self.tasks.push(Task::Leave(body, Exit { block: None, check: None }));
        while let Some(task) = self.tasks.pop() {
            // A task lists its subtasks in the order that they run.
            let first_subtask = self.tasks.len();
            self.perform(task);
            self.tasks[first_subtask..].reverse();
        }
        std::mem::take(&mut self.routine)
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Value(expr) => self.value(expr),
            Task::Leave(expr, exit) => self.leave(expr, exit),
            Task::Combine(expr) => self.combine(expr),
            Task::TailCall(expr, exit) => self.call(expr, Some(exit)),
            Task::Exit(Exit { block, check }) => {
                let value = self.pop();
                self.routine.steps.extend(check.map(|site| Step::Check { site, value }));
                self.emit(block.map_or(Step::Return(value), |to| Step::Break { to, value }));
            }
            Task::Bind(binder) => {
                let value = self.pop();
                self.bind(binder, value);
            }
            Task::When { site, expected } => {
                let condition = self.pop();
                self.emit(Step::When { site, condition, expected });
            }
            Task::Arms(site, case, exit) => self.arms(site, case, exit),
            Task::Match(site, pattern, value) => self.match_pattern(site, pattern, value),
            Task::Emit(step) => self.emit(step),
            Task::Push(operand) => self.operands.push(operand),
            Task::Observe(site) => {
                let mut value = self.pop();
                // A string knows its maker already.
                if let Some(ValueKind::Integer | ValueKind::Boolean) = self.tree.datum_kind(site) {
                    value = self.compute(|to| Step::Note(Note::Mark { to, site, value }));
                }
                self.note(Note::Holds(site.point(), value));
                self.operands.push(value);
            }
        }
    }

    fn emit(&mut self, step: Step) {
        self.routine.steps.push(step);
    }

    fn note(&mut self, note: Note) {
        if self.is_recording {
            self.emit(Step::Note(note));
        }
    }

    fn register(&mut self, kind: Kind) -> Register {
        self.routine.registers.push(kind);
        Register::at(self.routine.registers.len() - 1)
    }

    fn compute(&mut self, step: impl FnOnce(Register) -> Step) -> Operand {
        self.compute_as(Kind::Any, step)
    }

    /// Computes the value of `expr`.
    fn compute_at(&mut self, expr: ExprId, step: impl FnOnce(Register) -> Step) -> Operand {
        self.compute_as(self.flow_facts.kind(expr.point()), step)
    }

    fn compute_as(&mut self, kind: Kind, step: impl FnOnce(Register) -> Step) -> Operand {
        let to = self.register(kind);
        self.emit(step(to));
        Operand::Temporary(to)
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("a task pops only what earlier ones pushed")
    }

    fn bind(&mut self, binder: BinderId, value: Operand) {
        self.note(Note::Holds(self.tree.binder_point(binder), value));
        self.places[binder.index()] = value.shared();
    }

    /// The function of the running family that `binder` names.
    fn sibling_named(&self, binder: BinderId) -> Option<FunctionId> {
        let family = self.captures.id(self.current);
        self.tree.named_function(binder).filter(|&named| self.captures.id(Some(named)) == family)
    }

    fn read(&mut self, binder: BinderId) -> Operand {
        match self.sibling_named(binder) {
            Some(function) if self.captures.family(function).size == 1 => Operand::This,
            Some(function) => self.compute(|to| Step::Sibling { to, function }),
            None => self.captures.find(binder).unwrap_or(self.places[binder.index()]),
        }
    }

    fn closure(&mut self, function: FunctionId) -> Operand {
        let (id, family) = (self.captures.id(Some(function)), self.captures.family(function));
        if let Some((_, shared)) = self.shared_captures.filter(|&(latest, _)| latest == id) {
            return self.compute(|to| Step::Closure { to, function, captures: vec![shared] });
        }
        let (shares, variables) = (family.shares_captures(), family.variables.clone());
        let link = family.is_linked.then(|| self.captures.link());
        let captures =
            link.into_iter().chain(variables.into_iter().map(|x| self.read(x))).collect();
        let closure = self.compute(|to| Step::Closure { to, function, captures });
        if !shares {
            return closure;
        }
        self.shared_captures = Some((id, closure.shared()));
        self.closure(function)
    }
}
