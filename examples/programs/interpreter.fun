// An interpreter that turns each term into a closure, with a table of operators and a trace hook.
let add = fn (a, b) => a + b;
    mul = fn (c, d) => c * d;
    not_found = fn (e, f) => 0;
    operators = [Plus(add), Times(mul)];

    steps = ref 0;
    silent = fn () => 0;
    count = fn () => steps := deref steps + 1;
    hook = ref silent
in
let rec operator (name, table) = case (name, table) of
          (Plus, Plus(op) :: _) => op
        | (Times, Times(op2) :: _) => op2
        | (_, _ :: others) => operator (name, others)
        | (_, []) => not_found
    and lookup (index, values) = case values of
        value :: outer => if index == 0 then value else lookup (index - 1, outer)
    and compile term = case term of
          Num(n) => (fn _ => n)^constant
        | Var(i) => (fn env => lookup (i, env))^variable
        | Op(sign, left, right) =>
            let (run, first, second) = (operator (sign, operators), compile left, compile right)
            in (fn env2 => (deref hook ())^trace; (run ((first env2)^operand, second env2))^arithmetic)^operation
        | Let(bound, body) =>
            let (before, after) = (compile bound, compile body)
            in (fn env3 => after (before env3 :: env3))^binding
        | Print(_) => (fn _ => 0)^printing
in
hook := count;
// let x = 6 in x * (x + 1)
let program = compile Let(Num 6, Op(Times, Var 0, Op(Plus, Var 0, Num 1)))
in ((program [])^start, deref steps)

// Only operators do arithmetic, though they pass through a list and two tuples.
assert calls(^arithmetic) == {add, mul, not_found};
// The hook is what it started as or what was stored in it, and never a compiled term.
assert calls(^trace) == {silent, count};
// 0-CFA cannot tell one compiled term from another...
assert calls(^start) >= {^constant, ^variable, ^operation, ^binding};
// ...but with contexts, the program is known to start at its `Let`, and `Print` to be unused.
assert calls(^start) == {^binding} under mcfa(1)+sign;
assert unreachable(^printing) under 0cfa+sign;
assert calls(^operand) == {^variable} under mcfa(1)+sign;
