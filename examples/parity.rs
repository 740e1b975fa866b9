//! A data domain of your own: even and odd.

use std::fmt;

use cfa::{Analysis, Arithmetic, Booleans, Comparison, Domain, fun};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IsOdd(bool);

impl fmt::Display for IsOdd {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.0 { "odd" } else { "even" })
    }
}

struct Parity;

impl Domain for Parity {
    type Int = IsOdd;

    fn name(&self) -> &str {
        "parity"
    }

    fn constant(&self, value: i64) -> IsOdd {
        IsOdd(value % 2 != 0)
    }

    fn arithmetic(&self, op: Arithmetic, left: &IsOdd, right: &IsOdd) -> Vec<IsOdd> {
        match op {
            Arithmetic::Add | Arithmetic::Subtract => vec![IsOdd(left.0 != right.0)],
            Arithmetic::Multiply => vec![IsOdd(left.0 && right.0)],
            _ => self.every_integer(),
        }
    }

    fn compare(&self, op: Comparison, left: &IsOdd, right: &IsOdd) -> Booleans {
        match op {
            Comparison::Equal if left != right => false.into(),
            Comparison::NotEqual if left != right => true.into(),
            _ => Booleans::BOTH,
        }
    }

    fn every_integer(&self) -> Vec<IsOdd> {
        vec![IsOdd(false), IsOdd(true)]
    }
}

fn main() -> Result<(), cfa::Error> {
    let program = fun! { (fun up n => if n == 101 then false else n > 200 || up (n + 2)) 0 };
    let solution = program.analyze(&Analysis::kcfa(1).with_domain(Parity))?;
    println!("{solution}\n{}", solution.why("n", "even")?);
    assert_eq!(solution.variable("n")?.names(), ["even"]);
    assert_eq!(solution.result().names(), ["true"]);
    Ok(())
}
