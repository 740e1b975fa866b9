import "inner.fun" in
let apply = fn f => (f 1)^site in
