//! Files as people save them.

use crate::{assert_has, output, run, run_with};

fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let unbroken = crlf.replace(' ', "\u{a0}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        // Windows-1252 agrees with Unicode on these characters.
        unbroken.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        marked.into(),
        crlf.into(),
        unbroken.into(),
    ]
}

#[test]
fn programs_read_as_the_clean_file_does() {
    for bytes in variants("// café\nlet é = 6\nin é × 7\n") {
        assert_eq!(run_with("run p.fun", &[("p.fun", &bytes)], "").stdout, "42\n", "{bytes:?}");
    }
    for bytes in variants("// café\nlet é = 6\nin é × e\n") {
        assert_has(&run_with("run p.fun", &[("p.fun", &bytes)], "").stderr, &["p.fun:3:8"]);
    }
}

#[test]
fn guesses_read_as_the_clean_file_does() {
    for bytes in variants("{ \"cache\": { \"2\": [\"fn@2\"] },\n  \"env\": { \"é\": [] } }\n") {
        let ran = run_with("accept - g.json", &[("g.json", &bytes)], "fn é => é");
        assert_eq!(ran.stdout, "acceptable, and least\n", "{bytes:?} {}", ran.stderr);
    }
}

#[test]
fn what_is_no_text_is_named() {
    let files: [(_, &[u8]); 2] =
        [("empty.fun", b"\xEF\xBB\xBF\r\n"), ("image.fun", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01")];
    for (name, wanted) in [
        ("empty.fun", "is empty"),
        ("image.fun", "binary"),
        ("missing.fun", "no such file"),
        (".", "directory"),
    ] {
        let ran = run_with(&format!("run {name}"), &files, "");
        assert_eq!(ran.status, 2);
        assert_has(&ran.stderr, &[wanted]);
    }
}

/// The files in `stored` stand for what users have stored. They are never to be written again.
#[test]
fn a_solution_in_format_1_opens() {
    let files: [(_, &[u8]); 2] = [
        ("p.fun", include_bytes!("stored/format1.fun")),
        ("g.json", include_bytes!("stored/format1.json")),
    ];
    assert_eq!(
        run_with("accept p.fun g.json -a 0cfa+sign", &files, "").stdout,
        "acceptable, and least\n"
    );
}

#[test]
fn a_solution_with_fields_opens() {
    let files: [(_, &[u8]); 2] = [
        ("p.fun", include_bytes!("stored/data.fun")),
        ("g.json", include_bytes!("stored/data.json")),
    ];
    assert_eq!(
        run_with("accept p.fun g.json -a 0cfa+sign", &files, "").stdout,
        "acceptable, and least\n"
    );
}

#[test]
fn the_calls_of_a_stored_program_are_as_stored() {
    let files: [(_, &[u8]); 1] = [("p.fun", include_bytes!("stored/data.fun"))];
    assert_eq!(
        run_with("analyze p.fun --format calls", &files, "").stdout,
        include_str!("stored/data.calls")
    );
}

#[test]
fn a_program_and_a_solution_with_strings_objects_and_an_import_open() {
    let files: [(_, &[u8]); 3] = [
        ("p.fun", include_bytes!("stored/named.fun")),
        ("named_library.fun", include_bytes!("stored/named_library.fun")),
        ("g.json", include_bytes!("stored/named.json")),
    ];
    let printed = |arguments| run_with(arguments, &files, "").stdout;
    assert_eq!(printed("run p.fun"), "(3, \"count \\\"up\\\"\")\n");
    assert_eq!(printed("check p.fun"), "p.fun: 2 assertions hold\n");
    assert_eq!(printed("accept p.fun g.json -a 0cfa+tags"), "acceptable, and least\n");
}

#[test]
fn scheme_is_known_by_its_name_or_by_the_option_and_is_never_run() {
    let text = "(define (größe) 1)\r\n(größe) (outside)";
    let utf16: Vec<_> =
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [("a.scm", text.as_bytes()), ("a.SCH", &utf16), ("a.ss", text.as_bytes())]
    {
        let ran = run_with(&format!("analyze {name} --format calls"), &[(name, bytes)], "");
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "2:1\t1:1\tgröße\n2:9\t?\t?\n"));
        assert_has(&ran.stderr, &["warning: taken as unknown code: `outside`", ":2:10"]);
    }
    let compared = output("compare - --language scheme", "((lambda (f) (f)) (lambda () 1))");
    assert!(compared.contains("they agree on every call") && !compared.contains("a run"));
    for command in ["run", "check", "labels", "trace", "refine"] {
        let ran = run(&format!("{command} - --language scheme"), "1");
        assert!(ran.status == 2 && ran.stderr.contains("never run"), "{command}");
    }
    let ran = run("analyze - --language scheme", "(let ((x)) x)");
    assert_eq!(ran.status, 2);
    assert_has(&ran.stderr, &["<stdin>:1:7", "^^^", "help: write `(let ((x e) ...) body ...)`"]);
}

#[cfg(unix)]
#[test]
fn the_imports_of_a_linked_file_start_where_it_really_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    std::fs::create_dir(path("real")).unwrap();
    for (name, text) in [
        ("real/v.fun", "let v = 1 in"),
        ("v.fun", "let v = 2 in"),
        ("real/l.fun", "import \"v.fun\" in"),
    ] {
        std::fs::write(path(name), text).unwrap();
    }
    std::os::unix::fs::symlink("real/l.fun", path("l.fun")).unwrap();
    let ran = crate::command(folder.path())
        .args(["run", "-"])
        .write_stdin("import \"l.fun\" in v")
        .output();
    assert_eq!(ran.unwrap().stdout, b"1\n");
}
