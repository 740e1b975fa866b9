//! A program and its solution, as a compiler writer sees them.

use cfa::{Analysis, Function, Program, Site, SiteKind, parse};

const TEXT: &str =
    "let k = 1 in let rec loop (f, n^40) = if n < k then (f n)^exit else loop (f, n - 1)
in loop (fun up x => let y = x + k in fn _ => up y, 3)";

fn names(sites: impl IntoIterator<Item = Site>) -> Vec<String> {
    sites.into_iter().map(|site| site.name()).collect()
}

fn function(program: &Program, name: &str) -> Function {
    program.function_by_id(program.function(name).unwrap())
}

#[test]
fn functions_have_parameters_and_free_variables() {
    let program = parse(TEXT).unwrap();
    let facts = |f: Function| {
        let (parameters, free) = (names(f.parameters()), names(f.free_variables()));
        format!("{f} ^{} {} {parameters:?} {free:?}", f.label(), f.position())
    };
    assert_eq!(
        program.functions().map(facts).collect::<Vec<_>>(),
        [
            r#"loop ^15 1:22 ["f", "n"] ["k", "loop"]"#,
            r#"fn _ ^23 2:39 ["_"] ["up", "y"]"#,
            r#"up ^25 2:10 ["x"] ["k"]"#,
        ]
    );
}

#[test]
fn calls_lead_to_functions_and_back() {
    let program = parse(TEXT).unwrap();
    let solution = program.analyze(&Analysis::kcfa(0)).unwrap();
    let [looping, up, last] = ["loop", "up", "fn _"].map(|name| function(&program, name));
    let call = solution.call(program.label("exit").unwrap()).unwrap();

    assert_eq!(call.position().to_string(), "1:54");
    assert_eq!(call.enclosing_function().as_ref(), Some(&looping));
    assert!(call.targets().functions().eq([up.clone()]));
    assert!(solution.callers(&up).eq([call.site()]));
    let callers: Vec<_> = solution.callers(&looping).map(|site| site.excerpt(10)).collect();
    assert_eq!(callers, ["loop (f, n…", "loop (fun…"]);
    assert!(solution.is_called(&up) && !solution.is_called(&last));
    assert!(!solution.is_reachable(last.body().point()));
    assert_eq!(solution.call(program.variable("k").unwrap()), None);
}

#[test]
fn a_call_with_another_number_of_arguments_is_no_caller() {
    let program = parse("let f = fn (a, b) => a in f 1").unwrap();
    let solution = program.analyze(&Analysis::zero_cfa()).unwrap();
    assert!(!solution.is_called(&function(&program, "f")));
}

#[test]
fn points_labels_and_sites_lead_to_each_other() {
    let program = parse(TEXT).unwrap();
    for site in program.points().map(|point| program.site(point)) {
        let inside = [site.parts(), site.binders()].concat();
        assert!(inside.iter().all(|part| part.parent().as_ref() == Some(&site)), "{site:?}");
        assert!(inside.iter().all(|part| site.range().contains(&part.range().start)), "{site:?}");
        assert_eq!(site.parent().is_none(), site == program.root());
        match site.label() {
            Some(label) => assert_eq!(program.label(label).unwrap(), site.point()),
            None => assert_eq!(site.kind(), SiteKind::Binder),
        }
    }
    let n = program.site(program.label(40).unwrap());
    assert_eq!((n.kind(), n.text(), n.set_name()), (SiteKind::Binder, "n", "r(n)".into()));
    assert_eq!(n.enclosing_function(), Some(function(&program, "loop")));
    assert_ne!(program.root(), parse(TEXT).unwrap().root());
}
