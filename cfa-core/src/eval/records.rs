//! Records and cells at run time.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::error::Fault;
use super::raw::{Boxed, Code, Maker, take_all};
use super::{Machine, Outcome, Raw, Scalar, Stop};
use crate::base::operators::Constant;

impl Boxed {
    /// The name of its constructor, if it is a record.
    #[inline]
    pub(super) fn constructor(&self) -> Option<&str> {
        match &self.code {
            Code::NativeRecord(name) => Some(name),
            Code::Record(name, _) => Some(name),
            _ => None,
        }
    }

    pub(super) fn maker(&self) -> Maker {
        match self.code {
            Code::Record(_, maker)
            | Code::Object(_, maker)
            | Code::String(_, maker)
            | Code::Cell(_, maker)
            | Code::MadeAt(maker) => maker,
            _ => Maker::UNKNOWN,
        }
    }

    /// What it holds, if it is a cell.
    #[inline]
    pub(super) fn contents(&self) -> Option<&RefCell<Raw>> {
        if let Code::Cell(contents, _) = &self.code { Some(contents) } else { None }
    }
}

impl Raw {
    /// A new record, which takes the values out of `fields`.
    #[inline]
    pub fn record(constructor: &'static &'static str, fields: &mut [Raw]) -> Self {
        Self::boxed(Code::NativeRecord(constructor), take_all(fields))
    }

    /// A new cell.
    pub fn cell(contents: Raw) -> Self {
        Self::cell_of(Maker::UNKNOWN, contents)
    }

    pub(super) fn cell_of(maker: Maker, contents: Raw) -> Self {
        Self::boxed(Code::Cell(RefCell::new(contents).into(), maker), SmallVec::new())
    }

    /// Whether it is a record of this constructor. Programs that meet in a run agree on those by
    /// name and number of fields.
    #[inline]
    pub fn is_record(&self, constructor: &str, fields: usize) -> bool {
        matches!(self, Self::Boxed(boxed)
            if boxed.captures.len() == fields && boxed.constructor() == Some(constructor))
    }

    /// A field of a record, or a capture of a closure, that is known to have it.
    #[inline]
    pub fn field(&self, index: usize) -> &Self {
        &self.captures()[index]
    }

    #[inline]
    fn as_cell(&self) -> Option<&RefCell<Raw>> {
        if let Self::Boxed(boxed) = self { boxed.contents() } else { None }
    }
}

impl Scalar {
    /// Whether the two are the same integer or the same boolean.
    #[inline]
    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            _ => matches!((self, other), (Self::True, Self::True) | (Self::False, Self::False)),
        }
    }

    pub(super) fn constant(value: Constant) -> Self {
        match value {
            Constant::Int(value) => Self::Int(value),
            Constant::Bool(value) => Self::of(value),
        }
    }
}

impl Machine {
    /// `deref cell`
    #[inline]
    pub fn load(&mut self, site: u32, cell: &Raw) -> Outcome {
        Ok(self.contents(site, cell)?.borrow().clone())
    }

    /// `cell := value`
    #[inline]
    pub fn store(&mut self, site: u32, cell: &Raw, value: Raw) -> Outcome {
        self.contents(site, cell)?.replace(value.clone());
        Ok(value)
    }

    #[inline]
    fn contents<'a>(&mut self, site: u32, cell: &'a Raw) -> Result<&'a RefCell<Raw>, Stop> {
        cell.as_cell().ok_or_else(|| self.fail(site, Fault::WrongOperand(cell.unmarked())))
    }

    /// Ends the run at a `case` that has no arm for `value`.
    #[cold]
    pub fn no_match(&mut self, site: u32, value: &Raw) -> Stop {
        self.fail(site, Fault::NoMatch(super::show::excerpt(value)))
    }
}
