//! Flow types cover a run, and without data find what `expand` finds. Neither uses the other's code.

use cfa::{AbstractValue, Limits, Value};
use fastrand::Rng;

use crate::{Style, programs, seeds, solve};

/// Programs of functions alone, with no regard for types.
struct Untyped {
    rng: Rng,
    scope: Vec<String>,
    names: usize,
}

impl Untyped {
    fn bind(&mut self) -> String {
        self.names += 1;
        self.scope.push(format!("x{}", self.names));
        format!("x{}", self.names)
    }

    fn variable(&mut self) -> String {
        // The nearer of two, so that most names get used.
        let index = self.rng.usize(..self.scope.len()).max(self.rng.usize(..self.scope.len()));
        self.scope[index].clone()
    }

    fn function(&mut self, depth: u32) -> String {
        let outer = self.scope.len();
        let head = match self.rng.u32(..12) {
            0 => format!("fn ({}, {})", self.bind(), self.bind()),
            1 => format!("fun {} {}", self.bind(), self.bind()),
            _ => format!("fn {}", self.bind()),
        };
        let body = self.expression(depth);
        self.scope.truncate(outer);
        format!("({head} => {body})")
    }

    fn expression(&mut self, depth: u32) -> String {
        let (outer, inner) = (self.scope.len(), depth.saturating_sub(1));
        let text = match self.rng.u32(..if depth == 0 { 1 } else { 20 }) {
            0..4 => self.variable(),
            4..7 => self.function(inner),
            7..11 => format!("{} {}", self.variable(), self.expression(inner)),
            11 => format!("{} {}", self.expression(inner), self.expression(inner)),
            12 => format!("{} ({}, {})", self.variable(), self.expression(inner), self.variable()),
            13 => {
                format!("if true then {} else {}", self.expression(inner), self.expression(inner))
            }
            14 => {
                let (scrutinee, first) = (self.expression(inner), self.variable());
                format!(
                    "case {scrutinee} of 0 => {first} | {} => {}",
                    self.bind(),
                    self.expression(inner)
                )
            }
            15 => {
                let ([f, g], [a, b]) =
                    ([(); 2].map(|()| self.bind()), [(); 2].map(|()| self.function(inner)));
                format!("let rec {f} = {a} and {g} = {b} in {}", self.expression(inner))
            }
            roll => {
                let value = if roll == 16 { self.expression(inner) } else { self.function(inner) };
                format!("let {} = {value} in {}", self.bind(), self.expression(depth))
            }
        };
        self.scope.truncate(outer);
        format!("({text})")
    }

    /// Definitions, uses of them, and one more use as the result.
    fn program(seed: u64) -> String {
        let mut this = Self { rng: Rng::with_seed(seed), scope: Vec::new(), names: 0 };
        let mut text = String::new();
        for _ in 0..4 {
            let function = this.function(seed as u32 % 4);
            text += &format!("let {} = {function} in\n", this.bind());
        }
        let uses = (0..4).map(|_| format!("{} {}", this.variable(), this.function(1)));
        text + &uses.collect::<Vec<_>>().join(";\n")
    }
}

#[test]
fn without_data_the_result_is_that_of_expand() {
    let (mut all, mut finer) = (0, 0);
    for text in seeds(600).map(Untyped::program) {
        let program = cfa::parse(&text).unwrap();
        let types = program.types().unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(*types.result_functions(), solve(&program, "expand").result(), "{text}");
        all += 1;
        finer += usize::from(*types.result_functions() != solve(&program, "0cfa").result());
    }
    assert!(5 * finer > all, "{finer} of {all} are more precise than 0cfa");
}

#[test]
fn the_result_covers_a_run() {
    let untyped = seeds(200).map(|seed| cfa::parse(&Untyped::program(seed)).unwrap());
    let mut covered = 0;
    for program in
        programs(200, Style::Shadowing).chain(programs(100, Style::Faulty)).chain(untyped)
    {
        let types = program.types().unwrap_or_else(|error| panic!("{}\n{error}", program.text()));
        let is_covered = match program.eval_with(Limits::default().with_calls(2000)) {
            Ok(Value::Function(closure)) => {
                covered += 1;
                types.result_functions().contains(&AbstractValue::Function(closure.label()))
            }
            Ok(Value::Int(_)) => types.result().contains("int"),
            Ok(Value::Bool(_)) => types.result().contains("bool"),
            _ => true,
        };
        assert!(is_covered, "{}\n{types}", program.text());
    }
    assert!(covered > 150, "{covered}");
}

#[test]
fn with_data_and_unknown_code_the_result_has_all_that_expand_finds() {
    for program in programs(100, Style::Unknown).chain(programs(100, Style::Faulty)) {
        let (types, result) = (program.types().unwrap(), solve(&program, "expand").result());
        let found = types.result_functions();
        assert!(result.functions().all(|f| found.contains(&f.value())), "{}", program.text());
    }
}
