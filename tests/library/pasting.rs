//! What is printed can be typed back, and what is typed in good faith is understood.

use cfa::{Analysis, Program, SiteKind, decode, parse};

#[test]
fn every_printed_set_is_accepted() {
    let long = "n".repeat(300);
    for text in [
        "(fn x => x) (fn x => x)".to_owned(),
        "let f = fn _ => 1 in let f = fun f f => f in f (fn _ => [f, fn () => ref (f, -3)])"
            .to_owned(),
        format!("let int = fn x => x; {long} = fn y => y in int {long} int 2"),
    ] {
        for name in ["0cfa", "0cfa+origin", "kcfa(1)+const"] {
            let program = parse(&text).unwrap();
            let solution = program.analyze(&name.parse().unwrap()).unwrap();
            for site in program.points().map(|at| program.site(at)) {
                let values = solution.values(site.point());
                let json: Vec<_> = values.iter().map(ToString::to_string).collect();
                let mut claims = vec![format!("{} == {{{}}}", site.set_name(), json.join(", "))];
                claims.extend(
                    (site.kind() != SiteKind::Field).then(|| format!("values({site}) == {values}")),
                );
                for claim in claims {
                    let asserted = format!("{text} assert {claim} under {name};");
                    assert_eq!(
                        parse(&asserted).and_then(|program| program.check()),
                        Ok(1),
                        "{asserted}"
                    );
                }
                assert_eq!(program.parse_set_name(&site.set_name()), Ok(site.point()));
                for value in &values {
                    let why = solution.why(&site.set_name(), &program.value_name(value)).unwrap();
                    assert!(!why.steps().is_empty(), "{why}");
                }
            }
        }
    }
}

#[test]
fn names_have_no_first_ordinal() {
    let program = parse("(fn x => x) (fn x => x)").unwrap();
    let targets = program.analyze(&Analysis::zero_cfa()).unwrap().calls(5).unwrap();
    assert_eq!((targets.to_string(), targets.names()), ("{fn x#1}".into(), vec!["fn x".into()]));
    assert_eq!(program.variables().map(|x| x.0).collect::<Vec<_>>(), ["x", "x#2"]);
}

#[test]
fn an_analysis_can_be_named_as_in_a_book() {
    for (written, name) in [
        ("0-CFA", "0cfa"),
        ("0CFA+Sign", "0cfa+sign"),
        ("1-cfa", "kcfa(1)"),
        ("k-CFA(2)", "kcfa(2)"),
        ("m-CFA(1)+FLOW", "mcfa(1)+flow"),
        ("CPA", "cpa"),
        ("Expand(F)", "expand(F)"),
    ] {
        assert_eq!(written.parse::<Analysis>().unwrap().to_string(), name);
    }
    assert!("1-".parse::<Analysis>().is_err() && "x-CFA".parse::<Analysis>().is_err());
}

#[test]
fn a_remedy_is_to_the_point() {
    for (text, help) in [
        ("let x = 1 in xᵃ", "write `x^a`"),
        ("let b = 1 in begin b end", "(e; e)"),
        ("let t = 1 in tt", "`true`"),
        ("let f = 1 in y", "bind it first"),
        ("let counter = 1 in count", "did you mean `counter`?"),
        (
            "let add a b = a + b; inc = add 1 in (inc 2)^s assert calls(^s) == {inc};",
            "it holds `fn b`",
        ),
    ] {
        let error = parse(text).and_then(|program| program.check()).unwrap_err();
        assert!(error.diagnostics()[0].help().contains(help), "{error}");
    }
    let table = parse("46").unwrap().analyze(&Analysis::zero_cfa()).unwrap().to_string();
    assert!(table.contains("the result is {}\nintegers and booleans are not tracked"), "{table}");
}

#[test]
fn a_name_is_the_same_composed_and_decomposed() {
    let program = parse("let caf\u{e9} = 7 in cafe\u{301}").unwrap();
    assert_eq!(program.eval().unwrap(), 7);
    assert!(program.variable("cafe\u{301}").is_ok());
}

#[test]
fn utf16_needs_no_mark_whatever_it_starts_with() {
    for comment in
        ["Эта программа возвращает семь".replace(' ', "").repeat(30), "一二三".repeat(300)]
    {
        let text = format!("//{comment}\n7");
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(bytes).collect();
            assert_eq!(decode(&bytes, Program::MAX_BYTES).unwrap(), text);
        }
    }
    assert!(
        decode(b"let x\0 = 10 in x", Program::MAX_BYTES)
            .unwrap_err()
            .to_string()
            .contains("binary")
    );
}

#[test]
fn a_mark_decides_the_encoding() {
    for (bytes, expected) in [
        (&b"\xEF\xBB\xBF1 +\r\n  \xC3\xA9\xE9"[..], "2:4: the byte 0xE9 at offset 12 is not UTF-8"),
        (b"f\0 \0x\0\n", "1:4: the byte 0x0A at offset 6 is not UTF-16"),
        (b"\xFF\xFE1\0\x01\xD8 \0", "1:2: the byte 0x01 at offset 4 is not UTF-16"),
    ] {
        let error = decode(bytes, Program::MAX_BYTES).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_fix_makes_its_assertion_hold() {
    let program = "let id = fn x => x; g = fn y => y in if id true then id g else g";
    for (assertion, fixed) in [
        ("values(x) <= {g} under 0cfa+origin", None),
        (
            "result <= {g} under 0cfa+tags budget 100000",
            Some("result <= {g} under auto budget 100000"),
        ),
        ("safe", Some("safe under mcfa(1)")),
        ("result == {}", Some("result == {g}")),
        ("result <= {id,}", Some("result <= {id, g,}")),
    ] {
        let mut text = format!("{program} assert {assertion};");
        let error = cfa::parse(&text).unwrap().check().unwrap_err();
        let fix = error.diagnostics()[0].fixes().first();
        assert_eq!(fix.is_some(), fixed.is_some(), "{error}");
        let Some((fix, fixed)) = fix.zip(fixed) else { continue };
        text.replace_range(fix.location().range(), fix.replacement());
        assert_eq!(text, format!("{program} assert {fixed};"));
        assert_eq!(cfa::parse(&text).unwrap().check(), Ok(1));
    }
}
