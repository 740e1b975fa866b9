//! Any bytes as a guess, under each domain.

#![no_main]

#[path = "../../cfa-cli/src/guess.rs"]
mod guess;

use cfa_core::internal::{MAX_BYTES, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(json) = decode(bytes, MAX_BYTES) else { return };
    let program = include_str!("../../cfa-cli/tests/command/stored/format1.fun");
    let program = cfa_core::parse(program).unwrap();
    for name in ["0cfa", "0cfa+origin", "0cfa+sign", "0cfa+const"] {
        let analysis = name.parse().unwrap();
        match guess::read(&json, &program, &analysis) {
            Ok(guess) => drop(cfa_core::textbook::accept(&guess, &analysis).unwrap()),
            Err(mistake) => assert!(!mistake.message.is_empty() && !mistake.help.is_empty()),
        }
    }
});
