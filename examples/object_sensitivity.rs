//! Object sensitivity: a method runs in the context of the call that made its object.

use cfa::contexts::{Callee, Selector, Sites};
use cfa::{Analysis, Point, fun};

/// An object is a group of closures over the same variables, and its constructor is a plain function.
struct ByObject;

impl Selector for ByObject {
    fn name(&self) -> String {
        "by object".into()
    }

    fn at_call(&self, _caller: Sites, call: Point) -> Sites {
        Sites::default().then(call)
    }

    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        if callee.captures() { callee.made_in() } else { chosen }
    }
}

fn main() -> Result<(), cfa::Error> {
    let program = fun! {
        let button = fn action => { click = fn _ => action };
            press = fn b => b.click 0;
            save = fn s => s;
            quit = fn q => q
        in (press (button quit); press (button save))
    };

    // Both objects meet at the one call of `click`, so one call site cannot tell them apart.
    assert_eq!(program.analyze(&Analysis::mcfa(1))?.result().names(), ["save", "quit"]);

    let solution = program.analyze(&Analysis::selecting(ByObject))?;
    assert_eq!(solution.result().names(), ["save"]);
    println!("under {}, the result is {}", solution.analysis(), solution.result());
    Ok(())
}
