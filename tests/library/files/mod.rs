//! Programs of several files.

#[macro_use]
mod prelude;

use cfa::build::Builder;
use cfa::source::SourceFile;
use cfa::{Analysis, Program};

const PRELUDE: &str = "tests/library/files/prelude.rs";

/// `apply(mine)` in the entry file calls `apply` in a library, which calls `mine`.
fn two_files(path: &str) -> Program {
    let mut b = Builder::new("def mine(): é\napply(mine)");
    let library = b.add_file(path, "-- 😀\ndef apply(f): f()");
    let [apply, f, mine] = ["apply", "f", "mine"].map(|name| b.variable(name));
    b.at_in(library, apply, 12..17);
    b.at_in(library, f, 18..19);
    b.at(mine, 4..8);

    let callee = b.read(f);
    let call = b.call(callee, &[]);
    b.at_in(library, call, 22..25);
    let helper = b.function(&[f], call);
    b.at_in(library, helper, 8..25);

    let result = b.opaque();
    let own = b.function(&[], result);
    b.at(own, 0..14);
    let [callee, argument] = [apply, mine].map(|name| b.read(name));
    let call = b.call(callee, &[argument]);
    b.at(call, 15..26);
    let rest = b.hidden(|b| b.bind(mine, own, call));
    let root = b.bind(apply, helper, rest);
    b.finish(root).unwrap()
}

#[test]
fn a_chain_names_each_file_but_the_entry() {
    let solution = two_files("lib/a.lua").analyze(&Analysis::mcfa(1)).unwrap();
    assert_eq!(
        solution.why("calls(lib/a.lua:2:15)", "mine").unwrap().to_string(),
        "under mcfa(1), `mine` gets to calls(lib/a.lua:2:15):
  1:1             made by `def mine(): é`
  1:5             bound to mine
  2:1             read from mine
  2:1             passed to f by the call `apply(mine)`, in context [2:1]
  lib/a.lua:2:15  read from f, in context [2:1]"
    );
}

#[test]
fn a_site_knows_its_file() {
    let program = two_files("lib/a.lua");
    assert!(program.files().map(SourceFile::path).eq([None, Some("lib/a.lua")]));
    let apply = program.functions().find(|function| function.name() == "apply").unwrap();
    let (site, location) = (apply.site(), apply.site().location());
    assert_eq!((location.range(), site.position().path()), (8..25, Some("lib/a.lua")));
    for text in [site.text(), &program.text()[site.range()], &location.file().text()[8..25]] {
        assert_eq!(text, "def apply(f): f()");
    }
}

#[test]
fn a_question_takes_any_path_and_blames_a_wrong_one() {
    for path in ["C:\\a b\\c.lua", "@scope/x@1:2.lua", "7"] {
        let solution = two_files(path).analyze(&Analysis::zero_cfa()).unwrap();
        for value in [format!("{path}:2:1"), format!("apply@{path}:2:1")] {
            assert!(solution.why("calls(2:1)", &value).unwrap().reaches(), "{value}");
        }
    }
    let solution = two_files("lib/a.lua").analyze(&Analysis::zero_cfa()).unwrap();
    let help = |point| solution.why(point, "mine").unwrap_err().diagnostics()[0].help().to_owned();
    assert_eq!(help("calls(lib/b.lua:2:15)"), "did you mean `lib/a.lua`?");
    assert_eq!(help("calls(lib/a.lua:2:14)"), "the nearest is `f()` at lib/a.lua:2:15");
    assert!(solution.why("calls(lib/a.lua:2:16)", "mine").unwrap().reaches());
}

#[test]
fn a_mistake_of_building_is_placed_in_its_file() {
    let mut b = Builder::new("main");
    let (library, x) = (b.add_file("lib.lua", "\n  x"), b.variable("x"));
    let read = b.read(x);
    b.at_in(library, read, 3..4);
    let error = b.finish(read).unwrap_err();
    assert!(error.to_string().starts_with("lib.lua:2:3: the variable `x`"), "{error}");
    assert_eq!(error.diagnostics()[0].range(), Some(3..4));

    let mut b = Builder::new("main");
    let [_, _] = ["lib.lua"; 2].map(|path| b.add_file(path, ""));
    let root = b.opaque();
    assert!(b.finish(root).unwrap_err().to_string().contains("add each file once"));
}

#[test]
fn every_position_leads_back_to_its_expression() {
    let bindings = (0..400).map(|n| format!("é{n} = fn x => x;{}", [" ", "\n", "\n\n  "][n % 3]));
    let text = format!("let {}{}z = 1 in z", bindings.collect::<String>(), " ".repeat(300));
    let programs =
        [cfa::parse(&text).unwrap(), with_prelude! { apply (fn y => y) }.program().clone()];
    for program in programs {
        let solution = program.analyze(&Analysis::zero_cfa()).unwrap();
        for function in program.functions() {
            let position = function.position().to_string();
            assert!(solution.why(&position, &position).unwrap().reaches(), "{position}");
        }
    }
}

#[test]
fn a_macro_in_another_rust_file_is_named() {
    let (program, line) = (with_prelude! { apply (fn y => invert y) }, line!());
    let solution = program.analyze(&Analysis::zero_cfa()).unwrap();
    let why = solution.why("calls(^site)", "fn y").unwrap();
    let positions: Vec<_> = why.steps().iter().map(|step| step.position().to_string()).collect();
    assert_eq!(positions, [format!("{line}:51"), format!("{line}:44"), format!("{PRELUDE}:6:34")]);

    let place =
        |program: cfa::Compiled| program.eval().unwrap_err().position().unwrap().to_string();
    assert_eq!(place(program), format!("{PRELUDE}:6:62"));
    assert_eq!(place(whole_program!()), format!("{PRELUDE}:13:21"));
}

#[cfg(feature = "views")]
#[test]
fn every_view_names_the_file_as_text() {
    use cfa::views::{Calls, Dot, Html, Json, Latex};

    let solution = two_files("<a\"\t%>").analyze(&Analysis::kcfa(1)).unwrap();
    assert_eq!(
        Calls::new(&solution).to_string(),
        "2:1\t<a\"\\t%>:2:1\tapply\n<a\"\\t%>:2:15\t1:1\tmine\n"
    );
    for (view, expected) in [
        (solution.to_string(), r#"<a"\t%>:2:15"#),
        (Json::new(&solution).to_string(), r#""<a\"\\t%>:2:15""#),
        (Dot::calls(&solution).to_string(), r#"apply <a\"\\t%>:2:1"#),
        (Html::new("", &solution).unwrap().to_string(), r#""files":[[26,"\u003ca\"\\t%>"]]"#),
    ] {
        assert!(view.contains(expected), "{expected}");
    }
    assert!(!Latex::new(&solution).with_contexts(true).to_string().contains("t%>"));
}
