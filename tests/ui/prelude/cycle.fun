import "../prelude/cycle.fun" in
