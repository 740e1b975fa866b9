//! What the user attaches to the parts of a program: ranges, ids and names, or that they are hidden.

use std::ops::Range;

use super::{Builder, Expr, File, Handle, NodeId, Variable, VariableId};
use crate::base::encoding::{MAX_BYTES, too_large};
use crate::base::error::Diagnostic;
use crate::base::file::SourceFile;
use crate::base::position::Span;
use crate::base::text::shortened;

#[derive(Clone, Copy)]
pub(super) struct Note {
    pub range: Option<Span>,
    pub is_hidden: bool,
}

/// What can have a range and an id. Both convert to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// An expression.
    Expr(Expr),
    /// The place where a variable is bound.
    Variable(Variable),
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Node(NodeId),
    Variable(VariableId),
}

impl From<Expr> for Part {
    fn from(expr: Expr) -> Self {
        Self::Expr(expr)
    }
}

impl From<Variable> for Part {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}

impl Builder {
    /// Adds a file to the program. Positions in it print as `path:line:column`.
    ///
    /// ```
    /// let mut b = cfa::build::Builder::new("import answer");
    /// let library = b.add_file("answer.lua", "-- a constant\n42");
    /// let answer = b.constant(cfa::Constant::Int(42));
    /// b.at_in(library, answer, 14..16);
    ///
    /// assert_eq!(b.finish(answer)?.root().position().to_string(), "answer.lua:2:1");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn add_file(&mut self, path: &str, text: impl Into<String>) -> File {
        let (file, mut index) = (SourceFile::new(path, text), 0);
        if path.is_empty() || file.path().and_then(|path| self.source.known_path(path)).is_some() {
            let message = format!("the path `{}` does not tell a file apart", shortened(path, 60));
            self.refuse(Diagnostic::new(message, "add each file once, with a path of its own"));
        } else if self.source.len() + file.text().len() >= MAX_BYTES {
            self.refuse(too_large(MAX_BYTES));
        } else {
            index = self.source.add(file) as u32;
        }
        File(Handle { builder: self.id, index })
    }

    /// Says which bytes of the entry file `part` stands for, and gives it back. One without a range
    /// has that of the expression around it.
    pub fn at<P: Into<Part> + Copy>(&mut self, part: P, range: Range<usize>) -> P {
        self.at_in(File(Handle { builder: self.id, index: 0 }), part, range)
    }

    /// As [`at`](Self::at), for the bytes of another file.
    pub fn at_in<P: Into<Part> + Copy>(&mut self, file: File, part: P, range: Range<usize>) -> P {
        let index = self.own(file.0) as usize;
        let Some(&(first, ref file)) = self.source.files().get(index) else { return part };
        if file.text().get(range.clone()).is_none() {
            let name = file.path().map_or("the text".to_owned(), |path| format!("`{path}`"));
            let message = format!(
                "{range:?} is no range of whole characters in {name}, which has {} bytes",
                file.text().len()
            );
            self.refuse(Diagnostic::new(message, "count in bytes, and end on whole characters"));
            return part;
        }
        let span = Span::of(first as usize + range.start..first as usize + range.end);
        let note = match self.item(part.into()) {
            Item::Node(node) => self.nodes.get_mut(node.index()).map(|node| &mut node.note),
            Item::Variable(x) => self.variables.get_mut(x.index()).map(|x| &mut x.note),
        };
        if let Some(note) = note {
            *note = Note { range: Some(span), is_hidden: false };
        }
        part
    }

    /// Gives `part` a number of your own, for [`Site::id`](crate::Site::id) and
    /// [`Program::site_with_id`](crate::Program::site_with_id). No two parts may have the same.
    pub fn set_id(&mut self, part: impl Into<Part>, id: u64) {
        let item = self.item(part.into());
        self.ids.push((item, id));
    }

    /// Names a function or any other expression. A function that is bound straight to a variable has
    /// that name already. A hidden function with a name is a *built-in*.
    pub fn set_name(&mut self, expr: Expr, name: &str) {
        let entry = (NodeId(self.own(expr.0)), self.symbol(name));
        self.names.push(entry);
    }

    /// Says that `expr` is a call of the built-in `name`, whose code you have written out in place.
    pub fn set_built_in(&mut self, expr: Expr, name: &str) {
        let entry = (NodeId(self.own(expr.0)), self.symbol(name));
        self.built_ins.push(entry);
    }

    /// Hides the expressions and variables that `build` makes, but for those that get a range.
    ///
    /// Hidden code is analysed like any other, and left out of lists, views and chains. Its calls
    /// count as those of the visible expression around it, but for direct calls of a hidden function
    /// without a name, such as one that stands for a loop.
    pub fn hidden<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let was_hiding = std::mem::replace(&mut self.is_hiding, true);
        let built = build(self);
        self.is_hiding = was_hiding;
        built
    }

    pub(super) fn fresh_note(&self) -> Note {
        Note { range: None, is_hidden: self.is_hiding }
    }

    pub(super) fn item(&mut self, part: Part) -> Item {
        match part {
            Part::Expr(expr) => Item::Node(NodeId(self.own(expr.0))),
            Part::Variable(variable) => Item::Variable(VariableId(self.own(variable.0))),
        }
    }
}
