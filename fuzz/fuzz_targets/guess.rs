//! Any bytes as a guess, under each domain.

#![no_main]

use cfa_core::{Program, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(json) = decode(bytes, Program::MAX_BYTES) else { return };
    let program = include_str!("../../cfa-cli/tests/command/stored/format1.fun");
    let program = cfa_core::parse(program).unwrap();
    for name in ["0cfa", "0cfa+origin", "0cfa+sign", "0cfa+const"] {
        let analysis = name.parse().unwrap();
        match cfa_views::read_guess(&json, &program, &analysis) {
            Ok(guess) => drop(cfa_core::textbook::accept(&guess, &analysis).unwrap()),
            Err(error) => assert!(!error.diagnostics()[0].help().is_empty()),
        }
    }
});
