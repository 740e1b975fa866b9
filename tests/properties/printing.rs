//! Printing and parsing undo each other.

use cfa::Analysis;

use crate::{Style, programs};

#[test]
fn printed_programs_parse_back() {
    for program in programs(200, Style::Faulty).chain(programs(20, Style::Unknown)) {
        let (labelled, plain) =
            (program.to_string(), program.expanded(&Analysis::zero_cfa()).unwrap());
        for text in [&labelled, &plain] {
            let again = cfa::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(again.constraints(), program.constraints(), "{text}");
            assert_eq!(again.to_string(), labelled);
        }
    }
}
