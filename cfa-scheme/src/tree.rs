//! The resolved tree: a few core forms, in which every name has become a variable.
//!
//! It is all that the later stages see of the text. Its nodes live in the arena of the reader.

use std::ops::{Index, IndexMut};

use crate::library::Procedure;
use crate::place::Place;
use crate::read::{Datum, Symbols};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LambdaId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BodyId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordTypeId(pub u32);

/// Something for each variable.
#[derive(Clone)]
pub struct PerVariable<T>(Vec<T>);

pub struct Tree<'a> {
    pub top_level: Body<'a>,
    /// The names of the symbols in quotations.
    pub symbols: Symbols<'a>,
    /// Whether the program may be meant for a Scheme that ignores case.
    pub may_fold_case: bool,
    pub variables: PerVariable<Variable<'a>>,
    pub record_types: Vec<RecordType<'a>>,
    /// The variables that the names of the entry's top level lead to.
    pub visible_to_eval: Vec<VariableId>,
    /// Whether the text shows that a run may pass over items of the top level, or come back to them.
    pub runs_out_of_order: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// Where it is bound, or first assigned if nothing binds it.
    pub place: Option<Place>,
    pub is_assigned: bool,
    /// Whether it is a name of the top level, which need not be defined.
    pub is_global: bool,
    /// What a global means for as long as the program has not defined it.
    pub outer: Option<Outer>,
    /// Whether it is a global that no import, and no unknown form of its top level, may bind.
    pub is_in_no_library: bool,
    /// If the top level defines it several times and nothing assigns it, a variable for each definition.
    pub versions: &'a [VariableId],
    /// Whether a run may pass over its definition.
    pub may_stay_undefined: bool,
}

#[derive(Clone, Copy)]
pub enum Outer {
    BuiltIn(&'static Procedure),
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub form: Form<'a>,
    /// It has none if it only spells out a derived form.
    pub place: Option<Place>,
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    Boolean(bool),
    Quote(&'a Datum<'a>),
    Unspecified,
    /// What stands for a form with a mistake.
    Missing,
    Read(VariableId),
    /// Yields the value.
    Assign(VariableId, &'a Expr<'a>),
    /// The same, as a part of the variable's definition.
    Initialize(VariableId, &'a Expr<'a>),
    Lambda(&'a Lambda<'a>),
    Call(&'a Expr<'a>, &'a [Expr<'a>]),
    /// A call of one of the library's procedures, whatever the program has done to that name.
    Primitive(&'static Procedure, &'a [Expr<'a>]),
    /// The first clause whose test allows it, or else the last expression.
    Cond(&'a [Clause<'a>], &'a Expr<'a>),
    /// The first arm that has the value of the key, or else the last expression.
    Case(&'a Expr<'a>, &'a [Arm<'a>], &'a Expr<'a>),
    /// Any one of them. With none, it never returns.
    Choice(&'a [Expr<'a>]),
    /// Effects, and then the result.
    Sequence(&'a [Expr<'a>], &'a Expr<'a>),
    Let(&'a [(VariableId, Expr<'a>)], &'a Expr<'a>),
    Body(&'a Body<'a>),
    /// Calls the function with the values of the expression.
    Receive(&'a Expr<'a>, &'a Lambda<'a>),
    /// The items of a quasiquoted list, and its tail.
    List(&'a [Element<'a>], &'a Expr<'a>),
    RecordProcedure(&'a RecordProcedure<'a>),
}

pub struct Lambda<'a> {
    pub id: LambdaId,
    /// It has none if it stands for no function of the user's.
    pub name: Option<&'a str>,
    pub parameters: &'a [VariableId],
    /// Whether the last parameter takes a list of the further arguments.
    pub has_rest: bool,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub test: Expr<'a>,
    pub taken: Taken,
    pub then: Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub data: &'a [Datum<'a>],
    pub then: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Taken {
    OnFalse,
    OnTrue,
    /// The same, and this variable gets the value of the test.
    Into(VariableId),
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub value: Expr<'a>,
    pub is_spliced: bool,
}

/// Definitions and expressions. Each definition is in scope throughout.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub id: BodyId,
    pub items: &'a [Item<'a>],
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Evaluate(Expr<'a>),
    Define {
        variable: VariableId,
        value: Expr<'a>,
        place: Place,
    },
    /// Defines a variable that the item before it has initialized.
    Declare(VariableId),
}

pub struct RecordType<'a> {
    pub name: &'a str,
    pub fields: usize,
    pub is_mutable: bool,
    pub is_at_top_level: bool,
}

#[derive(Clone, Copy)]
pub struct RecordProcedure<'a> {
    pub record_type: RecordTypeId,
    pub role: Role<'a>,
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    /// With the field of each argument.
    Make(&'a [usize]),
    Test,
    Get(usize),
    Set(usize),
}

impl<'a> Form<'a> {
    pub fn hidden(self) -> Expr<'a> {
        Expr { form: self, place: None }
    }

    pub fn at(self, place: Place) -> Expr<'a> {
        Expr { form: self, place: Some(place) }
    }

    /// Visits the expressions right inside it, with the bodies of its functions.
    pub fn for_each_child(self, mut visit: impl FnMut(&'a Expr<'a>)) {
        match self {
            Self::Boolean(_)
            | Self::Quote(_)
            | Self::Unspecified
            | Self::Missing
            | Self::Read(_)
            | Self::RecordProcedure(_) => {}
            Self::Assign(_, value) | Self::Initialize(_, value) => visit(value),
            Self::Lambda(lambda) => visit(&lambda.body),
            Self::Primitive(_, parts) | Self::Choice(parts) => parts.iter().for_each(visit),
            Self::Call(one, others) | Self::Sequence(others, one) => {
                others.iter().chain([one]).for_each(visit);
            }
            Self::Cond(clauses, last) => {
                let parts = clauses.iter().flat_map(|clause| [&clause.test, &clause.then]);
                parts.chain([last]).for_each(visit);
            }
            Self::Case(key, arms, last) => {
                arms.iter().map(|arm| &arm.then).chain([key, last]).for_each(visit);
            }
            Self::Let(bindings, body) => {
                bindings.iter().map(|binding| &binding.1).chain([body]).for_each(visit);
            }
            Self::Body(body) => body.items.iter().filter_map(Item::expr).for_each(visit),
            Self::Receive(produced, consumer) => {
                [produced, &consumer.body].into_iter().for_each(visit)
            }
            Self::List(elements, tail) => {
                elements.iter().map(|element| &element.value).chain([tail]).for_each(visit);
            }
        }
    }
}

impl<'a> Item<'a> {
    pub fn expr(&self) -> Option<&Expr<'a>> {
        match self {
            Self::Evaluate(expr) | Self::Define { value: expr, .. } => Some(expr),
            Self::Declare(_) => None,
        }
    }

    pub fn variable(&self) -> Option<VariableId> {
        match *self {
            Self::Define { variable, .. } | Self::Declare(variable) => Some(variable),
            Self::Evaluate(_) => None,
        }
    }
}

impl Lambda<'_> {
    /// The parameters that take one argument each.
    pub fn fixed(&self) -> &[VariableId] {
        &self.parameters[..self.parameters.len() - usize::from(self.has_rest)]
    }
}

impl RecordProcedure<'_> {
    pub fn arity(self) -> usize {
        match self.role {
            Role::Make(filled) => filled.len(),
            Role::Test | Role::Get(_) => 1,
            Role::Set(_) => 2,
        }
    }
}

impl<T> PerVariable<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn push(&mut self, entry: T) -> VariableId {
        self.0.push(entry);
        VariableId(self.0.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = VariableId> + use<T> {
        (0..self.0.len() as u32).map(VariableId)
    }

    pub fn map<U>(&self, entry: impl FnMut(&T) -> U) -> PerVariable<U> {
        PerVariable(self.0.iter().map(entry).collect())
    }
}

impl<T> Index<VariableId> for PerVariable<T> {
    type Output = T;

    fn index(&self, variable: VariableId) -> &T {
        &self.0[variable.0 as usize]
    }
}

impl<T> IndexMut<VariableId> for PerVariable<T> {
    fn index_mut(&mut self, variable: VariableId) -> &mut T {
        &mut self.0[variable.0 as usize]
    }
}
