import "lib/lists.fun" in
map (fn n => n * 2, [1, 2])

assert calls(^mapped) == {fn n};
