macro_rules! with_apply {
    ($($program:tt)*) => {
        cfa::fun! { let apply = fn f => (f 0)^site in $($program)* }
    };
}
