//! A program cut off or damaged anywhere gets an error or a meaning, and never a panic.

use crate::Style;
use crate::generator::generate;

#[test]
fn damaged_programs_get_placed_errors() {
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(6), 0);
    for seed in 0..1500 {
        let text = generate(seed % 50, Style::Shadowing)
            + " assert calls(^3) <= {id, fn ia} under kcfa(1)+sign;";
        let (from, cut) = (rng.usize(..text.len()), [1, 9, text.len()][rng.usize(..3)]);
        let text = format!("{}{}", &text[..from], text.get(from + cut..).unwrap_or_default());
        let Err(error) = cfa::parse(&text).and_then(|program| program.check()) else { continue };
        let first = &error.diagnostics()[0];
        assert!(text.get(first.range().unwrap()).is_some() && !first.help().is_empty(), "{text}");
        refused += 1;
    }
    assert!(refused > 1000, "{refused}");
}
