//! A function that is written out, as on paper: `fn y => y^3`, `λy. y`, `(fun f x => f x)^4`.

use cfa_core::{AbstractValue, Error, Function, Program, Site, SiteKind};

use super::mistake;
use crate::text::shortened;

const ARROWS: [&str; 5] = ["=>", "⇒", "->", "→", "."];

/// The function of `program` that `text` is a copy of, or `None` if it has no body.
pub(super) fn written_out(text: &str, program: &Program) -> Option<Result<AbstractValue, Error>> {
    (!text.starts_with('"') && ARROWS.iter().any(|arrow| text.contains(arrow)))
        .then(|| find(text, program))
}

fn find(text: &str, program: &Program) -> Result<AbstractValue, Error> {
    let term = cfa_core::parse_free(text)?.root();
    let mut copies: Vec<_> =
        program.functions().filter_map(|f| Some((same_labels(&term, f.site())?, f))).collect();
    let is_label = |c| c == '^' || "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c);
    if let Some(label) =
        text.rsplit_once(')').map(|parts| parts.1.trim()).filter(|end| end.starts_with(is_label))
    {
        // The label after `(fn x => (f x))` is its own, and that after `fn x => (f x)` is not.
        if text.starts_with('(') {
            let labelled = program.function(label)?;
            copies.retain(|(_, function)| function.id() == labelled);
        }
    }
    if text.contains(is_label) {
        let most = copies.iter().map(|copy| copy.0).max();
        copies.retain(|copy| Some(copy.0) == most);
    }
    let shown = shortened(text, 40);
    let spelled = |function: &Function| format!("`{function}`");
    match &copies[..] {
        [(_, only)] => Ok(only.value()),
        [] => Err(mistake(
            format!("the program has no function `{shown}`"),
            "copy it from `cfa labels`, or write only its head: `fn y`",
        )),
        [(_, first), (_, second), ..] => {
            let help = format!("write {} or {}", spelled(first), spelled(second));
            Err(mistake(format!("the program has `{shown}` more than once"), &help))
        }
    }
}

/// If the two are the same term, how many of their parts have the same label too.
fn same_labels(copy: &Site, original: &Site) -> Option<usize> {
    let (mut unseen, mut same) = (vec![(copy.clone(), original.clone())], 0);
    while let Some((a, b)) = unseen.pop() {
        if a.kind() != b.kind() || a.constructor() != b.constructor() || names(&a) != names(&b) {
            return None;
        }
        if a.kind() == SiteKind::Atom && a.text() != b.text() {
            return None;
        }
        let (parts, others) = (a.parts(), b.parts());
        (parts.len() == others.len()).then_some(())?;
        same += usize::from(a.label() == b.label());
        unseen.extend(parts.into_iter().zip(others));
    }
    Some(same)
}

/// Those that it reads or binds, without their ordinals.
fn names(site: &Site) -> Vec<String> {
    let binders = if site.kind() == SiteKind::Variable {
        Vec::from_iter(site.variable())
    } else {
        site.binders()
    };
    binders.iter().map(|binder| binder.name().split('#').take(1).collect()).collect()
}
