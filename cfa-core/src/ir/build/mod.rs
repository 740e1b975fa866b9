//! Programs from an AST of your own.
//!
//! Describe each expression to a [`Builder`], parts first. The result is a
//! [`Program`](crate::Program) like any other, whose answers speak of your ids, names and text.
//!
//! ```
//! use cfa::{Analysis, build::Builder};
//!
//! let mut b = Builder::new("def same(x): return x\nsame(same)");
//! let [same, x] = ["same", "x"].map(|name| b.variable(name));
//! let body = b.read(x);
//! let function = b.function(&[x], body);
//! b.at(function, 0..21);
//! let [callee, argument] = [same; 2].map(|variable| b.read(variable));
//! let call = b.call(callee, &[argument]);
//! b.at(call, 22..32);
//! b.set_id(call, 7);
//! let root = b.bind(same, function, call);
//!
//! let program = b.finish(root)?;
//! let site = program.site_with_id(7).unwrap();
//! let solution = program.analyze(&Analysis::mcfa(1))?;
//! assert_eq!(site.text(), "same(same)");
//! assert_eq!(solution.call(site.point()).unwrap().targets().names(), ["same"]);
//! # Ok::<(), cfa::Error>(())
//! ```

mod annotate;
mod atoms;
mod control;
mod emit;
mod exits;
mod finish;
mod flatten;
mod named;
mod signatures;
mod structures;
mod tables;

use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashMap;

pub use self::annotate::Part;
use self::annotate::{Item, Note};
pub use self::atoms::AtomKind;
pub use self::control::Expected;
pub use self::exits::Exit;
pub use self::signatures::Requirement;
use super::{CheckId, FieldId, List, Symbol, Tree};
use crate::base::error::Diagnostic;
use crate::base::file::SourceFile;
use crate::base::ids::{Id, index_type};
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::base::source_map::{Lexeme, SourceMap};
use crate::base::text::grouped;
use crate::engine::table::{AtomId, ConstructorId, ValueKind};

/// The most expressions, variables or patterns. It keeps the counts of a table within their bits.
const MOST_PARTS: usize = 16_000_000;

static NEXT_BUILDER: AtomicU32 = AtomicU32::new(0);

/// An index into one of a builder's lists, with the id of that builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Handle {
    builder: u32,
    index: u32,
}

/// An expression of a [`Builder`]. It must become a part of exactly one other, or the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expr(Handle);

/// A variable of a [`Builder`]. One expression binds it, and any number inside that may use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(Handle);

/// A pattern of a [`Builder`], for one use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Handle);

/// A file of a [`Builder`], other than its entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct File(Handle);

/// A kind of record of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(Handle);

index_type! {
    NodeId
}
index_type! {
    VariableId
}

/// What a node is, apart from its subexpressions. A [`List`] is a range of [`Builder::lists`].
#[derive(Clone, Copy)]
enum NodeKind {
    Constant(Constant),
    Opaque {
        is_boolean: bool,
    },
    Atom(AtomId),
    Unknown,
    Read(VariableId),
    /// Reads the value that the variable was first bound to, and not its cell, even if it is assigned.
    First(VariableId),
    Assign(VariableId),
    Function {
        itself: Option<VariableId>,
        parameters: List,
        is_variadic: bool,
    },
    Call {
        is_padded: bool,
    },
    If,
    Let(VariableId),
    Sequence,
    LetRec(List),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Record(ConstructorId),
    Select(FieldId),
    Get(FieldId),
    Set(FieldId),
    /// With the pattern of each arm.
    Case(List),
    Choice,
    Diverge,
    NoValue,
    Check(CheckId),
    IsKind(ValueKind),
    Identical,
    GetEntry,
    SetEntry,
}

#[derive(Clone, Copy)]
struct Node {
    kind: NodeKind,
    parts: List,
    note: Note,
}

#[derive(Clone, Copy)]
struct Declared {
    name: Symbol,
    note: Note,
    is_assigned: bool,
    /// Whether it only holds the cell of an [`Exit`].
    is_exit: bool,
}

/// Builds a [`Program`](crate::Program) from its parts. A mistake is reported by
/// [`finish`](Self::finish), so that no other method can fail.
pub struct Builder {
    id: u32,
    source: SourceMap,
    /// The tree that is being built. Until `finish` it has only names, atoms, constructors, fields and checks.
    tree: Tree,
    symbols: FxHashMap<Box<str>, Symbol>,
    nodes: Vec<Node>,
    variables: Vec<Declared>,
    patterns: Vec<structures::PatternNode>,
    /// Numbers of nodes, variables and patterns.
    lists: Vec<u32>,
    ids: Vec<(Item, u64)>,
    names: Vec<(NodeId, Symbol)>,
    built_ins: Vec<(NodeId, Symbol)>,
    requirements: Vec<(Item, CheckId)>,
    findings: Vec<Diagnostic>,
    is_hiding: bool,
    discards_unused: bool,
    mistake: Option<Diagnostic>,
}

impl Builder {
    /// Starts a program. `text` is its entry file, which ranges refer to, and may be empty.
    pub fn new(text: impl Into<String>) -> Self {
        let mut builder = Self {
            id: NEXT_BUILDER.fetch_add(1, Ordering::Relaxed),
            source: SourceMap::new(SourceFile::entry(text), |rest| {
                Lexeme::Trivia(rest.len() - rest.trim_start().len())
            }),
            tree: Tree::default(),
            symbols: FxHashMap::default(),
            nodes: Vec::new(),
            variables: Vec::new(),
            patterns: Vec::new(),
            lists: Vec::new(),
            ids: Vec::new(),
            names: Vec::new(),
            built_ins: Vec::new(),
            requirements: Vec::new(),
            findings: Vec::new(),
            is_hiding: false,
            discards_unused: false,
            mistake: None,
        };
        builder.symbol("_");
        builder
    }

    /// A new variable. Its name is only for showing, and need not be unique.
    pub fn variable(&mut self, name: &str) -> Variable {
        let (name, note) = (self.symbol(name), self.fresh_note());
        Variable(
            self.add(
                |b| &mut b.variables,
                Declared { name, note, is_assigned: false, is_exit: false },
            ),
        )
    }

    /// An integer or a boolean.
    pub fn constant(&mut self, value: Constant) -> Expr {
        self.node(NodeKind::Constant(value), [])
    }

    /// A datum that is no boolean and holds no function, such as a float. A domain takes
    /// it for every integer.
    pub fn opaque(&mut self) -> Expr {
        self.node(NodeKind::Opaque { is_boolean: false }, [])
    }

    /// Either boolean.
    pub fn opaque_boolean(&mut self) -> Expr {
        self.node(NodeKind::Opaque { is_boolean: true }, [])
    }

    /// `?`: a value from unknown code. Call it with what that code should get.
    pub fn unknown(&mut self) -> Expr {
        self.node(NodeKind::Unknown, [])
    }

    /// A use of a variable.
    pub fn read(&mut self, variable: Variable) -> Expr {
        let variable = VariableId(self.own(variable.0));
        self.node(NodeKind::Read(variable), [])
    }

    /// Changes a variable, for all closures that see it, and yields `value`.
    pub fn assign(&mut self, variable: Variable, value: Expr) -> Expr {
        let variable = VariableId(self.own(variable.0));
        if let Some(declared) = self.variables.get_mut(variable.index()) {
            declared.is_assigned = true;
        }
        self.node(NodeKind::Assign(variable), [value])
    }

    /// A function. It is called only with as many arguments as it has parameters.
    pub fn function(&mut self, parameters: &[Variable], body: Expr) -> Expr {
        let parameters = self.list(parameters.iter().map(|x| x.0));
        self.node(NodeKind::Function { itself: None, parameters, is_variadic: false }, [body])
    }

    /// A function whose body knows it as `itself`.
    pub fn recursive_function(
        &mut self,
        itself: Variable,
        parameters: &[Variable],
        body: Expr,
    ) -> Expr {
        let (itself, parameters) = (self.own(itself.0), self.list(parameters.iter().map(|x| x.0)));
        let itself = Some(VariableId(itself));
        self.node(NodeKind::Function { itself, parameters, is_variadic: false }, [body])
    }

    /// A function that takes any number of further arguments. `each` may be any one of them. Where there
    /// are none, a read of it never returns; to go on there, read it in a [`choice`](Self::choice).
    pub fn variadic_function(
        &mut self,
        parameters: &[Variable],
        each: Variable,
        body: Expr,
    ) -> Expr {
        let parameters = self.list(parameters.iter().chain([&each]).map(|x| x.0));
        self.node(NodeKind::Function { itself: None, parameters, is_variadic: true }, [body])
    }

    /// An application. The callee is evaluated first, and then the arguments from the left.
    pub fn call(&mut self, callee: Expr, arguments: &[Expr]) -> Expr {
        let parts = [callee].into_iter().chain(arguments.iter().copied());
        self.node(NodeKind::Call { is_padded: false }, parts)
    }

    /// A [`Constraint::PaddedCall`](crate::Constraint::PaddedCall), which passes `padding` once or more
    /// after `arguments`.
    #[doc(hidden)]
    pub fn padded_call(&mut self, callee: Expr, arguments: &[Expr], padding: Expr) -> Expr {
        self.node(NodeKind::Call { is_padded: true }, [&[callee], arguments, &[padding]].concat())
    }

    /// `if`, on a boolean. Where other values count as true, use a [`case`](Self::case).
    pub fn branch(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        self.node(NodeKind::If, [condition, then, otherwise])
    }

    /// `let variable = value in body`
    pub fn bind(&mut self, variable: Variable, value: Expr, body: Expr) -> Expr {
        let variable = VariableId(self.own(variable.0));
        self.node(NodeKind::Let(variable), [value, body])
    }

    /// `let rec`: functions that see each other. For any other cycle of definitions, or for names
    /// that are assigned, [`bind`](Self::bind) a [`placeholder`](Self::placeholder) first and then [`assign`](Self::assign).
    pub fn bind_recursive(&mut self, functions: &[(Variable, Expr)], body: Expr) -> Expr {
        let variables = self.list(functions.iter().map(|binding| binding.0.0));
        self.node(
            NodeKind::LetRec(variables),
            functions.iter().map(|binding| binding.1).chain([body]),
        )
    }

    /// `first; second`
    pub fn sequence(&mut self, first: Expr, second: Expr) -> Expr {
        self.node(NodeKind::Sequence, [first, second])
    }

    /// A prefix operator of Fun.
    pub fn unary(&mut self, op: UnaryOp, operand: Expr) -> Expr {
        self.node(NodeKind::Unary(op), [operand])
    }

    /// An infix operator of Fun, on 64-bit integers that do not wrap. For other arithmetic, put the
    /// operands in a [`sequence`](Self::sequence) that ends in an [`opaque`](Self::opaque) datum.
    pub fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        self.node(NodeKind::Binary(op), [left, right])
    }

    fn symbol(&mut self, name: &str) -> Symbol {
        self.symbols.get(name).copied().unwrap_or_else(|| {
            self.tree.names.push(name.into());
            *self.symbols.entry(name.into()).or_insert(Symbol::at(self.tree.names.len() - 1))
        })
    }

    fn refuse(&mut self, mistake: Diagnostic) {
        self.mistake.get_or_insert(mistake);
    }

    /// The index in `handle`, which must be from this builder. If it is not, `finish` fails before it
    /// uses any index.
    fn own(&mut self, handle: Handle) -> u32 {
        if handle.builder != self.id {
            let message = "an expression, variable, pattern, constructor, kind or file is from another builder";
            self.refuse(Diagnostic::new(message, "make all parts of a program with one builder"));
        }
        handle.index
    }

    fn add<T>(&mut self, pool: fn(&mut Self) -> &mut Vec<T>, item: T) -> Handle {
        let index = pool(self).len();
        if index < MOST_PARTS {
            pool(self).push(item);
        } else if self.mistake.is_none() {
            let limit = grouped(MOST_PARTS as u64);
            let message = format!("the program has more parts than the limit of {limit}");
            self.refuse(Diagnostic::limit(message, "split it into smaller programs"));
        }
        Handle { builder: self.id, index: index as u32 }
    }

    fn list(&mut self, handles: impl IntoIterator<Item = Handle>) -> List {
        let mut indices = smallvec::SmallVec::<[_; 4]>::new();
        for handle in handles {
            indices.push(self.own(handle));
        }
        List::append(&mut self.lists, if self.mistake.is_none() { &indices } else { &[] })
    }

    fn node(&mut self, kind: NodeKind, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let (parts, note) = (self.list(parts.into_iter().map(|part| part.0)), self.fresh_note());
        Expr(self.add(|b| &mut b.nodes, Node { kind, parts, note }))
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder").field("expressions", &self.nodes.len()).finish_non_exhaustive()
    }
}
