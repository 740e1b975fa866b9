//! `import`, through a loader and in the macro.

use std::io;
use std::path::Path;

use cfa::source::FunFile;
use cfa::{Analysis, Error, ErrorKind, Program};

/// The first file is the entry.
fn parse(files: &[(&str, &str)]) -> Result<Program, Error> {
    let loader = |path: &Path| {
        let is_it = |name: &str| Path::new(name).file_name() == path.file_name();
        let found = files.iter().find(|file| is_it(file.0)).ok_or(io::ErrorKind::NotFound)?;
        Ok(found.1.into())
    };
    FunFile::new(files[0].0).with_loader(&loader).parse()
}

fn value(files: &[(&str, &str)]) -> String {
    parse(files).unwrap().eval().unwrap().to_string()
}

#[test]
fn an_import_is_its_bindings_written_in_place() {
    let library = "let unused = fn a => helper a; one = 1 in fun twice f x = f (f x) in
        let rec even n = n == 0 || odd (n - 1) and spare n = even n and odd n = n != 0 && even (n - 1)
        in let (p, q) = (one, 2) in this is ) left out assert nonsense";
    let imported = parse(&[("main", r#"import "lib" in even (p + q)"#), ("lib", library)]).unwrap();
    let written = "let one = 1 in
        let rec even n = n == 0 || odd (n - 1) and odd n = n != 0 && even (n - 1)
        in let (p, q) = (one, 2) in even (p + q)";
    let written = cfa::parse(written).unwrap();
    assert_eq!(imported.to_string(), written.to_string());
    assert_eq!(imported.constraints(), written.constraints());
    assert!(imported.variables().eq(written.variables()));
}

#[test]
fn an_import_extends_as_a_let_does_even_if_it_binds_nothing() {
    let main = r#"let r = ref 0 in (r := import "lib" in 1; 2); deref r"#;
    assert_eq!(value(&[("main", main), ("lib", "let f x = x in")]), "2");
    assert_eq!(
        cfa::parse(r#"let import = fn s => s; y = import "a" in y"#).unwrap().eval().unwrap(),
        "a"
    );
}

#[test]
fn positions_and_chains_are_in_the_right_file() {
    let program = parse(&[
        ("src/main.fun", "import \"./lib/a.fun\" in\nsame (fn y => y)"),
        ("a.fun", "import \"../../b.fun\" in\nlet same x = id x in"),
        ("b.fun", "\nlet id = fn z => z in id"),
    ]);
    let solution = program.unwrap().analyze(&Analysis::zero_cfa()).unwrap();
    let why = solution.why("b.fun:2:18", "2:7").unwrap();
    let places: Vec<_> = why.steps().iter().map(|step| step.position().to_string()).collect();
    assert_eq!(places, ["2:7", "2:1", "src/lib/a.fun:2:17", "src/lib/a.fun:2:14", "b.fun:2:18"]);
}

#[test]
fn a_file_without_state_is_shared_and_one_with_state_is_copied() {
    let main = r#"import "a" in import "b" in (first (), second ())"#;
    let (a, b) = (
        r#"import "c" in let first () = next () in"#,
        r#"import "c" in let second () = next () in"#,
    );
    let with = |c| [("main", main), ("a", a), ("b", b), ("c", c)];
    let shared = parse(&with("let step = 1; next () = step^site in")).unwrap();
    assert_eq!(shared.functions().count(), 3);
    let calling = parse(&with("let constant x = fn () => x^site; next = constant 1 in")).unwrap();
    assert_eq!(calling.functions().count(), 4);
    let making =
        "let counter n = let r = ref n in fn () => r := deref r + 1 in let next = counter 0 in";
    assert_eq!(value(&with(making)), "(1, 1)");
    let ticking =
        r#"let r = ref 0; tick () = r := deref r + 1 in import "lib" in import "lib" in n"#;
    assert_eq!(value(&[("main", ticking), ("lib", "let n = tick () in")]), "2");
    assert_eq!(value(&with("let count = ref 0; next () = count := deref count + 1 in")), "(1, 1)");
    let twice = parse(&with("let count = ref 0; next () = count^site in")).unwrap_err();
    assert!(twice.to_string().contains("since its file is imported twice"), "{twice}");

    // A name that it binds, or that it takes from the importer, has changed in between.
    let shadowed = r#"import "lib" in let f x = 0 in import "lib" in f 7"#;
    assert_eq!(value(&[("main", shadowed), ("lib", "let f x = x in")]), "7");
    let rebound = r#"let k = 1 in import "lib" in let a = f 0; k = 2 in import "lib" in (a, f 0)"#;
    assert_eq!(value(&[("main", rebound), ("lib", "let f x = k in")]), "(1, 2)");
    let apart = r#"((import "lib" in f 1), import "lib" in f 2)"#;
    assert_eq!(value(&[("main", apart), ("lib", "let f x = x in")]), "(1, 2)");
}

#[test]
fn a_tower_of_diamonds_is_read_once() {
    let text = |level: usize| match level {
        60 => "let f60 x = x in".to_owned(),
        _ => format!(
            "import \"{0}\" in import \"{0}\" in let f{level} x = f{0} x in f0 7",
            level + 1
        ),
    };
    let files: Vec<_> = (0..=60).map(|level| (level.to_string(), text(level))).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    assert_eq!(value(&files), "7");
}

#[test]
fn a_mistake_is_placed_in_its_file_and_told_once() {
    let main = ("main", r#"import "a" in f 1"#);
    for (files, expected) in [
        (&[main][..], "1:1: cannot read `a`: no such file"),
        (&[main, ("a", "let f x = y in")], "a:1:11: `y` is not bound"),
        (&[main, ("a", "let f x = x; g y = (y in")], "a:1:23: expected `)`, found `in`"),
        (&[main, ("a", "let f x = x")], "a:1:11: expected `in`, but the text ends"),
        (&[main, ("a", "let f x = x in /*")], "a:1:16: this comment is never closed"),
        (&[main, ("a", "\0\0\0")], "1:1: cannot read `a`: the file is binary"),
        (
            &[main, ("a", r#"import "main" in"#)],
            "a:1:1: this file imports itself\nnote: it gets here by the import at 1:1",
        ),
        (
            &[main, ("a", r#"import "b" in"#), ("b", r#"import "a" in"#)],
            "b:1:1: this file imports itself",
        ),
    ] {
        let error = parse(files).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
        assert_eq!((error.diagnostics().len(), error.kind()), (1, ErrorKind::Input), "{error}");
    }
    assert!(cfa::parse(main.1).unwrap_err().to_string().contains("`cfa::source::FunFile`"));
}

#[test]
fn an_assertion_is_no_mention() {
    for assertion in ["g not in result", "calls(^inner) == {}"] {
        let main = format!("import \"a\" in 1 assert {assertion};");
        let error = parse(&[("main", &main), ("a", "let g x = (x 1)^inner in")])
            .unwrap()
            .check()
            .unwrap_err();
        assert!(
            error.diagnostics()[0].help().starts_with("the imported `g` is left out"),
            "{error}"
        );
    }
}

#[test]
fn every_macro_imports_from_beside_its_text() {
    let tokens = cfa::fun! {
        import "../../examples/programs/lib/lists.fun" in map (fn n => n * 2, [1, 2])
        assert calls(^mapped) == {fn n};
    };
    let text =
        cfa::fun!(r#"import "../../examples/programs/lib/lists.fun" in map (\n. n * 2, [1, 2])"#);
    for program in [tokens, text, cfa::include_fun!("../../examples/programs/importer.fun")] {
        assert_eq!(program.eval().unwrap().to_string(), "[2, 4]");
        let position = program.position(program.label("mapped").unwrap());
        assert_eq!(position.to_string(), "examples/programs/lib/lists.fun:2:66");
    }
}
