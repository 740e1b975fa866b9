//! Families of programs in the shapes that code generators write, which invite quadratic costs.

pub fn generate(family: &str, n: usize) -> Option<String> {
    let each = |part: &dyn Fn(usize) -> String| (0..n).map(part).collect::<String>();
    let handlers = || each(&|i| format!("h{i} = fn a{i} => a{i} + {i};\n"));
    Some(match family {
        // A table for dispatch.
        "switch" => {
            let arms = each(&|i| format!("if c == {i} then h{i} else\n"));
            format!("let {}pick = fn c =>\n{arms}h0;\n_ = pick 1 2 in pick (0 - 1)\n", handlers())
        }
        // The same on constructors, all of which reach each `case`.
        "cases" => {
            let arms = each(&|i| format!("case c of K{i} => h{i} | _ =>\n"));
            let keys = each(&|i| format!("_ = id K{i};\n"));
            format!("let {}id = fn z => z;\n{keys}c = id K0 in\n{arms}h0\n", handlers())
        }
        // One `case` of n arms, and a use of each.
        "arms" => {
            let (arms, uses) =
                (each(&|i| format!("| K{i}(y) => y\n")), each(&|i| format!("get K{i}({i});\n")));
            format!("let get = fn x => case x of\n{arms}in {uses}0\n")
        }
        // n loops over one list of n items.
        "folds" => {
            let items = each(&|i| format!("{i}, "));
            let fold =
                |i| format!("(fun go{i} l => case l of [] => 0 | _ :: r => go{i} r) items;\n");
            format!("let items = [{items}0] in {}0\n", each(&fold))
        }
        // A dispatch on n strings, all of which are sent.
        "messages" => {
            let arms = each(&|i| format!("| \"m{i}\" => h{i}\n"));
            let sends = each(&|i| format!("pick \"m{i}\" {i};\n"));
            format!("let {}pick = fn m => case m of\n{arms}in {sends}0\n", handlers())
        }
        // The same as a chain of comparisons.
        "compared" => {
            let arms = each(&|i| format!("if m == \"m{i}\" then h{i} else\n"));
            let sends = each(&|i| format!("pick \"m{i}\" {i};\n"));
            format!("let {}pick = fn m =>\n{arms}h0 in {sends}0\n", handlers())
        }
        // n objects, each with a field of its own too, all reach each of n reads of both fields.
        "objects" => {
            let made = each(&|i| format!("o{i} = id {{ own{i} = h{i}, run = h{i} }};\n"));
            let reads = each(&|i| format!("o{i}.run {i}; o{i}.own{i} {i};\n"));
            format!("let {}id = fn z => z;\n{made}_ = 0 in {reads}0\n", handlers())
        }
        // One `let rec` of states, each reading a constant of its own.
        "machine" => {
            let state =
                |i| format!("s{i} x = if x <= c{i} - {i} then x else s{} (x - 1)", (i + 1) % n);
            let states = (0..n).map(state).collect::<Vec<_>>().join("\nand ");
            format!("let {}in let rec {states}\nin s0 {n}\n", each(&|i| format!("c{i} = {i};\n")))
        }
        // Straight-line code in continuation-passing style that calls top-level functions.
        "cps" => {
            let functions = each(&|i| format!("g{i} = fn (a{i}, k{i}) => k{i} (a{i} + 1);\n"));
            let calls = each(&|i| format!("g{i} (v{i}, fn v{} =>\n", i + 1));
            format!("let {functions}v0 = 0 in\n{calls}v{n}{}\n", ")".repeat(n))
        }
        // One helper that all functions pass through.
        "helper" => {
            let uses = each(&|i| format!(";\ng{i} = fn a{i} => a{i} + 1; r{i} = id g{i} {i}"));
            format!("let id = fn x => x{uses}\nin r0\n")
        }
        // Functions that each use the one before twice.
        "doubling" => {
            let uses = each(&|i| format!(";\nf{} = fn x => f{i} (f{i} x)", i + 1));
            format!("let f0 = fn x => x{uses}\nin f{n} (fn z => z)\n")
        }
        // One call with many arguments.
        "wide" => {
            let list =
                |prefix| (0..n).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(", ");
            format!("(fn ({}) => p0) ({})\n", list("p"), list(""))
        }
        // Calls, each with a true assertion.
        "asserted" => {
            let calls = each(&|i| format!("g{i} = fn a{i} => a{i}; r{i} = (g{i} 1)^s{i};\n"));
            format!(
                "let {calls}in r0\n{}",
                each(&|i| format!("assert calls(^s{i}) == {{g{i}}};\n"))
            )
        }
        _ => return None,
    })
}
