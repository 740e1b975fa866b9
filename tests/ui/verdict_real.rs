use cfa::fun;

// The README's test.
fn dispatch() {
    let program = fun! {
        let f = fn x => (x 1)^site;
            g = fn y => y + 2;
            h = fn z => z + 3
        in (f g) + (f h)

        assert calls(^site) == {g};      // checked while rustc compiles the test
    };
    assert_eq!(program.eval().unwrap(), 7); // generated Rust code, not an interpreter
}

fn main() {
    dispatch();
}
