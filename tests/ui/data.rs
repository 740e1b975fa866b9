fn main() {
    cfa::fun! { case (1, 2) of (a, a) => a };
    cfa::fun! { case [] of Cons h t => h };
    cfa::fun! { fn ((a, b)) => a };
    cfa::fun! {
        let handlers = ref [fn a => a] in
        handlers := [fn b => b];
        case deref handlers of first :: _ => (first 1)^site

        assert calls(^site) == {fn a};
    };
}
