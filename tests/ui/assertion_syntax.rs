fn main() {
    cfa::fun! {
        fn x => x

        assert callers(^1) == {};
        assert result < {};
        assert result == fn x;
        assert result == {} under 0cfa+parity;
        assert result == {} under kcfa;
        assert result == {} under fast;
    };
}
