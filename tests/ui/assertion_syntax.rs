fn main() {
    cfa::fun! {
        fn x => x

        assert callees(^1) == {};
        assert result < {};
        assert result == fn x;
        assert result == {} under 0cfa+parity;
        assert result == {} under kcfa;
        assert result == {} under fast;
    };
    cfa::fun! { 1 assert result == {} assert result == {}; };
    cfa::fun! { 1 assert result == {}; 2 };
    cfa::fun! { 1 assert values(1) == {}; };
}
