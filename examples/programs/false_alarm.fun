// 0-CFA mixes up the two uses of pass.
let pass = fn x => x;
    double = fn n => n * 2;
    negate = fn b => !b;

    grow = pass double;
    flip = pass negate
in if flip false then (grow 10)^site else 0

assert calls(^site) == {double, negate};
assert calls(^site) == {double} under kcfa(1);
