//! Any bytes: decoding, lexing, and the places of mistakes.

#![no_main]

use cfa_core::{Program, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes, Program::MAX_BYTES) else { return };
    let Err(error) = cfa_core::parse(&text) else { return };
    for mistake in error.diagnostics() {
        if let Some((range, position)) = mistake.range().zip(mistake.position()) {
            assert!(text.get(range.clone()).is_some());
            let line = text[..range.start].rsplit('\n').next().unwrap();
            assert_eq!(position.column() as usize, line.chars().count() + 1);
        }
    }
});
