//! Objects at run time, and as Rust code sees them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::Fault;
use super::raw::{Boxed, Code, Maker, take_all, unlikely};
use super::{Machine, Raw, Stop, Value};

/// An object: a record whose fields go by name. Cloning it is O(1).
///
/// Two are equal if they have equal fields of the same names, in any order.
///
/// ```
/// use cfa::Value;
///
/// let moved = cfa::fun! { fn p => { x = p.x + 1, y = p.y } }.eval()?;
/// let point = moved.call(Value::object([("y", 5), ("x", 1)]))?;
///
/// assert_eq!(point.field("x"), Some(2.into()));
/// assert_eq!(point.to_string(), "{ x = 2, y = 5 }");
/// assert_eq!(point.as_object().unwrap().fields().len(), 2);
/// # Ok::<(), cfa::EvalError>(())
/// ```
#[derive(Clone)]
pub struct Object(pub(super) Rc<Boxed>);

impl Boxed {
    pub(super) fn is_object(&self) -> bool {
        matches!(self.code, Code::NativeObject(_) | Code::Object(..))
    }

    /// The name of a field, if it is an object that has so many.
    #[inline(always)]
    pub(super) fn field_name(&self, index: usize) -> Option<&str> {
        match &self.code {
            Code::NativeObject(names) => names.get(index).copied(),
            Code::Object(names, _) => names.get(index).map(String::as_str),
            _ => None,
        }
    }

    /// `likely` is the index to try first.
    #[inline(always)]
    fn named(&self, name: &str, likely: usize) -> Option<&Raw> {
        if self.field_name(likely) == Some(name) {
            return self.captures.get(likely);
        }
        unlikely();
        self.search(name)
    }

    fn search(&self, name: &str) -> Option<&Raw> {
        let index = (0..).map_while(|index| self.field_name(index)).position(|own| own == name)?;
        self.captures.get(index)
    }
}

impl Raw {
    /// A new object, which takes the values out of `fields`.
    #[inline]
    pub fn object(names: &'static &'static [&'static str], fields: &mut [Raw]) -> Self {
        Self::boxed(Code::NativeObject(names), take_all(fields))
    }

    /// The field of this name, if it is an object that has one. `likely` is the index to try first.
    #[inline(always)]
    pub fn named(&self, name: &str, likely: usize) -> Option<&Self> {
        if let Self::Boxed(boxed) = self { boxed.named(name, likely) } else { None }
    }
}

impl Machine {
    /// `object.name`
    #[inline(always)]
    pub fn select<'a>(
        &mut self,
        site: u32,
        object: &'a Raw,
        name: &str,
        likely: usize,
    ) -> Result<&'a Raw, Stop> {
        object.named(name, likely).ok_or_else(|| self.missing_field(site, object, name))
    }

    #[cold]
    fn missing_field(&mut self, site: u32, object: &Raw, name: &str) -> Stop {
        let (value, name) = (super::show::excerpt(object), name.to_owned());
        self.fail(site, Fault::MissingField { value, kind: object.unmarked(), name })
    }
}

impl Value {
    /// An object. Of two fields with one name, the later one counts, as in a map.
    pub fn object<N: Into<String>, T: Into<Value>>(
        fields: impl IntoIterator<Item = (N, T)>,
    ) -> Self {
        let (mut names, mut values, mut indices) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (name, value) in fields {
            let index = *indices.entry(name.into()).or_insert_with_key(|name: &String| {
                names.push(name.clone());
                values.push(Raw::default());
                values.len() - 1
            });
            values[index] = value.into().into_raw();
        }
        Self::from_raw(Raw::boxed(Code::Object(names.into(), Maker::UNKNOWN), values.into()))
    }

    /// The object, if it is one.
    pub fn as_object(&self) -> Option<&Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The field of this name, if it is an object that has one.
    pub fn field(&self, name: &str) -> Option<Value> {
        self.as_object()?.field(name)
    }
}

impl Object {
    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<Value> {
        self.0.search(name).cloned().map(Value::from_raw)
    }

    /// Its fields with their names, as they were written.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, Value)> {
        self.0.captures.iter().enumerate().map(|(index, value)| {
            (self.0.field_name(index).unwrap_or_default(), Value::from_raw(value.clone()))
        })
    }
}
