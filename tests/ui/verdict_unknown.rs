fn main() {
    cfa::fun! {
        let f = fn x => x; g = fn y => y;
            count = fun down n => if n == 0 then 0 else 1 + down (n - 1)
        in if count 20 == 20 then f else g

        assert result == {f};
    };
}
