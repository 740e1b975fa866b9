//! From a position, as a user writes it, to the part of a tree that is there.

use super::Tree;
use crate::base::error::Diagnostic;
use crate::base::position::Position;
use crate::base::source_map::SourceMap;
use crate::base::text::{shortened, suggest};
use crate::engine::table::Point;

/// `12:5` or `lib.scm:12:5`, with `name@` before it as a set prints it.
pub(crate) struct Place<'a> {
    pub name: Option<&'a str>,
    position: Position,
}

impl<'a> Place<'a> {
    /// `None` if `text` does not end as a position does.
    pub fn parse(text: &'a str, source: &SourceMap) -> Result<Option<Self>, Diagnostic> {
        let split = |text: &'a str| {
            let rest = text.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((rest, text[rest.len()..].parse().ok()?))
        };
        let numbers = split(text.trim())
            .and_then(|(rest, column)| Some((split(rest.strip_suffix(':')?)?, column)));
        let Some(((rest, line), column)) = numbers else { return Ok(None) };
        let place = |name, path| Self { name, position: Position { path, line, column } };
        let Some(rest) = rest.strip_suffix(':') else {
            let name = rest.strip_suffix('@');
            return Ok((rest.is_empty() || name.is_some()).then(|| place(name, None)));
        };
        // Both a name and a path can have an `@` in them.
        let named = rest.match_indices('@').map(|(at, _)| (Some(&rest[..at]), &rest[at + 1..]));
        let mut readings = [(None, rest)].into_iter().chain(named);
        let found =
            readings.find_map(|(name, path)| Some(place(name, Some(source.known_path(path)?))));
        found.map(Some).ok_or_else(|| {
            let path = rest.split_once('@').map_or(rest, |split| split.1);
            let paths = source.files().iter().flat_map(|entry| entry.1.paths().flatten().take(8));
            let help = format!("a position in the entry file has no path: write `{line}:{column}`");
            let message = format!("the program has no further file `{}`", shortened(path, 60));
            Diagnostic::new(message, suggest(path, paths, &help))
        })
    }

    /// The points that start here and `fit`, the outermost first but the whole program last. If there are
    /// none, it is the innermost that fits and has this place in it.
    pub fn find(
        &self,
        tree: &Tree,
        source: &SourceMap,
        what: &str,
        fit: &dyn Fn(Point) -> bool,
    ) -> Result<Vec<Point>, Diagnostic> {
        let start = |point| tree.span(point).start;
        let named = self.name.map(|name| format!(" `{}`", shortened(name, 60))).unwrap_or_default();
        let missing =
            |help| Diagnostic::new(format!("there is no {what}{named} at {}", self.position), help);
        let count_from_1 = || "count lines and columns from 1, as `--format calls` does".to_owned();
        let offset = source.offset(self.position).ok_or_else(|| missing(count_from_1()))?;
        let all = tree.points_by_start();
        let (before, after) = all.split_at(all.partition_point(|&at| start(at) < offset));
        let here = after.iter().copied().take_while(|&at| start(at) == offset);
        let found: Vec<_> = here.filter(|&at| fit(at)).collect();
        if !found.is_empty() {
            return Ok(found);
        }
        let is_around = |&at: &Point| tree.span(at).end > offset && tree.has_text(at) && fit(at);
        if let Some(innermost) = before
            .iter()
            .copied()
            .filter(is_around)
            .min_by_key(|&at| (tree.span(at).range().len(), at))
        {
            return Ok(vec![innermost]);
        }
        let earlier = before.iter().rfind(|&&at| fit(at)).map(|&at| start(at));
        let earlier =
            earlier.map(|offset| &before[before.partition_point(|&at| start(at) < offset)..]);
        let sides = earlier.into_iter().chain([after]);
        let nearest = sides.filter_map(|side| side.iter().copied().find(|&at| fit(at)));
        Err(missing(nearest.min_by_key(|&at| start(at).abs_diff(offset)).map_or_else(
            count_from_1,
            |at| {
                let span = tree.span(at);
                format!(
                    "the nearest is `{}` at {}",
                    source.excerpt(span, 36),
                    source.position(span)
                )
            },
        )))
    }
}
