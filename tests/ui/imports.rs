fn main() {
    cfa::fun! { import "missing.fun" in f 1 };
    cfa::fun! { import "prelude/outer.fun" in broken 1 };
    cfa::fun! { import "prelude/cycle.fun" in 1 };
    cfa::fun! { import "prelude/outer.fun" in 1  assert broken not in result; };
    cfa::fun! {
        import "prelude/outer.fun" in let g = fn y => y in apply g

        assert g not in calls(^site);
        assert callers(g) == {};
    };
}
