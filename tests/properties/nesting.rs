//! However deep a function is, and however its closure is laid out, it reads the right variables.

use fastrand::Rng;

struct Nest {
    rng: Rng,
    /// The value of `x0`, `x1` and so on, for those in scope.
    scope: Vec<i64>,
    /// How many variables a body reads at most.
    reads: usize,
}

/// Nested functions that each add up some of the variables around them, and the sum that they give.
pub fn generate(seed: u64) -> (String, i64) {
    let reads = [1, 2, 6][seed as usize % 3];
    Nest { rng: Rng::with_seed(seed), scope: Vec::new(), reads }.body(4 + seed as u32 % 14)
}

impl Nest {
    fn bind(&mut self) -> (String, i64) {
        self.scope.push(self.rng.i64(0..1 << 40));
        (format!("x{}", self.scope.len() - 1), self.scope[self.scope.len() - 1])
    }

    fn body(&mut self, depth: u32) -> (String, i64) {
        let (outer, mut text, mut sum) = (self.scope.len(), String::new(), 0);
        for _ in 0..self.rng.usize(..=self.reads) {
            let (name, value) = self.bind();
            text += &format!("let {name} = {value} in ");
        }
        for _ in 0..self.rng.usize(..=self.reads).min(self.scope.len()) {
            let index = self.rng.usize(..self.scope.len());
            (text, sum) = (format!("{text}x{index} + "), sum + self.scope[index]);
        }
        let (rest, more) = if depth == 0 { ("0".to_owned(), 0) } else { self.call(depth - 1) };
        self.scope.truncate(outer);
        (format!("{text}({rest})"), sum + more)
    }

    fn call(&mut self, depth: u32) -> (String, i64) {
        let (beside, more) = self.body(0);
        let [(x, a), (y, b)] = [self.bind(), self.bind()];
        let (body, sum) = self.body(depth);
        let text = match self.rng.u32(..6) {
            0 => format!("(fn ({x}, {y}) => {body}) ({a}, {b})"),
            1 => format!("let f {x} {y} = {body} in f {a} {b}"),
            2 => format!("let f {x} {y} = {body} in let g = f {a} in f 0 0 * 0 + g {b}"),
            3 => format!("(fn h => h {a} {b}) (fn {x} => fn {y} => {body})"),
            4 => {
                let text = format!("let rec f {x} {y} = {body} and g n = f {a} n + ({beside})");
                return (format!("{text} in g {b}"), sum + more);
            }
            _ => {
                let text = format!("let rec f () = ({beside}) + (fn m => g m) {a} {b}");
                return (format!("{text} and g {x} {y} = {body} in f ()"), sum + more);
            }
        };
        (text, sum)
    }
}

#[test]
fn nested_functions_read_the_right_variables() {
    for (text, sum) in (0..600).map(generate) {
        assert_eq!(cfa::parse(&text).unwrap().eval().unwrap(), sum, "{text}");
    }
}
