//! What an expression may yield or call, in a few lines.

use cfa_core::{Program, SiteKind, Values};
use itertools::Itertools;

use super::calls::is_call;
use crate::file::Place;
use crate::project::{Part, Project};

/// A line names so many values.
const MOST_VALUES: usize = 12;
const LONGEST_TYPE: usize = 2000;

/// The union of `sets`, after `verb`.
fn line(verb: &str, sets: &[(&Program, Values)], built_ins: &[&str]) -> Option<String> {
    let size = sets.iter().map(|(_, set)| set.len()).max().unwrap_or_default();
    let names = sets.iter().flat_map(|(program, set)| {
        set.iter().take(MOST_VALUES + 1).map(|value| program.value_name(value))
    });
    let names = built_ins
        .iter()
        .map(|name| format!("the built-in {name}"))
        .chain(names)
        .unique()
        .collect_vec();
    let more = size
        .max(names.len())
        .checked_sub(MOST_VALUES)
        .filter(|&more| more > 0)
        .map(|more| format!("… {more} more"));
    (!names.is_empty())
        .then(|| format!("{verb} {}", names.into_iter().take(MOST_VALUES).chain(more).format(", ")))
}

impl Project {
    /// The innermost expression or binder at `cursor`, and what is known of it.
    pub fn hover(&self, cursor: &Place) -> Option<(Place, String)> {
        let is_on_blank =
            cursor.file.text[cursor.range.start..].chars().next().is_none_or(char::is_whitespace);
        let parts = self
            .innermost(cursor, |part| !is_on_blank || part.place.range.end == cursor.range.start);
        let place = parts.first()?.place.clone();
        let solved = parts
            .iter()
            .filter_map(|&part| Some((part, self.program_of(part).solution.as_ref()?)))
            .collect_vec();
        let reached = solved
            .iter()
            .filter(|(part, solution)| solution.is_reachable(part.site.point()))
            .collect_vec();

        let calls = reached.iter().filter(|entry| is_call(entry.0));
        let targets = calls
            .clone()
            .filter_map(|(part, solution)| {
                Some((solution.program(), solution.call(part.site.point())?.targets().clone()))
            })
            .collect_vec();
        let built_ins = calls.filter_map(|(part, _)| part.site.built_in()).collect_vec();
        // A macro's use is the place of all its calls, but yields only what the outermost of them yields.
        let outermost = reached.iter().filter(|(part, _)| {
            part.site
                .parent()
                .is_none_or(|parent| parent.range() != part.site.range() || parent.is_hidden())
        });
        let values = outermost
            .map(|(part, solution)| (solution.program(), solution.values(part.site.point())))
            .collect_vec();
        let yields = match (solved.first(), reached.is_empty()) {
            (None, _) => "the analysis has no answer; see the diagnostics".to_owned(),
            (Some(_), true) => "no run gets here".to_owned(),
            (Some((_, solution)), false) => line("may be", &values, &[])
                .unwrap_or_else(|| format!("has no value that {:#} tracks", solution.analysis())),
        };
        let lines = parts
            .iter()
            .find_map(|part| self.flow_type(part))
            .into_iter()
            .chain(line("may call", &targets, &built_ins))
            .chain([yields]);
        Some((place, lines.format("\n").to_string()))
    }

    /// `f : 'a -{f}-> 'a`, for a name that a `let` of Fun binds.
    fn flow_type(&self, part: &Part) -> Option<String> {
        let binder = part.site.variable().unwrap_or_else(|| part.site.clone());
        let is_name = binder.kind() == SiteKind::Binder;
        let (_, text) = is_name
            .then(|| self.program_of(part).types())??
            .iter()
            .find(|entry| entry.0 == binder)?;
        let shown = format!("{text:.LONGEST_TYPE$}");
        Some(format!(
            "{} : {shown}{}",
            binder.text(),
            if shown.len() < text.len() { "…" } else { "" }
        ))
    }
}
