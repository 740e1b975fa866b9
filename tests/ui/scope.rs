fn main() {
    cfa::fun! { fn count => cuont + missing };
    cfa::fun! { fn _ => _ };
    cfa::fun! { fn (a, a) => a };
    cfa::fun! { let rec f x = 1 and f y = 2 in f };
    cfa::fun! { let f = fn n => f n in f };
    cfa::fun! { let rec n = 1 in n };
    cfa::fun! { 1^7 + 2^7 + 3^l + 4^l };
}
