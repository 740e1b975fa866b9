//! A program that keeps functions in lists, tuples and a cell. Its assertions are in its file.

use cfa::{Analysis, include_fun};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = include_fun!("programs/interpreter.fun");
    let [value, steps] = program.eval()?.to_tuple().ok_or("the result is a pair")?;
    println!("the term yields {value} after {steps} operations\n");
    assert_eq!((value.as_int(), steps.as_int()), (Some(42), Some(2)));

    let solution = program.analyze(&Analysis::zero_cfa())?;
    println!("{}\n", solution.why("calls(^arithmetic)", "mul")?);
    println!("{}", solution.why("calls(^trace)", "count")?);
    Ok(())
}
