//! Finding the parts of a program by their positions, and those of a built one by their names.

use super::{ExprId, Tree};
use crate::base::error::Diagnostic;
use crate::base::position::Position;
use crate::base::source::Source;
use crate::base::text::shortened;
use crate::engine::table::Point;

/// `12:5`, or `name@12:5` as a set prints it.
pub(crate) struct Place<'a> {
    pub name: Option<&'a str>,
    position: Position,
}

impl<'a> Place<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (name, position) = text.rsplit_once('@').map_or((None, text), |(a, b)| (Some(a), b));
        let (line, column) = position.trim().split_once(':')?;
        Some(Self {
            name,
            position: Position { line: line.parse().ok()?, column: column.parse().ok()? },
        })
    }

    /// The points that start here and `fit`, the outermost first but the whole program last.
    pub fn find(
        &self,
        tree: &Tree,
        source: &Source,
        what: &str,
        fit: impl Fn(Point) -> bool,
    ) -> Result<Vec<Point>, Diagnostic> {
        let start = |point| tree.span(point).start;
        let exprs = tree.expr_ids().rev().skip(1).map(ExprId::point);
        let binders = tree.binder_ids().map(|binder| tree.binder_point(binder));
        let fitting: Vec<_> =
            binders.chain(exprs).chain([tree.root().point()]).filter(|&at| fit(at)).collect();
        let offset = source.offset(self.position);
        let found: Vec<_> =
            fitting.iter().copied().filter(|&at| Some(start(at)) == offset).collect();
        if !found.is_empty() {
            return Ok(found);
        }
        let nearest =
            offset.and_then(|offset| fitting.iter().min_by_key(|&&at| start(at).abs_diff(offset)));
        let help = match nearest {
            Some(&at) => {
                let (position, code) =
                    (source.position(start(at)), source.excerpt(tree.span(at), 36));
                format!("the nearest is `{code}` at {position}")
            }
            None => "count lines and columns from 1, as `--format calls` does".to_owned(),
        };
        let named = self.name.map(|name| format!(" `{}`", shortened(name, 60))).unwrap_or_default();
        Err(Diagnostic::new(format!("no {what}{named} starts at {}", self.position), help))
    }
}
