// Each use of a let-bound function gets its own instance of the function's type.
let inc = fn n => n + 1;
    dec = fn m => m - 1;
    pick = fn b => if b then inc else dec;
    twice = fn f => fn x => f (f x);
    map = fun go (g, items) => case items of [] => [] | item :: rest => g item :: go (g, rest);
    self = fn s => s s;
    signs = map (fn k => k < 0, [1, 2])
in map (pick, signs)
