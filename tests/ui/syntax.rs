fn main() {
    const EMPTY: cfa::Compiled = cfa::fun! {};
    let _: Result<cfa::Value, cfa::EvalError> = EMPTY.eval();
    cfa::fun! { let x = 1 };
    cfa::fun! { let x 1 in x };
    cfa::fun! { let in = 1 in 2 };
    cfa::fun! { if true then 1 };
    cfa::fun! { fn => 1 };
    cfa::fun! { fn x 1 };
    cfa::fun! { let a = 1 +; b = * 2 in a + b };
    cfa::fun! { 1 < 2 < 3 };
    cfa::fun! { 1 then 2 };
    cfa::fun! { 99999999999999999999 };
    cfa::fun! { let f = fn r => r := 1; deref r in f };
    cfa::fun! { fn f => f (1, 2)^l };
    cfa::fun! { fn x => x^ };
    cfa::fun! { fn x => { x + 1 } };
    cfa::fun! { 1 (* unclosed ) };
    cfa::fun! { if true 1 else 2 };
    cfa::fun! { let f x = 1 and g y = 2 in f };
    cfa::fun! { 1^0 };
    cfa::fun! { fn f => f !true };
    cfa::fun!("(1 + 2");
    cfa::fun!("1 + 2)");
    cfa::fun!("1 ∧ 2");
}
