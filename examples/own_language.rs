//! 0-CFA for a language other than Fun, from a table built by hand. The program is:
//!
//! ```python
//! def on_click(event): return event
//! def on_key(event): return event
//! def register(callback): button.handler = callback
//! register(on_click)
//! button.handler(on_key)
//! ```

use cfa::{Analysis, Constraint, Solver, TableBuilder};

fn main() -> Result<(), cfa::Error> {
    let mut table = TableBuilder::new();
    let [handler, callback, nothing, click, key, ignored, answer] = [(); 7].map(|()| table.point());

    let mut define = |parameter, returned| {
        let (function, at) = (table.function(&[parameter], returned), table.point());
        table.add(Constraint::Function { function, at });
        at
    };
    let (on_click, on_key, register) =
        (define(click, click), define(key, key), define(callback, nothing));

    table.add(Constraint::Subset { from: callback, to: handler });
    table.add(Constraint::Call { callee: register, arguments: &[on_click], result: ignored });
    table.add(Constraint::Call { callee: handler, arguments: &[on_key], result: answer });

    let solved = Solver::new(&table.build()?, &Analysis::zero_cfa())?.solve()?;
    assert_eq!(solved.functions(handler), solved.functions(on_click));
    assert_eq!(solved.functions(answer), solved.functions(on_key));
    println!("button.handler is on_click, and the last line yields on_key");
    Ok(())
}
