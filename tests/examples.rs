//! The examples, which carry their own assertions.

#[test]
fn the_examples_run() {
    trybuild::TestCases::new().pass("examples/*.rs");
}
