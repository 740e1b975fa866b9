//! The constraint graph.

use std::fmt;

use cfa_core::table::EntryKey;
use cfa_core::{Constraint, Point, SiteKind};

use super::hidden_paths::HiddenPaths;
use super::{Dot, UNUSED, begin, quoted};

pub(super) fn draw(&Dot { solution, .. }: &Dot, out: &mut fmt::Formatter) -> fmt::Result {
    let program = solution.program();
    begin(solution, "constraints", out)?;
    for site in program.sites() {
        let (point, values) = (site.point(), solution.values(site.point()));
        let with_code = || format!("{}  {}", site.set_name(), site.excerpt(24));
        let (title, shape) = match site.kind() {
            SiteKind::Binder => (site.set_name(), ", shape=ellipse"),
            SiteKind::Escapes => ("E  what escapes".to_owned(), ", shape=tab"),
            SiteKind::Field | SiteKind::Pattern => (with_code(), ", shape=tab"),
            _ => (with_code(), ""),
        };
        let style = if values.is_empty() { UNUSED } else { "" };
        let text = quoted([title, format!("{values:.6}")]);
        writeln!(out, "  p{} [label={text}{shape}{style}];", point.index())?;
    }
    // A path through hidden points is drawn as one edge.
    let is_hidden = |point| program.site(point).is_hidden();
    let mut paths = HiddenPaths::new(program);
    let mut edge = |from: Point, to: Point, style: &str| match is_hidden(from) || is_hidden(to) {
        true => {
            paths.add(from, to);
            Ok(())
        }
        false => writeln!(out, "  p{} -> p{}{style};", from.index(), to.index()),
    };
    let (table, dashed) = (program.constraints(), " [style=dashed]");
    let fields = |at, constructor, field: u32| {
        let records = solution.snapshot().records(at).into_iter();
        records.filter_map(move |record| table.accessed_field(record, constructor, field))
    };
    for row in table.iter() {
        match row {
            Constraint::Subset { from, to } => edge(from, to, "")?,
            Constraint::Call { arguments, result, .. }
            | Constraint::PaddedCall { arguments, result, .. } => {
                let style =
                    format!(" [style=dashed, label={}]", quoted([program.site(result).name()]));
                for target in
                    solution.call(result).iter().flat_map(|call| call.targets().functions())
                {
                    let parameters = target.parameters();
                    let count = match row {
                        Constraint::Call { .. } => arguments.len(),
                        _ if parameters.len() < arguments.len() => continue,
                        _ => parameters.len(),
                    };
                    let receivers = parameters.iter().chain(parameters.last().into_iter().cycle());
                    let passed = arguments.iter().chain(arguments.last().into_iter().cycle());
                    for (&argument, parameter) in passed.zip(receivers).take(count) {
                        edge(argument, parameter.point(), &style)?;
                    }
                    edge(target.body().point(), result, &style)?;
                }
            }
            Constraint::Read { record, constructor, field, to } if solution.is_reachable(to) => {
                fields(record, constructor, field).try_for_each(|from| edge(from, to, dashed))?;
            }
            Constraint::Write { record, constructor, field, from } => {
                fields(record, constructor, field).try_for_each(|to| edge(from, to, dashed))?;
            }
            Constraint::ReadEntry { table, constructor, to, .. } if solution.is_reachable(to) => {
                fields(table, constructor, 0).try_for_each(|from| edge(from, to, dashed))?;
            }
            Constraint::WriteEntry { table, constructor, key, from } => {
                let last = u32::from(!matches!(key, EntryKey::Atom(_)));
                (0..=last)
                    .flat_map(|field| fields(table, constructor, field))
                    .try_for_each(|to| edge(from, to, dashed))?;
            }
            Constraint::Check { value, at, .. } => edge(value, at, dashed)?,
            Constraint::Case { scrutinee, case, .. } => {
                let mut filled = table
                    .arms(case)
                    .filter_map(|arm| arm.takes)
                    .filter(|&to| !solution.values(to).is_empty());
                filled.try_for_each(|to| edge(scrutinee, to, dashed))?;
            }
            _ => {}
        }
    }
    for (from, to) in paths.visible_ends() {
        writeln!(out, "  p{} -> p{}{dashed};", from.index(), to.index())?;
    }
    writeln!(out, "}}")
}
