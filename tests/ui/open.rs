fn main() {
    cfa::fun! { fn n => if n > 0 then 1^a else 2  assert unreachable(^a) under 0cfa+sign+open; };
    cfa::fun! { fn f => f 1  assert safe under 0cfa+open; };
}
