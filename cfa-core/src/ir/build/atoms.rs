//! Strings, and atoms of the user's own kinds.

use super::structures::PatternNode;
use super::{Builder, Expr, Handle, NodeKind, Pattern};
use crate::engine::table::AtomId;

/// A kind of atom of a [`Builder`], such as symbols or characters.
///
/// An atom holds nothing, and is known by its name alone. Every domain tracks it as it does a string:
/// known atoms are never merged, and "any atom of this kind" covers them all.
///
/// ```
/// let mut b = cfa::build::Builder::new("");
/// let symbol = b.atom_kind("symbol");
/// let alternatives = [b.atom(symbol, "'up"), b.any_atom(symbol), b.string("up")];
/// let root = b.choice(&alternatives);
///
/// let solution = b.finish(root)?.analyze(&"0cfa+tags".parse()?)?;
/// assert_eq!(solution.result().names(), ["'up", "\"up\"", "symbol"]);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtomKind(Handle);

impl Builder {
    /// A new kind of atom. `name` is what sets call any atom of that kind.
    pub fn atom_kind(&mut self, name: &str) -> AtomKind {
        AtomKind(Handle { builder: self.id, index: self.tree.atoms.add_kind(name).0 })
    }

    /// The kind of Fun's strings.
    pub fn string_kind(&mut self) -> AtomKind {
        AtomKind(Handle { builder: self.id, index: self.tree.atoms.any_string().0 })
    }

    /// The atom of this kind that has this name. Sets show it by that name alone, so spell it as your
    /// language does: `'up`, `#\a`, `nil`.
    pub fn atom(&mut self, kind: AtomKind, name: &str) -> Expr {
        let atom = self.known_atom(kind, name);
        self.node(NodeKind::Atom(atom), [])
    }

    /// Any atom of this kind, as `string->symbol` gives.
    pub fn any_atom(&mut self, kind: AtomKind) -> Expr {
        let top = self.top(kind);
        self.node(NodeKind::Atom(top), [])
    }

    /// What a variable holds until its definition has run. No set shows it, and `lint` never blames it.
    /// Unlike [`no_value`](Self::no_value), it is of no kind that a test or a check asks for.
    pub fn placeholder(&mut self) -> Expr {
        let atom = self.tree.atoms.add_placeholder();
        self.node(NodeKind::Atom(atom), [])
    }

    /// A string literal.
    pub fn string(&mut self, text: &str) -> Expr {
        let kind = self.string_kind();
        self.atom(kind, text)
    }

    /// Matches one atom, or with [`string_kind`](Self::string_kind) one string.
    pub fn atom_pattern(&mut self, kind: AtomKind, name: &str) -> Pattern {
        let atom = self.known_atom(kind, name);
        self.pattern(PatternNode::Atom(atom))
    }

    pub(super) fn top(&mut self, kind: AtomKind) -> AtomId {
        AtomId(self.own(kind.0))
    }

    fn known_atom(&mut self, kind: AtomKind, name: &str) -> AtomId {
        let top = self.top(kind);
        self.tree.atoms.intern(top, name)
    }
}
