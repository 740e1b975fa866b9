fn main() {
    cfa::fun!("let x' = 1 in\n  x' + y'");
    cfa::fun!("(λx. x) (λy. y)  assert result == {};");
    cfa::include_fun!("mistake.fun");
    cfa::include_fun!("missing.fun");
    cfa::include_fun!("empty.fun");
    cfa::include_fun!(mistake);
}
