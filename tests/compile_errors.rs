//! What rustc shows. `TRYBUILD=overwrite cargo test --test compile_errors` rewrites the `.stderr` files.

#[test]
fn messages_are_as_recorded() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
