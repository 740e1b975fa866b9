//! The grammar of records, lists, `case` and cells, and the spellings of other courses.

use cfa::{Analysis, fun, parse};

/// Both are one program, and what is printed of it reads back as the same.
#[track_caller]
fn same(written: &str, clean: &str) {
    let program = parse(written).unwrap();
    assert_eq!(program.to_string(), parse(clean).unwrap().to_string(), "{written}");
    for text in [program.to_string(), program.expanded(&Analysis::zero_cfa()).unwrap()] {
        assert_eq!(parse(&text).unwrap().constraints(), program.constraints(), "{text}");
    }
}

#[test]
fn precedence() {
    for (written, clean) in [
        (
            "fn r => r := 1; r := true || false; 3",
            "fn r => ((r := 1); ((r := (true || false)); 3))",
        ),
        ("fn r => r := r := 1", "fn r => r := (r := 1)"),
        ("1 + 2 :: 3 :: [] == []", "((1 + 2) :: (3 :: [])) == []"),
        ("[1, 2,]", "Cons(1, Cons(2, Nil))"),
        ("fn r => deref r 1", "fn r => (deref r) 1"),
        ("fn f => f Nil (f 1)", "fn f => (f (Nil)) (f 1)"),
        ("fn f => f Pair(1, 2) 3", "fn f => (f (Pair (1, 2))) 3"),
        ("Some 1 2", "(Some(1)) 2"),
        ("(None) 1", "(None()) 1"),
        ("fn f => f ((1, 2)) (()) ()", "fn f => ((f (((1, 2)))) ((()))) ()"),
        (
            "let a = (1; 2); b = [a; (3; 4)] in a; b",
            "let a = (1; 2) in let b = [a, (3; 4)] in (a; b)",
        ),
        ("let f = fn x => x; g = f in g", "let f = (fn x => x) in let g = f in g"),
        ("if true then 1; 2 else 3; 4", "if true then (1; 2) else (3; 4)"),
        (
            "case 1 of | 1 => case 2 of 2 => 3 | _ => 4",
            "case 1 of 1 => (case 2 of 2 => 3 | _ => 4)",
        ),
        ("case 1 of 1 => fn x => x; 2 | _ => 4", "case 1 of 1 => (fn x => (x; 2)) | _ => 4"),
        (
            "case 1 of 1 => (case 2 of _ => 3) | _ => 4",
            "case 1 of 1 => ((case 2 of _ => 3)) | _ => 4",
        ),
        ("case [] of Some x :: [-1, _] => x", "case [] of Cons(Some(x), -1 :: _ :: Nil) => x"),
        ("case [] of (a :: b) :: c => a", "case [] of Cons(Cons(a, b), c) => a"),
        ("let f () = 1 in f ()", "let f = fn () => 1 in f ()"),
    ] {
        same(written, clean);
    }
}

#[test]
fn a_let_with_a_pattern_is_a_case() {
    let (written, case) =
        ("let (a, [b]) = (1, [2]) in a + b", "case (1, [2]) of (a, [b]) => a + b");
    assert_eq!(parse(written).unwrap().constraints(), parse(case).unwrap().constraints());
    same(
        "let a = 1; (a, b) = (a, 2); (Some c) = a in b",
        "let a = 1 in let (a, b) = (a, 2) in let (Some(c)) = a in b",
    );
}

#[test]
fn labels_follow_the_parts() {
    let labelled = |text| parse(text).unwrap().to_string();
    assert_eq!(labelled("[1, 2]"), "(1^1 :: (2^2 :: []^3)^4)^5");
    assert_eq!(labelled("Some(1)^a :: Some (1)^b"), "(Some(1^1)^2^a :: Some(1^3^b)^4)^5");
    assert_eq!(
        labelled("case ref 1 of x => x := 2"),
        "(case (ref 1^1)^2 of x => (x^3 := 2^4)^5)^6"
    );
}

#[test]
fn spellings_of_other_courses() {
    for (written, clean) in [
        ("pcase Pair(1, 2) of Pair(x, y) => x", "case Pair(1, 2) of Pair(x, y) => x"),
        ("lcase [] of Cons(h, t) => h or 0", "case [] of h :: t => h | [] => 0"),
        ("lcase [] of Cons(h, t) => h or Nil => 0", "case [] of h :: t => h | [] => 0"),
        ("case 1 of C(x) => x or y => y", "case 1 of C(x) => x | y => y"),
        ("match 1 with | C x -> x | _ -> 0", "case 1 of C(x) => x | _ => 0"),
        (
            "lcase [] of Cons(h, t) => lcase t of Cons(a, b) => pcase a of Pair(x, y) => x or 1 or 2",
            "case [] of h :: t => (case t of a :: b => (case a of Pair(x, y) => x) | [] => 1) | [] => 2",
        ),
        ("fun f x y = f in f", "let f = fun f x => fn y => f in f"),
        ("let fun f x = f; g = f in g", "let f = fun f x => f in let g = f in g"),
        (
            "let f (x : 'a list) (y : int, z : [a]) : (int * a) -> () = (x : int) in f",
            "let f x (y, z) = x in f",
        ),
        ("let a = 1; b : int -> int = a in b", "let a = 1 in let b = a in b"),
        ("[True; False] {- a {- nested -} note -}", "[true, false]"),
    ] {
        same(written, clean);
    }
}

#[test]
fn among_rust_tokens() {
    for (tokens, text) in [
        (fun! { fn f => f Nil (f 1) Pair(1, 2) }, "fn f => f [] (f 1) (Pair (1, 2))"),
        (fun! { fn r => r := 1::[2; 3] }, "fn r => r := [1, 2, 3]"),
        (fun! { match 1 with | [] -> True | _::_ -> 2 }, "case 1 of [] => true | _ :: _ => 2"),
        (fun! { fn (x : 'a list) => x }, "fn x => x"),
    ] {
        assert_eq!(tokens.to_string(), parse(text).unwrap().to_string());
    }
    assert_eq!(
        fun! { 0 {- a note -} - 3 assert result == {-3} under 0cfa+const; }.eval().unwrap(),
        -3
    );
    assert_eq!(
        parse("0 - 3 assert result == {-} under 0cfa+sign; {- a note -}").unwrap().check(),
        Ok(1)
    );
}

#[test]
fn words_that_a_program_binds_stay_names() {
    for (text, value, labels) in [
        ("let of = 1; or = 2; with = 3; safe = 4 in of + or + with + safe", 10, 15),
        ("let ref = fn x => x + 1; deref = ref; match = deref in ref (deref (match 0))", 3, 16),
        ("let Pair (a, b) = a - b in Pair(3, 1) + Pair (1, 1)", 2, 14),
        ("(fn True => fn Nil => True - Nil) 5 1", 4, 9),
        ("let rec f x = G(x) and G y = y + 1 in f 1", 2, 12),
        ("let a = 1; in a;;", 1, 3),
    ] {
        let program = parse(text).unwrap();
        assert_eq!(program.eval().unwrap(), value, "{text}");
        let summary = program.analyze(&Analysis::zero_cfa()).unwrap().summary();
        assert_eq!((summary.labels, summary.records), (labels, 0), "{text}");
    }
}

#[test]
fn a_bound_word_is_a_name_only_in_its_scope() {
    for text in [
        "(fn ref => ref) (deref (ref 7))",
        "let ref = ref 7 in deref ref",
        "case (fn Box => Box) Box(7) of Box(x) => x",
        "case 1 of [ref] => ref | _ => deref (ref 7)",
        "let of = 7; f = fn x => x in case f of of 7 => of",
        "let Nil = 7; Cons = 0 in case [Nil] of [x] => x",
    ] {
        assert_eq!(parse(text).unwrap().eval().unwrap(), 7, "{text}");
        same(text, text);
    }
}

#[test]
fn one_mistake_is_one_error_with_its_remedy() {
    for (text, wanted) in [
        ("case (1, 2) of (a, [a]) => a", "1:21: `a` is bound twice in one pattern"),
        ("case [] of Cons h t => h", "several fields as `C(a, b)`"),
        ("case 1 of x if x => 1", "an arm has no guard"),
        ("case 1 of x when x > 0 => 1", "an arm has no guard"),
        ("case [1] of (x:xs) => x", "write `x :: rest`"),
        ("case [1] of x:xs => x", "write `x :: rest`"),
        ("let (x:xs) = [1] in x", "write `x :: rest`"),
        ("case ref 1 of ref x => 1", "1:15: no pattern opens a cell"),
        ("case (1, 2) of (x, y)^l => x", "a pattern takes no label"),
        ("case true of x => x or false", "write `||`"),
        ("let Pair(a, b) = 1 in a", "`let (Pair(...)) = e`"),
        ("let x :: rest = [] in 1", "`let (x :: rest) = e in body`"),
        ("let Foo = 1 in case 1 of Foo => 1", "1:26: `Foo` is a variable here"),
        ("case 1 of x => 1 | _ => x", "1:25: `x` is not bound"),
        ("let (a, b) = (a, 1) in b", "1:15: `a` is not bound"),
        ("fn f => f ref 1", "`f (ref ...)`"),
        ("fn f => f (1, 2)^l", "label the whole call"),
        ("let f = fn r => r := 1; deref r in f", "enclose a sequence as `(a; b)`"),
        ("let f = fn r => r := 1; r := 2 in f", "enclose a sequence as `(a; b)`"),
        ("let rec f r = r := 1; deref r in f", "enclose a sequence as `(a; b)`"),
        ("[1, 2", "1:1: this `[` is never closed"),
        ("1, 2", "`(a, b)`"),
        ("fn (x : ) => x", "1:9: expected a type"),
        ("1 {- open", "end it with `-}`"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(
            error.diagnostics().len() == 1 && error.to_string().contains(wanted),
            "{text}: {error}"
        );
    }
}
