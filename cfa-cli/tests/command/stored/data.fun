let last = ref None; (one, steps) = (1, [fn a => a + 1, fn b => last := Some(b)])
in let rec apply (n, fs) = case fs of [] => () | f :: rest => (f n; apply (n, rest))
in apply (one, steps); case deref last of Some(0) => false | _ => true
