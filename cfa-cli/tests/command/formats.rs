//! The formats of `cfa analyze`.

use serde_json::{Value, json};

use crate::{FALSE_ALARM, IDENTITY, assert_has, output, run_with};

const AWKWARD: &str = r"let a_b = \x'. x' % 2 == 0 && true in a_b (* </script> *) 1";

#[test]
fn json_has_every_point() {
    let expected = json!({
        "format": 1, "analysis": "0cfa",
        "cache": { "1": ["fn@4"], "2": ["fn@2"], "3": [], "4": ["fn@4"], "5": ["fn@4"] },
        "env": { "x": ["fn@4"], "y": [] },
        "calls": { "5": ["fn@2"] },
        "functions": { "fn@2": { "name": "fn x", "position": "1:2" }, "fn@4": { "name": "fn y", "position": "1:14" } },
        "unreachable": [],
    });
    assert_eq!(output("analyze - --format json", IDENTITY).parse::<Value>().unwrap(), expected);
    assert_eq!(output("analyze - --format json", "1").parse::<Value>().unwrap()["env"], json!({}));
}

#[test]
fn json_by_context() {
    let solution: Value =
        output("analyze - -a uniform(1) --format json --contexts", FALSE_ALARM).parse().unwrap();
    assert_eq!(solution["env_by_context"]["x"], json!({ "[5]": ["fn@2"], "[8]": ["fn@7"] }));
    assert_eq!(solution["unreachable"], json!([6]));
}

const DATA: &str = "let r = ref [] in r := [fn x => x]; case deref r of [f] => f | _ => 0";

#[test]
fn json_has_the_fields_and_is_accepted_back() {
    let text = output("analyze - --format json --contexts", DATA);
    let solution: Value = text.parse().unwrap();
    let fields = json!({ "Nil@1": [], "ref@2": [["Nil@1", "Cons@7"]], "Nil@6": [], "Cons@7": [["fn@5"], ["Nil@6"]] });
    assert_eq!(solution["fields"], fields);
    assert_eq!(solution["fields_by_context"]["Cons@7"][0], json!({ "[]": ["fn@5"] }));

    let accept = |guess: &str| run_with("accept p.fun -", &[("p.fun", DATA.as_bytes())], guess);
    assert_eq!(accept(&text).stdout, "acceptable, and least\n");
    assert_has(
        &accept(&text.replace(r#"[["fn@5"], "#, "[[], ")).stdout,
        &["[record]", "C(5) ⊆ F(7,1)"],
    );
    assert_has(
        &accept(r#"{"fields": {"Cons@7": [[]]}}"#).stderr,
        &["the number of sets is 1, not 2"],
    );
}

#[test]
fn every_view_shows_fields() {
    assert_has(&output("analyze -", DATA), &["F(2,1)", "{Nil^1, Cons^7}"]);
    assert_has(&output("analyze - --format summary", DATA), &["records: 4"]);
    assert_has(&output("analyze - --format latex", DATA), &[r"\widehat{\mathsf{F}}(7,2)"]);
    let flows = output("analyze - --format dot --graph constraints", DATA);
    // The store, the `deref`, and the pattern.
    assert_eq!((flows.matches("shape=tab").count(), flows.matches("dashed").count()), (3, 3));
    assert_has(&output("trace -", DATA), &["gains {fn x} by {Cons^7} ⊆ C(10) ⇒ F(7,1) ⊆ r(f)"]);
    assert_has(&output("constraints -", DATA), &["C(7) ⊆ C(3).ref.1", "C(10).Cons.1 ⊆ r(f)"]);
}

#[test]
fn a_large_set_is_cut_short_in_the_table() {
    let uses = (0..30).map(|i| format!(" (id (fn p{i} => p{i}))")).collect::<String>();
    let table = output("analyze -", &format!("let id = fn x => x in id{uses}"));
    assert_has(&table, &["fn p7, … 22 more}"]);
    assert!(table.lines().all(|line| line.chars().count() < 140));
}

#[test]
fn dot_draws_calls_and_flows() {
    assert_has(&output("analyze - --format dot", FALSE_ALARM), &["top -> fn2", "top -> fn7"]);
    let flows = output("analyze - --format dot --graph constraints", IDENTITY);
    assert_eq!((flows.matches("->").count(), flows.matches("dashed").count()), (4, 2));
}

#[test]
fn text_stays_text() {
    assert_has(&output("analyze - --format dot", AWKWARD), &[r"\\x'. x' % 2 == 0 &amp;&amp; true"]);
    let latex = output("analyze - --format latex", AWKWARD);
    assert_has(
        &latex,
        &[r"{\char92}x'. x' {\char37} 2 == 0 {\char38}{\char38} true", r"a{\char95}b"],
    );
    assert_eq!(output("analyze - --format html", AWKWARD).matches("</script>").count(), 2);
}

#[test]
fn output_is_the_same_each_time() {
    for format in ["table", "json", "summary", "dot", "latex", "html"] {
        let arguments = format!("analyze - -a 1cfa+sign --format {format}");
        assert_eq!(output(&arguments, FALSE_ALARM), output(&arguments, FALSE_ALARM));
    }
}

#[cfg(unix)]
#[test]
fn a_large_output_is_announced_before_it_is_written() {
    let warning = |format: &str, functions: usize| {
        let uses: String = (0..functions).map(|n| format!("id (fn x{n} => 0); ")).collect();
        let line = format!("\"$0\" analyze - --format {format} | head -c 1");
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_cfa")]);
        let ran = shell.write_stdin(format!("let id = fn x => x in {uses}0")).output().unwrap();
        String::from_utf8(ran.stderr).unwrap()
    };
    assert_has(
        &warning("latex", 1000),
        &["warning: this writes 2,00", "roughly 44 MB", "--format calls"],
    );
    assert_has(&warning("json", 1000), &["roughly 26 MB"]);
    assert_eq!(warning("latex", 100), "");
}
