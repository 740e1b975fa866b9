//! A program cut off or damaged anywhere gets an error or a meaning, and never a panic.

use cfa::textbook::{self, Acceptability, Guess};
use cfa::{Analysis, Site, SiteKind};

use crate::generator::generate;
use crate::{Style, every_analysis, seeds, solve};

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

#[test]
fn damaged_programs_have_a_tree_that_every_question_takes() {
    const PIECES: [&str; 16] = [
        "",
        "(",
        ")",
        "[",
        "let",
        " let rec ",
        " in ",
        ";",
        "|",
        " fn ",
        " fun ",
        "=",
        "^3",
        "@",
        " case ",
        "(*",
    ];
    let (mut rng, analyses) = (fastrand::Rng::with_seed(7), Vec::from_iter(every_analysis()));
    for seed in seeds(250) {
        let mut text = generate(seed % 100, Style::Shadowing);
        for _ in 0..rng.usize(1..4) {
            let from = rng.usize(..=text.len());
            let to = text.len().min(from + [0, 1, 9, 9, text.len()][rng.usize(..5)]);
            text.replace_range(from..to, PIECES[rng.usize(..PIECES.len())]);
        }
        let (program, _) = cfa::parse_tolerant(&text);
        let is_in_tree = |site: Site| {
            site.parent().is_some() || site == program.root() || site.kind() == SiteKind::Escapes
        };
        assert!(program.sites().all(is_in_tree), "{text}");

        let solution = solve(&program, &analyses[rng.usize(..analyses.len())]);
        for value in &solution.result() {
            assert!(solution.explain(program.root().point(), value).unwrap().reaches(), "{text}");
        }
        let least = Guess::from(&solve(&program, "0cfa"));
        assert_eq!(
            textbook::accept(&least, &Analysis::zero_cfa()),
            Ok(Acceptability::Least),
            "{text}"
        );
        assert!(program.types().is_ok() && program.lint(solution.analysis()).is_ok(), "{text}");
        assert!(!format!("{program}{solution}").is_empty());
    }
}
