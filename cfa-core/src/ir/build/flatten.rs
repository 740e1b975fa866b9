//! From a builder's nodes to a tree in post-order, checking scopes on the way.

use super::annotate::Note;
use super::{Builder, Declared, Expr, Node, NodeId, NodeKind, VariableId};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::ir::{Binder, BinderId, Binding, ExprId, FieldId, List, PatternId, Symbol};

const HIDDEN: Note = Note { range: None, is_hidden: true };

/// A step of the walk over the nodes. Its span is the range that a node gets if it has none of its own.
enum Task {
    Enter(NodeId, Span),
    /// The parts are on the stack of results.
    Leave(NodeId, Span),
    /// Enters a body, in the scope of these binders.
    Scope(NodeId, Span, [BinderId; 2]),
    /// Enters the body of an arm that has this pattern.
    Arm(NodeId, Span, u32),
    Close([BinderId; 2]),
}

pub(super) struct Flattening {
    pub builder: Builder,
    tasks: Vec<Task>,
    pub results: Vec<ExprId>,
    /// The innermost and the outermost pattern of each unfinished arm.
    pub arms: Vec<[PatternId; 2]>,
    /// For each node, whether it has been entered.
    is_used: Vec<bool>,
    pub used_patterns: Vec<bool>,
    /// For each expression, its node.
    pub nodes: Vec<NodeId>,
    /// For each binder, its variable.
    pub variables: Vec<VariableId>,
    /// For each variable: its binder, and if it is assigned, the variable that holds its cell.
    pub binders: Vec<Option<(BinderId, Option<VariableId>)>>,
}

pub(super) type Checked<T = ()> = Result<T, Diagnostic>;

fn binders([first, end]: [BinderId; 2]) -> impl DoubleEndedIterator<Item = BinderId> {
    BinderId::range(first.index()..end.index())
}

impl Flattening {
    pub fn of(mut builder: Builder, root: Expr) -> Checked<Self> {
        let (root, whole) =
            (NodeId(builder.own(root.0)), Span::of(0..builder.source.files()[0].1.text().len()));
        builder.mistake.take().map_or(Ok(()), Err)?;
        let mut this = Self {
            tasks: vec![Task::Enter(root, whole)],
            results: Vec::new(),
            arms: Vec::new(),
            is_used: vec![false; builder.nodes.len()],
            used_patterns: vec![false; builder.patterns.len()],
            nodes: Vec::with_capacity(builder.nodes.len()),
            variables: Vec::new(),
            binders: vec![None; builder.variables.len()],
            builder,
        };
        while let Some(task) = this.tasks.pop() {
            // A task lists its subtasks in the order that they run.
            let first_subtask = this.tasks.len();
            this.perform(task)?;
            this.tasks[first_subtask..].reverse();
        }
        let unused = this.is_used.iter().rposition(|used| !used);
        let Some(unused) = unused.filter(|_| !this.builder.discards_unused) else {
            return Ok(this);
        };
        let help = "make it a part of another expression, or do not build it";
        let mistake = Diagnostic::new("an expression is not part of the program", help);
        Err(Diagnostic { span: this.builder.nodes[unused].note.range, ..mistake })
    }

    fn perform(&mut self, task: Task) -> Checked {
        match task {
            Task::Enter(node, around) => self.enter(node, around)?,
            Task::Leave(node, span) => self.leave(node, span)?,
            Task::Scope(body, span, bound) => self.scope(body, span, bound),
            Task::Arm(body, span, pattern) => {
                let (first, innermost) =
                    (self.next_binder(), self.builder.tree.data.patterns.len());
                let whole = self.pattern(pattern, span)?;
                self.arms.push([PatternId::at(innermost), whole]);
                self.scope(body, span, [first, self.next_binder()]);
            }
            Task::Close(bound) => {
                let tree = &mut self.builder.tree;
                binders(bound)
                    .for_each(|x| tree.binders[x.index()].scope.end = tree.exprs.len() as u32);
            }
        }
        Ok(())
    }

    fn next_binder(&self) -> BinderId {
        BinderId::at(self.variables.len())
    }

    pub fn item(&self, list: List, index: usize) -> u32 {
        list.items(&self.builder.lists)[index]
    }

    fn enter(&mut self, id: NodeId, around: Span) -> Checked {
        let span = self.builder.nodes[id.index()].note.range.unwrap_or(around);
        if std::mem::replace(&mut self.is_used[id.index()], true) {
            let help = "build it once for each use, or bind it to a variable";
            return Err(Diagnostic::new("an expression is used twice", help).at(span));
        }
        self.go_through_cell(id, span)?;
        let (Node { kind, parts, .. }, first) =
            (self.builder.nodes[id.index()], self.next_binder());
        let (itself, variables) = match kind {
            NodeKind::Function { itself, parameters, .. } => (itself, Some(parameters)),
            NodeKind::Let(variable) => (Some(variable), None),
            NodeKind::LetRec(variables) => (None, Some(variables)),
            _ => (None, None),
        };
        itself.into_iter().try_for_each(|variable| self.declare(variable, span).map(drop))?;
        for (list, index) in
            variables.into_iter().flat_map(|list| (0..list.len).map(move |i| (list, i)))
        {
            self.declare(VariableId(self.item(list, index as usize)), span)?;
        }
        let (bound, count) = ([first, self.next_binder()], parts.len as usize);
        for index in 0..count {
            let part = NodeId(self.item(parts, index));
            self.tasks.push(match kind {
                NodeKind::Function { .. } | NodeKind::Let(_) if index + 1 == count => {
                    Task::Scope(part, span, bound)
                }
                NodeKind::Case(patterns) if index > 0 => {
                    Task::Arm(part, span, self.item(patterns, index - 1))
                }
                _ => Task::Enter(part, span),
            });
        }
        if let NodeKind::LetRec(_) = kind {
            self.open(bound);
            self.tasks.push(Task::Close(bound));
        }
        self.tasks.push(Task::Leave(id, span));
        Ok(())
    }

    pub fn mistake(&self, variable: VariableId, fault: &str, help: &str) -> Diagnostic {
        let Declared { name, is_exit, .. } = self.builder.variables[variable.index()];
        let (name, noun) =
            (self.builder.tree.name(name), if is_exit { "exit" } else { "variable" });
        Diagnostic::new(format!("the {noun} `{}` {fault}", shortened(name, 60)), help)
    }

    /// Adds the binder of `variable`. What it is bound to is filled in later, when the binding
    /// expression is complete.
    pub fn declare(&mut self, variable: VariableId, around: Span) -> Checked<BinderId> {
        let (Declared { name, note, .. }, binder) =
            (self.builder.variables[variable.index()], self.next_binder());
        if self.binders[variable.index()].replace((binder, None)).is_some() {
            return Err(self
                .mistake(variable, "is bound twice", "make a new one for each binding")
                .at(around));
        }
        let (name, span) =
            (if note.is_hidden { Symbol::UNDERSCORE } else { name }, note.range.unwrap_or(around));
        self.builder.tree.binders.push(Binder {
            name,
            ordinal: 1,
            span,
            binding: Binding::Parameter,
            scope: 0..0,
        });
        self.variables.push(variable);
        Ok(binder)
    }

    fn open(&mut self, bound: [BinderId; 2]) {
        let tree = &mut self.builder.tree;
        binders(bound)
            .for_each(|x| tree.binders[x.index()].scope = tree.exprs.len() as u32..u32::MAX);
    }

    /// A variable that is assigned lives in a cell, since flat closures copy variables.
    fn scope(&mut self, mut body: NodeId, span: Span, bound: [BinderId; 2]) {
        self.open(bound);
        for binder in binders(bound).rev() {
            let variable = self.variables[binder.index()];
            let Declared { note, is_assigned, .. } = self.builder.variables[variable.index()];
            if is_assigned {
                let (holder, constructor) =
                    (self.hidden_variable(), self.builder.cell_constructor());
                self.binders[variable.index()] = Some((binder, Some(holder)));
                let first = self.hidden_node(NodeKind::First(variable), &[]);
                let cell = self.hidden_node(NodeKind::Record(constructor), &[first.0]);
                self.builder.nodes[cell.index()].note.range = note.range;
                body = self.hidden_node(NodeKind::Let(holder), &[cell.0, body.0]);
            }
        }
        self.tasks.extend([Task::Enter(body, span), Task::Close(bound)]);
    }

    /// Checks the scope of a variable that `id` uses, and has it use the cell if there is one.
    fn go_through_cell(&mut self, id: NodeId, span: Span) -> Checked {
        let Node { kind, parts, .. } = self.builder.nodes[id.index()];
        let (NodeKind::Read(variable) | NodeKind::Assign(variable)) = kind else { return Ok(()) };
        let is_open =
            |bound: &(BinderId, _)| self.builder.tree.binder(bound.0).scope.end == u32::MAX;
        let Some((_, holder)) = self.binders[variable.index()].filter(is_open) else {
            let help = "use it only inside the expression that binds it";
            return Err(self.mistake(variable, "is used outside its scope", help).at(span));
        };
        let Some(holder) = holder else {
            let help = "`bind` it to a placeholder, and `assign` the function to it";
            let mistake =
                || self.mistake(variable, "is assigned, but `bind_recursive` binds it", help);
            return if let NodeKind::Assign(_) = kind { Err(mistake().at(span)) } else { Ok(()) };
        };
        let cell = self.hidden_node(NodeKind::First(holder), &[]).0;
        let (kind, parts) = match kind {
            NodeKind::Read(_) => (NodeKind::Get(FieldId::CONTENTS), &[cell][..]),
            _ => (NodeKind::Set(FieldId::CONTENTS), &[cell, self.item(parts, 0)][..]),
        };
        let node = &mut self.builder.nodes[id.index()];
        (node.kind, node.parts) = (kind, List::append(&mut self.builder.lists, parts));
        Ok(())
    }

    fn hidden_node(&mut self, kind: NodeKind, parts: &[u32]) -> NodeId {
        let parts = List::append(&mut self.builder.lists, parts);
        self.builder.nodes.push(Node { kind, parts, note: HIDDEN });
        self.is_used.push(false);
        NodeId::at(self.is_used.len() - 1)
    }

    pub fn hidden_variable(&mut self) -> VariableId {
        self.builder.variables.push(Declared {
            name: Symbol::UNDERSCORE,
            note: HIDDEN,
            is_assigned: false,
            is_exit: false,
        });
        self.binders.push(None);
        VariableId::at(self.binders.len() - 1)
    }
}
