//! What is wrong with a program: its mistakes, its failed assertions, and the findings of `lint`.

use std::collections::HashSet;

use cfa_core::lint::{Lint, Rule};
use cfa_core::{Diagnostic, Error, ErrorKind, Solution};
use itertools::Itertools;

use super::reading::Reading;
use crate::file::Place;
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
    /// Code that no run gets to.
    Unnecessary,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finding {
    pub place: Place,
    pub severity: Severity,
    pub rule: Option<Rule>,
    /// With the notes and the remedy.
    pub message: String,
    pub related: Vec<(Place, String)>,
    pub fixes: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub title: String,
    pub place: Place,
    pub text: String,
}

pub(super) fn of(
    reading: &Reading,
    solution: &Result<Solution, Error>,
    settings: &Settings,
) -> Vec<Finding> {
    let (program, has_mistakes) = (&reading.program, !reading.mistakes.is_empty());
    let mut found = reading.mistakes.clone();
    // What is missing is `?`, which would fail assertions and raise alarms wherever it gets.
    if !has_mistakes {
        let checked = settings
            .budget
            .map_or_else(|| program.check(), |steps| program.check_with_budget(steps));
        found.extend(checked.err().iter().flat_map(Error::diagnostics).cloned());
    }
    let is_possible = !(program.is_built() || has_mistakes || reading.is_library);
    // A form with a mistake is left out with all that it calls, and in Scheme with all that it defines and assigns.
    let doubtful = match (has_mistakes, program.is_built()) {
        (false, _) => &[][..],
        (true, false) => &[Rule::Unused, Rule::UnreachableArm],
        (true, true) => &[
            Rule::Unused,
            Rule::UnreachableArm,
            Rule::UnboundName,
            Rule::WrongOperand,
            Rule::NotAFunction,
        ],
    };
    let lint = doubtful
        .iter()
        .copied()
        .fold(settings.lint.clone(), Lint::without)
        .with_possible(is_possible);
    let linted = solution.clone().and_then(|solution| lint.findings_in(&solution));
    let linted = linted.unwrap_or_else(|error| error.diagnostics().to_vec());
    let has_unbound = linted.iter().any(|finding| finding.rule() == Some(Rule::UnboundName));
    if let Some(parsed) = &reading.scheme {
        found.extend(
            parsed
                .warnings()
                .iter()
                .filter(|&warning| {
                    !(has_unbound || has_mistakes) || Some(warning) != parsed.warning()
                })
                .cloned(),
        );
    }

    let mut findings: Vec<_> =
        found.iter().filter_map(|diagnostic| Finding::of(diagnostic, reading)).collect();
    // `assert safe` has reported its alarms already.
    let reported: HashSet<_> = findings
        .iter()
        .filter_map(|finding| Some((finding.place.clone(), finding.rule?)))
        .collect();
    for mut finding in linted.iter().filter_map(|diagnostic| Finding::of(diagnostic, reading)) {
        if is_possible && finding.severity == Severity::Error {
            finding.severity = Severity::Warning;
        }
        if finding.rule.is_none_or(|rule| !reported.contains(&(finding.place.clone(), rule))) {
            findings.push(finding);
        }
    }
    findings
}

impl Finding {
    fn of(diagnostic: &Diagnostic, reading: &Reading) -> Option<Self> {
        let severity = match (diagnostic.rule(), diagnostic.severity()) {
            (Some(Rule::Unused | Rule::UnreachableArm), _) => Severity::Unnecessary,
            (_, cfa_core::source::Severity::Error) => Severity::Error,
            _ => Severity::Warning,
        };
        let related = diagnostic
            .related()
            .iter()
            .filter_map(|step| Some((reading.place(step.location())?, step.message().to_owned())));
        // The notes that spell out chains and related places would say all twice.
        let spelled: HashSet<_> = diagnostic
            .related()
            .iter()
            .map(|step| format!("{}: {}", step.location().position(), step.message()))
            .collect();
        let notes = diagnostic
            .notes()
            .iter()
            .filter(|note| !note.contains('\n') && !spelled.contains(*note));
        let setting = (diagnostic.kind() == ErrorKind::Limit && diagnostic.location().is_none())
            .then_some("; here, set `analysis` or `budget`");
        let help = format!("help: {}{}", diagnostic.help(), setting.unwrap_or_default());
        let edit = |fix: &cfa_core::source::Fix| {
            Some(Edit {
                title: fix.title().to_owned(),
                place: reading.place(fix.location())?,
                text: fix.replacement().to_owned(),
            })
        };
        Some(Self {
            place: diagnostic
                .location()
                .map_or_else(|| Some(reading.home.clone()), |at| reading.place(at))?,
            severity,
            rule: diagnostic.rule(),
            message: [diagnostic.message().to_owned()]
                .into_iter()
                .chain(notes.map(|note| format!("note: {note}")))
                .chain([help])
                .join("\n"),
            related: related.collect(),
            fixes: diagnostic.fixes().iter().filter_map(edit).collect(),
        })
    }
}
