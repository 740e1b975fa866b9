//! How flow types read, and what they cost.

use cfa::{ErrorKind, parse};

/// Each line is a definition, ` : `, and its type.
#[track_caller]
fn check(lines: &str) {
    let rows: Vec<_> = lines.lines().filter_map(|line| line.trim().split_once(" : ")).collect();
    let definitions: String = rows.iter().map(|row| format!("let {} in\n", row.0)).collect();
    let types = parse(&format!("{definitions}0")).unwrap().types().unwrap();
    for (definition, expected) in rows {
        let name = definition.trim_start_matches("rec ").split(' ').next().unwrap();
        assert_eq!(types.variable(name).unwrap(), expected, "{definition}");
    }
}

#[test]
fn functions_read_as_in_ml() {
    check(
        "id x = x : 'a -{id}-> 'a
         inc n = n + 1 : int -{inc}-> int
         dec n = if n == 0 then n else n - 1 : int -{dec}-> int
         pick b = if b then inc else dec : bool -{pick}-> (int -{inc, dec}-> int)
         twice f t = f (f t) : ('a -> 'a) -{twice}-> ('a -{fn t}-> 'a)
         compose (f, g) c = f (g c) : ('a -> 'b, 'c -> 'a) -{compose}-> ('c -{fn c}-> 'b)
         first (a, b) = a : ('a, 'b) -{first}-> 'a
         both = (id 1, id true) : int * bool
         plus_two = twice inc : int -{fn t}-> int",
    );
}

#[test]
fn a_list_is_shown_as_a_list() {
    check(
        "map = fun go (f, l) => case l of [] => [] | x :: r => f x :: go (f, r) : ('a -> 'b, 'a list) -{map}-> 'b list
         rec fold (f, a, l) = case l of [] => a | x :: r => fold (f, f (a, x), r) : (('a, 'b) -> 'a, 'a, 'b list) -{fold}-> 'a
         head l = case l of x :: _ => x : 'a list -{head}-> 'a
         cons (x, l) = x :: l : ('a, 'b) -{cons}-> ('b | 'a list)
         keep (c, l) = if c then l else [] : (bool, 'a) -{keep}-> ('a | [])
         none = [] : 'a list
         rows = [[1], [2, 3]] : int list list
         signs = map (fn n => n < 0, [1, 2]) : bool list
         total = fold (fn (a, b) => a + b, 0, [1, 2]) : int
         pair = 1 :: true : Cons(int, bool)",
    );
}

#[test]
fn records_and_cells() {
    check(
        "swap p = let (a, b) = p in (b, a) : ('a * 'b) -{swap}-> ('b * 'a)
         get o = case o of Some(v) => v | _ => 0 : (Some('a) | _) -{get}-> ('a | int)
         rec size t = case t of Leaf => 1 | Node(l, r) => size l + size r : ((Leaf | Node('a, 'a)) as 'a) -{size}-> int
         new x = ref x : 'a -{new}-> 'a ref
         set (r, v) = r := v : ('a ref, 'a) -{set}-> 'a
         bump r = r := deref r + 1 : int ref -{bump}-> int
         flag r = r := deref r > 0 : ref(read int, write bool) -{flag}-> bool
         mixed = new 0 : (int | bool) ref
         stored = set (mixed, true) : bool
         nothing = () : unit",
    );
}

#[test]
fn no_program_is_refused() {
    check(
        "self x = x x : ('a & ('a -> 'b)) -{self}-> 'b
         eat = fun again n => again : ('a -{eat}-> 'b) as 'b
         either c = if c then 1 else true : bool -{either}-> (int | bool)
         wrong = 1 2 : 'a
         outside = ? self : ?",
    );
}

#[test]
fn a_local_name_shows_the_inputs_around_it() {
    let text = "let f x = let y = if true then x else 1 in y; g = f true in g";
    let types = parse(text).unwrap().types().unwrap();
    assert_eq!(
        types.to_string(),
        "f : 'a -{f}-> ('a | int)\ny : 'a | int\ng : int | bool\nresult : int | bool\n"
    );
    assert!(types.variable("x").unwrap_err().to_string().contains("not bound by a `let`"));
}

fn chain(first: &str, link: fn(usize) -> String, n: usize) -> cfa::Program {
    let links: String = (0..n).map(|i| format!("; f{} = {}", i + 1, link(i))).collect();
    parse(&format!("let f0 = {first}{links} in f{n} (fn z => z)")).unwrap()
}

#[test]
fn steps_grow_with_the_number_of_definitions() {
    let links: [fn(usize) -> String; 3] = [
        |i| format!("fn x => f{i} (f{i} x)"),
        |i| format!("fun go x => if true then f{i} (go x) else f{i} x"),
        |i| format!("fn x => let g = fn y => f{i} (f{i} y) in g (g x)"),
    ];
    for (link, n) in links.into_iter().flat_map(|link| [(link, 80), (link, 800)]) {
        let types = chain("fn x => x", link, n).types_with_budget(1000 * n as u64).unwrap();
        assert_eq!(types.result_functions().names(), ["fn z"]);
    }
}

/// `part` for each number below `n`, which replaces its `#`.
fn numbered(part: &str, n: usize, separator: &str) -> String {
    (0..n).map(|i| part.replace('#', &i.to_string())).collect::<Vec<_>>().join(separator)
}

#[test]
fn steps_grow_with_the_arms_of_a_case() {
    for (keyword, arm, call) in [
        ("let", "C#(y) => y", "f C#(#)"),
        ("let", "C#(y) => D#(y)", "case f C#(#) of D#(z) => z | _ => 0"),
        ("let rec", "C#(y) => y", "f C#(#)"),
        ("let rec", "C#(y) => f y", "f C#(Z)"),
        ("let rec", "C#(y) => C#(f y)", "f C#(Z)"),
    ] {
        for n in [100, 1000] {
            let (arms, calls) = (numbered(arm, n, " | "), numbered(&format!("({call})"), n, "; "));
            let text = format!("{keyword} f = fn x => case x of {arms} | Z => 0 in {calls}; 0");
            let types = parse(&text).unwrap().types_with_budget(1000 * n as u64);
            assert_eq!(types.expect(arm).result(), "int");
        }
    }
}

#[test]
fn a_case_of_many_arms_is_typed_as_one_of_few() {
    for n in [2, 20] {
        let (input, output) = (numbered("C#('a)", n, " | "), numbered("C#('b)", n, " | "));
        let (arms, copies) =
            (numbered("C#(y) => y", n, " | "), numbered("C#(y) => C#(g y)", n, " | "));
        check(&format!(
            "f x = case x of {arms} : ({input}) -{{f}}-> 'a
             one = f C1(true) : bool
             stuck = f Other(1) : 'a
             unknown = f ? : ?
             around z = f z : ({input}) -{{around}}-> 'a
             inner u = let h = fn v => f u in h 0 : ({input}) -{{inner}}-> 'a
             rec g w = case w of {copies} : (({input}) as 'a) -{{g}}-> (({output}) as 'b)"
        ));
    }
}

#[test]
fn a_type_that_is_too_large_is_a_limit() {
    let doubling = |n| chain("fn x => (x, x)", |i| format!("fn x => f{i} (f{i} x)"), n);
    // As a tree, it has 2 to the power of 256 leaves.
    assert!(doubling(8).types().unwrap().result().len() < 10_000);
    let error = doubling(40).types_with_budget(1_000_000).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}

#[test]
fn long_and_deep_types() {
    let list = format!("let f = fn () => [{}0] in f ()", "0, ".repeat(20_000));
    assert_eq!(parse(&list).unwrap().types().unwrap().result(), "int list");
    let curried = parse(&format!("{}0", "fn x => ".repeat(3000))).unwrap().types().unwrap();
    assert_eq!(curried.result().matches("->").count(), 3000);
}
