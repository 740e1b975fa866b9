fn main() {
    cfa::fun! {
        let pass = fn x => x; double = fn n => n * 2; negate = fn b => !b
        in if pass negate false then (pass double 10)^site else 0

        assert calls(^site) <= {double};
        assert monomorphic(^site);
    };
    cfa::fun! {
        if 1 > 0 then 1 else 2^dead

        assert unreachable(^dead);
    };
}
