//! Random programs that run. They are typed, so that they do not get stuck, and they share a few
//! polymorphic combinators, which is where analyses differ.

mod data;
mod objects;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Every name is bound once, and has no digit in it.
    Distinct,
    /// Names are bound again and again.
    Shadowing,
    /// As `Shadowing`, and now and then something is of the wrong type.
    Faulty,
    /// As `Shadowing`, and now and then something is `?`, or passed to that.
    Unknown,
    /// As `Shadowing`, and the result is a list of some of the definitions.
    Exporting,
    /// As `Faulty`, with cells but no records.
    WithoutRecords,
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    String,
    Object(Vec<(&'static str, Type)>),
    Function(Vec<Type>, Box<Type>),
    Tuple(Vec<Type>),
    Option(Box<Type>),
    List(Box<Type>),
    Cell(Box<Type>),
}

/// Each with a use that takes an expression of any type, `$`, and has that type.
const COMBINATORS: [(&str, &str); 20] = [
    ("id = fn ia => ia", "id $"),
    ("wrap = fn wa => id wa", "wrap $"),
    ("make = fn ma => fn mb => ma", "make $ 0"),
    ("force = fn fa => fa 0", "force (make $)"),
    ("pick = fn (pa, pb) => pa", "pick ($, id)"),
    ("relay = fn (ra, rb) => pick (rb, ra)", "relay (true, $)"),
    ("later = fn la => force la", "later (make $)"),
    ("second = fn (sa, sb) => sb", "second (make, $)"),
    (
        "both = fn ba => fn bk => bk (fn bc => ba, fn bd => ba)",
        "second (later (both id second), later (both $ pick))",
    ),
    ("outer = fn oa => let inner = fn ob => fn oc => oa in inner 1", "outer $ false"),
    ("twice = fn ta => fn tb => ta (ta tb)", "twice id $"),
    ("delay = fun dg (dn, dv) => if dn <= 0 then dv else dg (dn - 1, dv)", "delay (2, $)"),
    ("head = fn ha => case ha of hb :: _ => hb", "head [$]"),
    ("left = fn ea => let (eb, _) = ea in eb", "left (($, 0))"),
    ("single = fn na => [na]", "head (single $)"),
    ("cell = fn ca => ref ca", "deref (cell $)"),
    ("put = fn (ua, ub) => (ua := ub; deref ua)", "put (cell 0, $)"),
    ("thunk = fn ka => fn () => ka", "thunk $ ()"),
    ("get = fn ga => ga.item", "get { other = id, item = $ }"),
    ("route = fn (qa, qb) => if qa == \"id\" then qb else (fn qc => qc) qb", "route (\"id\", $)"),
];

struct Generator {
    rng: Rng,
    style: Style,
    scope: Vec<(String, Option<Type>)>,
    names: usize,
}

pub fn generate(seed: u64, style: Style) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), style, scope: vec![], names: 0 };
    let mut bindings: Vec<_> =
        generator.combinators().iter().map(|(binding, _)| (*binding).to_owned()).collect();
    for _ in 0..generator.rng.usize(1..6) {
        let kind = generator.kind(2);
        let value = generator.expression(&kind, 3);
        bindings.push(format!("{} = {value}", generator.bind(Some(kind))));
    }
    let kind = generator.kind(1);
    let mut result = generator.expression(&kind, 4);
    if style == Style::Exporting {
        let names = bindings.iter().filter_map(|binding| binding.split(' ').next());
        let exported = names.filter(|name| name.starts_with('v') || generator.rng.u32(..5) == 0);
        result = format!("[{result}, {}]", exported.collect::<Vec<_>>().join(", "));
    }
    format!("let {}\nin {result}", bindings.join(";\n"))
}

impl Generator {
    fn combinators(&self) -> &'static [(&'static str, &'static str)] {
        &COMBINATORS[..if self.style == Style::WithoutRecords { 12 } else { COMBINATORS.len() }]
    }

    fn kind(&mut self, depth: u32) -> Type {
        match self.rng.u32(..if depth == 0 { 4 } else { 17 }) {
            10..13 | 15.. if self.style == Style::WithoutRecords => Type::Bool,
            0..3 => Type::Int,
            3 => Type::Bool,
            4..7 => Type::Function(vec![Type::Int], Type::Int.into()),
            10 => Type::Tuple(
                (0..[0, 2, 2, 3][self.rng.usize(..4)]).map(|_| self.kind(depth - 1)).collect(),
            ),
            11 => Type::Option(self.kind(depth - 1).into()),
            12 => Type::List(self.kind(depth - 1).into()),
            13 => Type::Cell(self.kind(depth - 1).into()),
            14 => Type::String,
            15.. => {
                let first = self.kind(depth - 1);
                self.object_type(first)
            }
            roll => {
                let parameters = (0..1 + roll / 9).map(|_| self.kind(depth - 1)).collect();
                Type::Function(parameters, self.kind(depth - 1).into())
            }
        }
    }

    /// A variable without a type is never used, since calling it might not end.
    fn bind(&mut self, kind: Option<Type>) -> String {
        self.names += 1;
        let number = if self.style == Style::Distinct { self.names } else { self.names % 7 };
        let letters = number
            .to_string()
            .bytes()
            .map(|digit| char::from(digit - b'0' + b'a'))
            .collect::<String>();
        let name = format!("v{letters}");
        self.scope.push((name.clone(), kind));
        name
    }

    fn variables(&self) -> Vec<(String, Type)> {
        let visible = |&(index, (name, _)): &(usize, &(String, _))| {
            self.scope[index + 1..].iter().all(|later| later.0 != *name)
        };
        let variables = self.scope.iter().enumerate().filter(visible);
        variables.filter_map(|(_, (name, kind))| Some((name.clone(), kind.clone()?))).collect()
    }

    fn expression(&mut self, kind: &Type, depth: u32) -> String {
        if matches!(self.style, Style::Faulty | Style::WithoutRecords) && self.rng.u32(..25) == 0 {
            let wrong = self.kind(1);
            return self.literal(&wrong, depth);
        }
        if self.style == Style::Unknown && self.rng.u32(..25) == 0 {
            let passed = self.kind(1);
            return match self.rng.bool() {
                true => format!("(? {})", self.expression(&passed, depth)),
                false => "?".to_owned(),
            };
        }
        let outer = self.scope.len();
        let text = match if depth == 0 { 0 } else { self.rng.u32(..27) } {
            0..3 => {
                let fitting: Vec<_> =
                    self.variables().into_iter().filter(|x| x.1 == *kind).collect();
                match self.rng.choice(fitting) {
                    Some((name, _)) => return name,
                    None => self.literal(kind, depth),
                }
            }
            3..6 => self.literal(kind, depth),
            6..11 => {
                let combinators = self.combinators();
                let usage = combinators[self.rng.usize(..combinators.len())].1;
                usage.replace('$', &self.expression(kind, depth - 1))
            }
            11..15 => self.call(kind, depth - 1),
            15..17 => {
                let [condition, then, otherwise] =
                    [&Type::Bool, kind, kind].map(|kind| self.expression(kind, depth - 1));
                format!("if {condition} then {then} else {otherwise}")
            }
            17..19 => {
                let bound = self.kind(1);
                let value = self.literal(&bound, depth);
                format!(
                    "let {} = {value} in {}",
                    self.bind(Some(bound)),
                    self.expression(kind, depth - 1)
                )
            }
            19 => self.recursion(kind, depth - 1),
            20..23 if self.style != Style::WithoutRecords => self.case(kind, depth - 1),
            25.. if self.style != Style::WithoutRecords => self.selection(kind, depth - 1),
            _ => self.effect(kind, depth - 1),
        };
        self.scope.truncate(outer);
        format!("({text})")
    }

    fn literal(&mut self, kind: &Type, depth: u32) -> String {
        let (outer, below) = (self.scope.len(), depth.saturating_sub(1));
        let operation = |this: &mut Self, operands: &Type, operators: &[&str]| {
            let operator = operators[this.rng.usize(..operators.len())];
            format!(
                "{} {operator} {}",
                this.expression(operands, below),
                this.expression(operands, below)
            )
        };
        let text = match (kind, if depth == 0 { 0 } else { self.rng.u32(..8) }) {
            (Type::Int, 0..3) if self.style == Style::Faulty && self.rng.u32(..8) == 0 => {
                [i64::MIN, i64::MAX][self.rng.usize(..2)].to_string()
            }
            (Type::Int, 0..3) => self.rng.i64(-3..9).to_string(),
            (Type::Int, 3) => format!("-{}", self.expression(kind, below)),
            (Type::Int, _) => operation(self, kind, &["+", "+", "-", "-", "*", "*", "/", "%"]),
            (Type::Bool, 0..2) => self.rng.bool().to_string(),
            (Type::Bool, 2) => format!("!{}", self.expression(kind, below)),
            (Type::Bool, 3..5) => operation(self, kind, &["&&", "||", "&&", "||", "==", "!="]),
            (Type::Bool, 5) => operation(self, &Type::String, &["==", "!="]),
            (Type::String, 0..6) => self.string(),
            (Type::String, _) => operation(self, kind, &["++"]),
            (Type::Object(fields), _) => self.object(fields, below),
            (Type::Bool, _) => operation(self, &Type::Int, &["<", "<=", ">", ">=", "==", "!="]),
            (Type::Function(parameters, result), _) => {
                let names: Vec<_> = parameters.iter().map(|x| self.bind(Some(x.clone()))).collect();
                format!("fn ({}) => {}", names.join(", "), self.expression(result, below))
            }
            _ => self.record(kind, depth),
        };
        self.scope.truncate(outer);
        format!("({text})")
    }

    /// Mostly of a function that is in scope, so that functions get several callers.
    fn call(&mut self, kind: &Type, depth: u32) -> String {
        let fitting = self.variables().into_iter().filter_map(|(name, function)| match function {
            Type::Function(parameters, result) if *result == *kind => Some((name, parameters)),
            _ => None,
        });
        let known = self.rng.choice(fitting.collect::<Vec<_>>()).filter(|_| self.rng.u32(..4) > 0);
        let (callee, parameters) = known.unwrap_or_else(|| {
            let parameters: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.kind(1)).collect();
            let function = Type::Function(parameters.clone(), kind.clone().into());
            (self.expression(&function, depth), parameters)
        });
        let arguments: Vec<_> = parameters.iter().map(|x| self.expression(x, depth)).collect();
        format!("{callee} ({})", arguments.join(", "))
    }

    /// Two functions that call each other a few times.
    fn recursion(&mut self, kind: &Type, depth: u32) -> String {
        let start = self.expression(kind, depth);
        // Names that nothing shadows, since they are used after other parts are made.
        let [ping, pong, m, n, last] = [(); 5].map(|()| {
            let style = std::mem::replace(&mut self.style, Style::Distinct);
            let name = format!("r{}", self.bind(None));
            self.style = style;
            self.scope.pop();
            name
        });
        let carried = self.bind(Some(kind.clone()));
        let step = self.expression(kind, depth);
        let onward = if self.rng.bool() { "id " } else { "" };
        format!(
            "let rec {ping} = fn ({m}, {carried}) => if {m} < 1 then {carried} else {pong} ({m} - 1, {step}) \
             and {pong} = fn ({n}, {last}) => {onward}({ping} ({n}, {last})) in {ping} (2, {start})"
        )
    }
}

#[test]
fn most_programs_run_to_the_end() {
    let ending = (0..200)
        .filter(|&seed| cfa::parse(&generate(seed, Style::Shadowing)).unwrap().eval().is_ok());
    assert!(ending.count() > 160);
}
