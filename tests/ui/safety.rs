fn main() {
    cfa::fun! {
        let g = fn y => y; call = fn f => (f 1)^s in call g + call 5
        assert monomorphic(^s) under kcfa(1)+const;
        assert safe;
    };
    cfa::fun! { let share = fn n => if n > 0 then 10 / n else 0 in share 0 + share 2  assert safe; };
    cfa::fun! { let add = fn (a, b) => a + b; pair = (1, 2) in add pair  assert safe; };
    cfa::fun! { let flag = ref true in !flag  assert safe under 0cfa+sign; };
    cfa::fun! { case [1, 2] of [] => 0 | [x] => x  assert safe; };
    cfa::fun! { 1  assert safe under 0cfa+path; };
}
