let twice f x = f (f x) in
twice (fn n => n + ) 1
