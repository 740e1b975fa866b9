#[macro_use]
#[path = "prelude/macro.rs"]
mod prelude;

fn main() {
    with_apply! { apply (fn y => y)  assert calls(^site) == {}; };
}
