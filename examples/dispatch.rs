//! The main job: run a program, assert its call targets at compile time, and ask why.

use cfa::{Analysis, fun};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = fun! {
        let f = fn x => (x 1)^site;
            g = fn y => y + 2;
            h = fn z => z + 3
        in (f g) + (f h)

        assert calls(^site) == {g, h}; // Take `h` out, and this file does not compile.
    };
    println!("{program}\n\nevaluates to {}\n", program.eval()?);

    let solution = program.analyze(&Analysis::zero_cfa())?;
    println!("{solution}\n{}", solution.why("calls(^site)", "h")?);
    Ok(())
}
