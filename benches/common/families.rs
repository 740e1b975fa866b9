//! Families of programs, each of which grows with `n`.

use std::fmt::Write;

use rand_mt::Mt;

pub fn generate(family: &str, n: usize) -> String {
    match family {
        "cubic" => cubic(n),
        "modules" => modules(n),
        "tangle" => tangle(n),
        "stored" => stored(n),
        "lists" => lists(n),
        _ => super::shapes::generate(family, n)
            .unwrap_or_else(|| panic!("there is no family `{family}`")),
    }
}

/// After Heintze and McAllester: every `f` and `b` reaches every call.
fn cubic(n: usize) -> String {
    let mut text = "let fs = fn a => a;\nbs = fn c => c".to_owned();
    for i in 0..n {
        write!(text, ";\nf{i} = fn p{i} => p{i};\nb{i} = fn q{i} => q{i}").unwrap();
        write!(text, ";\nx{i} = b{i} (fs f{i});\ny{i} = (bs b{i}) f{i}").unwrap();
    }
    text + "\nin x0\n"
}

/// Ordinary code: small units with their own combinators, each using the one before.
fn modules(n: usize) -> String {
    let mut text = "let u0 = fn z => z + 1".to_owned();
    for i in 1..=n {
        text += &format!(
            ";\nu{i} = let compose = fn f => fn g => fn x => f (g x); twice = fn f => fn x => f (f x); \
             inc = fn a => a + {i}; dbl = fn a => a * 2; \
             loop = fun go (k, h) => if k <= 0 then h else go (k - 1, twice h) \
             in compose (loop (2, inc)) (if {i} % 2 == 0 then dbl else fn w => u{} w)",
            i - 1
        );
    }
    text + &format!("\nin u{n} 1\n")
}

/// Random higher-order calls between `n` functions: large sets, many cycles.
fn tangle(n: usize) -> String {
    let mut rng = Mt::new_with_key([1]);
    let mut below = |bound: usize| loop {
        let drawn = (rng.next_u32() >> (bound as u32).leading_zeros()) as usize;
        if drawn < bound {
            break drawn;
        }
    };
    let mut text = "let g0 = fn v => v".to_owned();
    for i in 1..n {
        let [a, b, c] = [(); 3].map(|()| below(i));
        let body = match below(6) {
            0 => format!("g{a} v"),
            1 => format!("v g{a}"),
            2 => format!("if true then v else g{a}"),
            3 => format!("g{a} (v g{b})"),
            4 => format!("fn w => g{a} (v w)"),
            _ => "v".to_owned(),
        };
        write!(text, ";\ng{i} = fn v => {body}").unwrap();
        if i % 2 == 1 {
            write!(text, ";\nr{i} = g{c} g{i}").unwrap();
        }
    }
    text + "\nin g0\n"
}

/// `n` functions are stored at `n` sites, and all reach each of `n` cases, which call them.
fn stored(n: usize) -> String {
    let mut text = "let pass = fn v => v".to_owned();
    for i in 0..n {
        write!(text, ";\nb{i} = pass Box(fn p{i} => p{i})").unwrap();
        write!(text, ";\nr{i} = case b{i} of Box(g{i}) => g{i} {i} | other{i} => 0").unwrap();
    }
    text + "\nin r0\n"
}

/// Ordinary list code: small units with their own `map` and `fold`, each using the one before.
fn lists(n: usize) -> String {
    let mut text = "let u0 = fn z => [z]".to_owned();
    for i in 1..=n {
        text += &format!(
            ";\nu{i} = let map = fun go (f, xs) => case xs of [] => [] | x :: r => f x :: go (f, r); \
             fold = fun go (g, a, ys) => case ys of [] => a | y :: r => go (g, g (a, y), r); \
             seen = ref 0; steps = [(1, fn a => a + {i}), (2, fn b => seen := deref seen + b)] \
             in fn start => map (fn w => fold (fn (v, s) => let (k, h) = s in h (v * k), w, steps), \
             case u{} start of first :: _ => [first, start] | _ => [])",
            i - 1
        );
    }
    text + &format!("\nin u{n} 1\n")
}
