fn main() {
    cfa::fun! {
        let twice = fn x => fn x => (x 1)^site; seven = 7^datum in twice

        assert calls(^sight) == {};
        assert calls(^datum) == {};
        assert calls(^site) == {twise, seven};
        assert values(x) == {};
        assert values(x #2) == {7};
        assert result == {^datum} under 0cfa+sign;
        assert result == {twice} under expand(seven);
        assert result == {twice} under kcfa(1) budget 5;
    };
    cfa::fun! {
        (fn x^4 => x^read) 1^one
    
        assert calls(^5) == {^one} under 0cfa+origin;
        assert result == {^read};
        assert unreachable(^4);
    };
}
