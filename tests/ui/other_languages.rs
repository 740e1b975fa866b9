fn main() {
    cfa::fun! { fun a b -> a };
    cfa::fun! { 1.5 + 0x10 };
    cfa::fun! { |x| x };
    cfa::fun! { let x := 1 in x };
    cfa::fun! { lambda x. x };
    cfa::fun! { let val x = 1 in x };
    cfa::fun! { [1] @ [2] };
}
