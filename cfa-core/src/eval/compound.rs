//! Records and cells as Rust code sees them.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::raw::{Boxed, Code, Maker};
use super::show::show;
use super::{Object, Raw, Value};
use crate::base::sorting::Sort;
use crate::ir::Constructor;

/// A record, a tuple or a piece of a list. Cloning it is O(1).
///
/// Two are equal if their constructors and their fields are.
///
/// ```
/// use cfa::Value;
///
/// let swap = cfa::fun! { fn p => case p of Pair(a, b) => Pair(b, a) }.eval()?;
/// let swapped = swap.call(Value::record("Pair", [1, 2]))?;
///
/// let pair = swapped.as_record().unwrap();
/// assert_eq!((pair.constructor(), pair.field(0)), ("Pair", Some(2.into())));
/// assert_eq!(swapped, Value::record("Pair", [2, 1]));
/// # Ok::<(), cfa::EvalError>(())
/// ```
#[derive(Clone)]
pub struct Record(pub(super) Rc<Boxed>);

/// A cell, which Rust and Fun both can read and write. It equals only itself and its clones.
///
/// ```
/// let counter = cfa::Value::cell(41);
/// cfa::fun! { fn r => r := deref r + 1 }.eval()?.call(&counter)?;
/// assert_eq!(counter.as_cell().unwrap().get(), 42);
/// # Ok::<(), cfa::EvalError>(())
/// ```
#[derive(Clone)]
pub struct Cell(pub(super) Rc<Boxed>);

fn new_record(constructor: &Rc<String>, fields: impl IntoIterator<Item = Raw>) -> Raw {
    Raw::boxed(Code::Record(constructor.clone(), Maker::UNKNOWN), fields.into_iter().collect())
}

impl Value {
    /// A record. Fun's patterns can match it if the constructor is a capitalised name.
    pub fn record<T: Into<Value>>(constructor: &str, fields: impl IntoIterator<Item = T>) -> Self {
        let fields = fields.into_iter().map(|field| field.into().into_raw());
        Self::from_raw(new_record(&Rc::new(constructor.to_owned()), fields))
    }

    /// A tuple as one value; a Rust tuple passed to [`call`](Self::call) is several arguments.
    pub fn tuple<T: Into<Value>>(fields: impl IntoIterator<Item = T>) -> Self {
        Self::record(Constructor::TUPLE, fields)
    }

    /// A list as one value; a `Vec` passed to [`call`](Self::call) is several arguments.
    ///
    /// ```
    /// use cfa::Value;
    ///
    /// let split = cfa::fun! { fn xs => case xs of x :: rest => (x, rest) }.eval()?;
    /// let [first, rest] = split.call(Value::list(1..=3))?.to_tuple().unwrap();
    /// assert_eq!(first, 1);
    /// assert_eq!(rest.to_list().unwrap(), [2, 3]);
    /// # Ok::<(), cfa::EvalError>(())
    /// ```
    pub fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<_> = items.into_iter().map(|item| item.into().into_raw()).collect();
        let [nil, cons] =
            [Constructor::NIL, Constructor::CONS].map(|name| Rc::new(name.to_owned()));
        let list = items
            .into_iter()
            .rfold(new_record(&nil, []), |tail, head| new_record(&cons, [head, tail]));
        Self::from_raw(list)
    }

    /// A new cell.
    pub fn cell(contents: impl Into<Value>) -> Self {
        Self::from_raw(Raw::cell(contents.into().into_raw()))
    }

    /// The record, if it is one. Tuples and lists are records too.
    pub fn as_record(&self) -> Option<&Record> {
        if let Self::Record(record) = self { Some(record) } else { None }
    }

    /// The cell, if it is one.
    pub fn as_cell(&self) -> Option<&Cell> {
        if let Self::Cell(cell) = self { Some(cell) } else { None }
    }

    /// The fields, if it is a tuple of `N`.
    pub fn to_tuple<const N: usize>(&self) -> Option<[Value; N]> {
        let tuple = self.as_record().filter(|record| record.constructor() == Constructor::TUPLE)?;
        tuple.fields().collect::<Vec<_>>().try_into().ok()
    }

    /// The items, if it is a list that ends in `[]`.
    pub fn to_list(&self) -> Option<Vec<Value>> {
        let list = self.clone().into_raw();
        let conses = std::iter::successors(list.as_cons(), |[_, tail]| tail.as_cons());
        list.is_list().then(|| conses.map(|[head, _]| Self::from_raw(head.clone())).collect())
    }
}

impl Record {
    /// The name of its constructor: `tuple` for a tuple, and `Cons` or `Nil` for a list.
    pub fn constructor(&self) -> &str {
        self.0.constructor().unwrap_or_default()
    }

    /// Its fields, in order.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Value> {
        self.0.captures.iter().cloned().map(Value::from_raw)
    }

    /// A field, counted from 0.
    pub fn field(&self, index: usize) -> Option<Value> {
        self.0.captures.get(index).cloned().map(Value::from_raw)
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        are_equal(&self.0, &other.0)
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        are_equal(&self.0, &other.0)
    }
}

/// The fields of a record in order, or those of an object in the order of their names.
fn sorted_fields(whole: &Boxed) -> Vec<(Option<&str>, &Raw)> {
    let mut fields: Vec<_> =
        (0..).map(|index| whole.field_name(index)).zip(&whole.captures).collect();
    fields.order_by(|field| field.0);
    fields
}

/// Compares two records or objects, without recursion.
fn are_equal(left: &Boxed, right: &Boxed) -> bool {
    let has_fields = |whole: &Boxed| whole.constructor().is_some() || whole.is_object();
    // Parts can be shared so often that comparing each only once matters.
    let (mut pairs, mut compared) = (vec![(left, right)], FxHashSet::default());
    while let Some((left, right)) = pairs.pop() {
        if left.constructor() != right.constructor() || left.captures.len() != right.captures.len()
        {
            return false;
        }
        for ((name, a), (other_name, b)) in
            sorted_fields(left).into_iter().zip(sorted_fields(right))
        {
            match (a, b) {
                _ if name != other_name => return false,
                (Raw::Boxed(a), Raw::Boxed(b)) if has_fields(a) && has_fields(b) => {
                    let is_shared = Rc::strong_count(a) > 1 || Rc::strong_count(b) > 1;
                    let pair = (Rc::as_ptr(a), Rc::as_ptr(b));
                    if pair.0 != pair.1 && (!is_shared || compared.insert(pair)) {
                        pairs.push((a, b));
                    }
                }
                _ if Value::from_raw(a.clone()) != Value::from_raw(b.clone()) => return false,
                _ => {}
            }
        }
    }
    true
}

impl Eq for Object {}

impl Eq for Record {}

impl Cell {
    /// What it holds now.
    pub fn get(&self) -> Value {
        Value::from_raw(self.contents().borrow().clone())
    }

    /// Replaces what it holds.
    pub fn set(&self, value: impl Into<Value>) {
        self.contents().replace(value.into().into_raw());
    }

    fn contents(&self) -> &std::cell::RefCell<Raw> {
        self.0.contents().expect("a cell has contents")
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Cell {}

macro_rules! convert_and_print {
    ($($type:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$type(value)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                show(&Raw::Boxed(self.0.clone()), f)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
convert_and_print!(Record, Object, Cell);
