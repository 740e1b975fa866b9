//! Fun code that stands in another Rust file than its uses. The tests know its lines.

macro_rules! with_prelude {
    ($($program:tt)*) => {
        cfa::fun! {
            let apply = fn f => (f 0)^site; invert = fn n => 1 / n in $($program)*
        }
    };
}

macro_rules! whole_program {
    () => {
        cfa::fun! { 1 / 0 }
    };
}
