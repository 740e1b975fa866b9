fn main() {
    let program = cfa::fun! {
        let f = fn x => (x 1)^site;
            g = fn y => y + 2;
            h = fn z => z + 3
        in (f g) + (f h)

        assert calls(^site) == {g};
    };
    assert_eq!(program.eval().unwrap(), 7);
}
