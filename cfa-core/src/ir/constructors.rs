//! The parts of the tree that are about data: constructors, records, patterns and arms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{BinderId, ExprId, ExprKind, FieldNames, List, SiteId, Symbol, Tree};
use crate::base::ids::{Id, index_type};
use crate::base::operators::Constant;
use crate::base::position::Span;
use crate::engine::table::{ArmTest, AtomId, CaseId, ConstructorId, Point, RecordId};

index_type! {
    /// A pattern or a part of one, by its place in post-order.
    pub(crate) PatternId
}

index_type! {
    /// A field that is read or written, by its place in [`Data::accessed`].
    pub(crate) FieldId
}

impl FieldId {
    /// The one field of a cell.
    pub const CONTENTS: Self = Self(u32::MAX);
}

/// A name and a number of fields. Users' names are capitalised, so none is `tuple`, `ref` or `object`.
#[derive(Debug)]
pub(crate) struct Constructor {
    pub name: Arc<str>,
    pub arity: usize,
    /// Whether another has the same name.
    pub shares_name: bool,
    /// Whether its fields can be written.
    pub is_mutable: bool,
    pub is_object: bool,
    pub field_names: FieldNames,
}

impl Constructor {
    pub const TUPLE: &str = "tuple";
    pub const CELL: &str = "ref";
    pub const OBJECT: &str = "object";
    pub const NIL: &str = "Nil";
    pub const CONS: &str = "Cons";

    pub fn new(name: &str, arity: usize) -> Self {
        let (name, field_names) = (name.into(), FieldNames::default());
        Self { name, arity, shares_name: false, is_mutable: false, is_object: false, field_names }
    }

    pub fn notation(&self) -> Notation {
        if self.is_object { Notation::Object } else { Notation::of(&self.name, self.arity) }
    }

    pub fn is_cell(&self) -> bool {
        self.notation() == Notation::Cell
    }
}

/// How the records of a constructor are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Nil,
    Cons,
    Tuple,
    Cell,
    Object,
    /// `None`
    Bare,
    /// `Pair(a, b)`
    Named,
}

impl Notation {
    pub fn of(name: &str, arity: usize) -> Self {
        match (name, arity) {
            (Constructor::NIL, 0) => Self::Nil,
            (Constructor::CONS, 2) => Self::Cons,
            (Constructor::CELL, 1) => Self::Cell,
            (Constructor::TUPLE, _) => Self::Tuple,
            (_, 0) => Self::Bare,
            _ => Self::Named,
        }
    }
}

/// An expression that makes a record or a cell.
#[derive(Debug)]
pub(crate) struct Allocation {
    pub expr: ExprId,
    pub constructor: ConstructorId,
    pub fields: List,
    /// The index in [`Data::sets`] of its first field.
    pub first_set: u32,
    /// Whether it is the rest of a list in brackets, and so lacks its `[` in the text.
    pub is_tail: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PatternKind {
    Wildcard,
    Variable(BinderId),
    Literal(Constant),
    Atom(AtomId),
    Record { constructor: ConstructorId, parts: List },
}

impl PatternKind {
    /// Whether it matches every value.
    pub fn is_irrefutable(self) -> bool {
        matches!(self, Self::Wildcard | Self::Variable(_))
    }
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
    /// The pattern that it is a part of.
    pub parent: Option<PatternId>,
    /// Whether it has a variable in it.
    pub binds: bool,
    /// Its place in [`Data::sets`], if it has one.
    pub set: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct CaseArm {
    /// Patterns are stored in post-order, so the parts of [`Self::pattern`] are those from this one up
    /// to it.
    pub innermost: PatternId,
    pub pattern: PatternId,
    pub body: ExprId,
    pub test: ArmTest,
}

impl CaseArm {
    /// Its pattern and all inside it, each before its parts.
    pub fn patterns(&self) -> impl DoubleEndedIterator<Item = PatternId> + use<> {
        PatternId::range(self.innermost.index()..self.pattern.index() + 1).rev()
    }
}

#[derive(Debug)]
pub(crate) struct Case {
    pub scrutinee: ExprId,
    pub arms: Vec<CaseArm>,
    /// Whether it is written `let p = e in e`.
    pub is_let: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Data {
    pub constructors: Vec<Constructor>,
    /// The constructor of cells, if the program makes, reads or writes any.
    pub cell: Option<ConstructorId>,
    /// The constructor of tables, if the program has any.
    pub table: Option<ConstructorId>,
    /// The constructor for each list of the names of fields.
    pub objects: FxHashMap<Box<[Symbol]>, ConstructorId>,
    /// The constructor and the index of each [`FieldId`].
    pub accessed: Vec<(ConstructorId, u32)>,
    /// In post-order, as are the cases.
    pub records: Vec<Allocation>,
    pub cases: Vec<Case>,
    pub patterns: Vec<Pattern>,
    pub pattern_parts: Vec<PatternId>,
    /// What the points after the variables stand for: every field, some patterns, and what escapes.
    pub sets: Vec<SiteId>,
}

impl Tree {
    pub fn record(&self, record: RecordId) -> &Allocation {
        &self.data.records[record.index()]
    }

    pub fn as_record(&self, expr: ExprId) -> Option<RecordId> {
        if let ExprKind::Record(record) = self.expr(expr).kind { Some(record) } else { None }
    }

    pub fn record_ids(&self) -> impl DoubleEndedIterator<Item = RecordId> + use<> {
        RecordId::range(0..self.data.records.len())
    }

    pub fn constructor(&self, constructor: ConstructorId) -> &Constructor {
        &self.data.constructors[constructor.index()]
    }

    pub fn constructor_of(&self, record: RecordId) -> &Constructor {
        self.constructor(self.record(record).constructor)
    }

    /// Its constructor and its index.
    pub fn field(&self, field: FieldId) -> (ConstructorId, u32) {
        let contents = || (self.data.cell.expect("it is declared wherever cells are used"), 0);
        self.data.accessed.get(field.index()).copied().unwrap_or_else(contents)
    }

    pub fn table_constructor(&self) -> ConstructorId {
        self.data.table.expect("it is declared wherever tables are used")
    }

    /// Adds a record that the next expression makes.
    pub(crate) fn add_record(&mut self, constructor: ConstructorId, fields: &[ExprId]) -> RecordId {
        let (expr, fields) =
            (ExprId::at(self.exprs.len()), List::append(&mut self.arguments, fields));
        let data = &mut self.data;
        let (record, first_set) = (RecordId::at(data.records.len()), data.sets.len() as u32);
        data.sets.extend((0..fields.len as usize).map(|index| SiteId::Field(record, index)));
        data.records.push(Allocation { expr, constructor, fields, first_set, is_tail: false });
        record
    }

    pub fn arms(&self, case: CaseId) -> &[CaseArm] {
        &self.data.cases[case.index()].arms
    }

    pub fn pattern(&self, pattern: PatternId) -> &Pattern {
        &self.data.patterns[pattern.index()]
    }

    pub fn pattern_parts(&self, parts: List) -> &[PatternId] {
        parts.items(&self.data.pattern_parts)
    }

    /// The variables of an arm's pattern, in source order.
    pub fn arm_binders(&self, arm: &CaseArm) -> impl Iterator<Item = BinderId> + use<'_> {
        arm.patterns().rev().filter_map(|pattern| match self.pattern(pattern).kind {
            PatternKind::Variable(binder) => Some(binder),
            _ => None,
        })
    }

    /// F(l, index + 1)
    pub fn field_point(&self, record: RecordId, index: usize) -> Point {
        self.set_point(self.record(record).first_set + index as u32)
    }

    pub fn field_points(&self, record: RecordId) -> impl Iterator<Item = Point> + use<'_> {
        (0..self.record(record).fields.len as usize)
            .map(move |index| self.field_point(record, index))
    }

    /// The point that gets the values which `pattern` is matched with, if it has one.
    pub fn pattern_point(&self, pattern: PatternId) -> Option<Point> {
        match *self.pattern(pattern) {
            Pattern { kind: PatternKind::Variable(binder), .. } => Some(self.binder_point(binder)),
            Pattern { set, .. } => set.map(|set| self.set_point(set)),
        }
    }

    fn set_point(&self, set: u32) -> Point {
        Point::at(self.exprs.len() + self.binders.len() + set as usize)
    }
}
