use cfa::fun;

fn main() {
    fun! {
        let small = fn a => a; large = fn b => b;
            pick = fn n => if n < 10 then small else large
        in (pick 5 0)^site

        // These two hold: `+const` rules out `large`, and the run calls `small`.
        assert calls(^site) == {small} under auto;
        assert monomorphic(^site) under auto;

        assert calls(^site) == {small, large} under auto;
        assert small not in calls(^site) under auto;
    };
}
