//! Objects at run time, and as Rust code sees them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::Fault;
use super::raw::{Boxed, Code, Maker, take_all, unlikely};
use super::{FieldName, Machine, Raw, Stop, Value};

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
    pub(super) fn field_name(&self, index: usize) -> Option<&str> {
        match &self.code {
            Code::NativeObject(names) => names.get(index).copied(),
            Code::Object(names, _) => names.get(index).map(String::as_str),
            _ => None,
        }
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

    /// The field of this name, if it is an object that has one.
    pub fn named(&self, name: &str) -> Option<&Self> {
        if let Self::Boxed(boxed) = self { boxed.search(name) } else { None }
    }

    /// [`Self::named`], but an object that was made with these very `names` has the field at `index`.
    #[inline(always)]
    pub fn named_in(
        &self,
        name: &str,
        names: &'static &'static [&'static str],
        index: usize,
    ) -> Option<&Self> {
        if let Self::Boxed(boxed) = self
            && let Code::NativeObject(own) = boxed.code
            && std::ptr::eq(own, names)
        {
            return boxed.captures.get(index);
        }
        unlikely();
        self.named(name)
    }

    /// [`Self::named_in`], for the interpreter.
    pub(super) fn named_as(&self, name: &FieldName) -> Option<&Self> {
        match (self, &name.likely) {
            (Self::Boxed(boxed), &Some((_, index)))
                if boxed.field_name(index) == Some(&name.text) =>
            {
                boxed.captures.get(index)
            }
            _ => self.named(&name.text),
        }
    }
}

impl Machine {
    /// `object.name`, given the `field` that was found, if any.
    #[inline(always)]
    pub fn select<'a>(
        &mut self,
        site: u32,
        object: &Raw,
        name: &str,
        field: Option<&'a Raw>,
    ) -> Result<&'a Raw, Stop> {
        field.ok_or_else(|| self.missing_field(site, object, name))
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
