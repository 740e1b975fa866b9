// Lists. A program gets only the functions that it mentions.
let map = fun map (f, xs) => case xs of [] => [] | x :: rest => (f x)^mapped :: map (f, rest);
    fold = fun fold (f, sum, xs) => case xs of [] => sum | x :: rest => fold (f, (f (sum, x))^folded, rest);
    append = fun append (xs, ys) => case xs of [] => ys | x :: rest => x :: append (rest, ys);
    length = fn xs => fold (fn (count, _) => count + 1, 0, xs)
in
