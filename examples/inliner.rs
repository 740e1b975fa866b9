//! What a compiler could do with a call graph: inline calls, and drop the code of functions.

use cfa::fun;

fn main() -> Result<(), cfa::Error> {
    let program = fun! {
        let scale = 3;
            apply = fn (f, x) => f x;
            triple = fn a => a * scale;
            negate = fn b => 0 - b;
            spare = fn c => negate c
        in apply (triple, 1) + apply (fn d => d + 1, triple 2)
    };
    // With `+open`, a function in the result would count as called.
    let solution = program.analyze(&"reachable+open".parse()?)?;

    let mut inlined = Vec::new();
    for call in solution.call_graph() {
        // Code with free variables would need its closure as well.
        if call.is_monomorphic()
            && let Some(only) = call.targets().functions().next()
            && only.free_variables().is_empty()
        {
            println!("{}: inline {only} at `{}`", call.position(), call.site().text());
            inlined.push(only.name());
        }
    }

    let uncalled: Vec<_> = program.functions().filter(|f| !solution.is_called(f)).collect();
    for function in &uncalled {
        println!("{}: drop {function}, which nothing calls", function.position());
    }

    assert_eq!(inlined, ["apply", "apply"]);
    assert!(uncalled.iter().map(|function| function.name()).eq(["negate", "spare"]));
    Ok(())
}
