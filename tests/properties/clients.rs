//! Whatever Rust does with a program's result, `+open` has predicted it.

use std::cell::RefCell;
use std::rc::Rc;

use cfa::{EvalError, Limits, Observed, Value};
use fastrand::Rng;

use crate::soundness::check_run;
use crate::{Style, every_analysis, programs, solve};

/// Uses all that it gets hold of, at random.
#[derive(Clone)]
pub struct Client(Rc<RefCell<Memory>>);

struct Memory {
    rng: Rng,
    known: Vec<Value>,
    moves_left: u32,
}

impl Client {
    /// Makes some hundred moves, and passes over the errors that they cause, which it lists.
    pub fn drive(seed: u64, result: Value) -> Vec<EvalError> {
        let other = cfa::fun! { (fn f => f 1, fn (g, x) => g (g x), Some(ref 2)) }.program();
        let stranger = other.observe(Limits::default()).outcome().unwrap().clone();
        let memory = Memory { rng: Rng::with_seed(seed), known: vec![], moves_left: 600 };
        let client = Self(Rc::new(RefCell::new(memory)));
        client.learn([stranger, result]);
        let errors = (0..300).filter_map(|_| client.act().err()).collect();
        // Its closures refer to it.
        client.0.borrow_mut().known.clear();
        errors
    }

    fn roll(&self, sides: usize) -> usize {
        self.0.borrow_mut().rng.usize(..sides)
    }

    fn learn(&self, values: impl IntoIterator<Item = Value>) {
        for value in values {
            match &value {
                Value::Record(record) => self.learn(record.fields()),
                Value::Object(object) => object.fields().for_each(|field| self.learn([field.1])),
                Value::Int(_) | Value::Bool(_) => continue,
                _ => {}
            }
            self.0.borrow_mut().known.push(value);
        }
    }

    fn recall(&self) -> Value {
        let count = self.0.borrow().known.len();
        let index = self.roll(count);
        self.0.borrow().known[index].clone()
    }

    fn invent(&self) -> Value {
        match self.roll(16) {
            0..4 => Value::Int(self.roll(7) as i64 - 2),
            4 => Value::Bool(self.roll(2) == 0),
            5 => Value::list([self.invent()]),
            6 => Value::cell(self.invent()),
            7..10 => self.closure::<1>(),
            10 => self.closure::<2>(),
            11 => ["up", "other"][self.roll(2)].into(),
            12 => Value::object([("p", self.invent()), ("item", self.recall())]),
            _ => self.recall(),
        }
    }

    fn closure<const N: usize>(&self) -> Value {
        let client = self.clone();
        Value::function(move |arguments: [Value; N]| {
            client.learn(arguments);
            match client.roll(8) {
                0 => Err(EvalError::custom("refused")),
                1 => client.act(),
                _ => Ok(client.act().unwrap_or_else(|_| client.invent())),
            }
        })
    }

    fn act(&self) -> Result<Value, EvalError> {
        let moves_left = self.0.borrow().moves_left;
        self.0.borrow_mut().moves_left = moves_left.saturating_sub(1);
        let result = match self.recall() {
            _ if moves_left == 0 => Value::Int(0),
            Value::Cell(cell) => {
                let before = cell.get();
                cell.set(self.invent());
                before
            }
            Value::Record(_) => self.invent(),
            function => {
                let call =
                    |arity| function.call((0..arity).map(|_| self.invent()).collect::<Vec<_>>());
                let is_refused = |error: &EvalError| error.label().is_none();
                let fitting =
                    [1, 2].into_iter().map(call).find(|done| !done.as_ref().is_err_and(is_refused));
                fitting.unwrap_or_else(|| call(0))?
            }
        };
        self.learn([result.clone()]);
        Ok(result)
    }
}

#[test]
fn all_that_a_client_causes_is_predicted() {
    let (mut unknown_values, mut unknown_calls) = (0, 0);
    for (program, seed) in programs(60, Style::Exporting).zip(0..) {
        let run = program.observe_with(Limits::default().with_calls(20_000), |result| {
            Client::drive(seed, result.clone());
            Ok(result)
        });
        for analysis in every_analysis().skip(seed as usize % 9).step_by(9) {
            check_run(&run, &solve(&program, &format!("{analysis}+open")));
        }
        for point in program.points() {
            unknown_values += run
                .values(point)
                .filter(|seen| matches!(seen, Observed::Unknown | Observed::UnknownDatum(_)))
                .count();
            unknown_calls += usize::from(run.calls_unknown(point));
        }
    }
    assert!(unknown_values > 500 && unknown_calls > 20, "{unknown_values} {unknown_calls}");
}
