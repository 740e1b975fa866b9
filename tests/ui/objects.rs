fn main() {
    cfa::fun! { { x = 1, x = 2 } };
    cfa::fun! { { x: 1 } };
    cfa::fun! { fn pair => pair.0 };
    cfa::fun! { let o = { x = 1 } in o.y  assert safe; };
    cfa::fun! { "up"  assert result == {"up"}; };
}
