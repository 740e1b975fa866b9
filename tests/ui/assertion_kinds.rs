fn main() {
    cfa::fun! {
        let apply = fn f => (f 1)^site; g = fn y => y + 1; unused = fn z => (z z)^never
        in (apply g)^top + apply (fn w => w)

        assert calls(^site) >= {g, unused};
        assert values(f) == {g, unused};
        assert values(^top) == {-} under 0cfa+sign;
        assert result == {4} under kcfa(2)+const;
        assert monomorphic(^site);
        assert monomorphic(^never);
        assert unreachable(^site) under kcfa(1);
    };
}
