//! `import "file" in e`. The parser jumps to the tokens of that file, reads its bindings, and comes back.
//!
//! A program with imports is read twice. The first reading makes a [`Plan`], which then learns what the
//! program does not mention. The second reading follows it, and so leaves that out.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Parser;
use super::chain::{Chain, Open};
use super::sharing::Start;
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::text::{grouped, join};
use crate::fun::lexer::MAX_TOKENS;
use crate::fun::token::Kind;
use crate::ir::{BinderId, ExprId, Symbol};

/// One reading of a file's tokens. A file may be imported several times. The entry's is 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::fun) struct VisitId(pub usize);

/// A token in one visit.
pub(in crate::fun) type Place = (VisitId, usize);

/// The definition of an imported function.
pub(in crate::fun) struct Definition {
    pub start: Place,
    /// The token after it.
    pub end: usize,
    pub binder: BinderId,
    pub exprs: RangeInclusive<ExprId>,
}

#[derive(Default)]
pub(in crate::fun) struct Plan {
    /// For each `import`, its visit, or `None` if an earlier one serves for it.
    pub visits: FxHashMap<Place, Option<VisitId>>,
    pub definitions: Vec<Definition>,
    /// For the start of each definition to leave out, the token after it.
    pub left_out: FxHashMap<Place, usize>,
}

#[derive(Default)]
pub(super) struct Imports {
    pub plan: Plan,
    visit: VisitId,
    /// The imports that are being read, outermost first, each with its file.
    open: Vec<(usize, Span)>,
    /// Whether the bindings that are being read are the outermost ones of an imported file.
    pub is_outermost: bool,
    /// Whether an import that is being read is of a file that is named more than once.
    may_repeat: bool,
    /// The names that the shared imports so far depend on.
    pub shared_names: Vec<Symbol>,
    /// How many of those imports were not pure.
    pub impure_shares: usize,
    tokens_read: usize,
}

impl Parser<'_> {
    pub(super) fn starts_import(&self) -> bool {
        self.free_name() == Some(Symbol::IMPORT) && self.peek_ahead(1) == Kind::String
    }

    pub(super) fn open_import(&mut self, chain: &mut Chain) {
        let (place, start, path) = ((self.imports.visit, self.next), self.advance(), self.span());
        self.string();
        let span = start.to(path);
        chain.push((Open::Import, span));
        match self.files.targets[&path.start].clone().and_then(|file| self.admit(file)) {
            Ok(file) => {
                let visit = self.imports.plan.visits.get(&place).copied();
                let visit = visit.unwrap_or_else(|| self.plan_visit(file));
                self.imports.plan.visits.insert(place, visit);
                if let Some(visit) = visit {
                    self.imports.open.push((file, span));
                    self.nested(|parser| parser.visit(file, visit, chain));
                    self.imports.open.pop();
                }
            }
            Err(mistake) => {
                self.report(mistake.at(span));
                // Any name might have come from that file.
                self.out.skipped.extend(Symbol::range(0..self.out.tree.names.len()));
            }
        }
        self.require(Kind::In, "`in`", "write `import \"file.fun\" in e`");
    }

    /// Refuses a cycle, and a program that is too long with its imports written out.
    fn admit(&self, file: usize) -> Result<usize, Diagnostic> {
        let open = &self.imports.open;
        let cycle = open.iter().position(|import| import.0 == file).map(|first| first + 1);
        if let Some(first) = cycle.or((file == 0).then_some(0)) {
            let places =
                open[first..].iter().map(|import| self.source().position(import.1).to_string());
            let through = format!("it gets here by the import at {}", join(places, ", then at "));
            let help = "move what the files share to a file of its own";
            let notes = Vec::from_iter((first < open.len()).then_some(through));
            return Err(Diagnostic { notes, ..Diagnostic::new("this file imports itself", help) });
        }
        if self.imports.tokens_read > MAX_TOKENS {
            let limit = grouped(MAX_TOKENS as u64);
            let message =
                format!("with its imports, the program passes the limit of {limit} tokens");
            return Err(Diagnostic::limit(message, "import each file fewer times"));
        }
        Ok(file)
    }

    fn visit(&mut self, file: usize, visit: VisitId, chain: &mut Chain) {
        if self.has_stopped() {
            return;
        }
        let (first, mistake) = self.token_files[file].clone();
        mistake.into_iter().for_each(|mistake| self.give_up(mistake));
        let start = Start {
            scope: self.scope.mark(),
            expr: self.mark(),
            uses: self.out.uses.len(),
            shared_names: self.imports.shared_names.len(),
            impure_shares: self.imports.impure_shares,
        };
        let imports = &mut self.imports;
        let outer = (self.next, imports.visit, imports.is_outermost, imports.may_repeat);
        imports.may_repeat |= self.files.repeated.contains(&file);
        (self.next, imports.visit) = (first, visit);
        self.outermost_bindings(chain);
        self.imports.tokens_read += self.next - first + 1;
        self.leave_file();
        if self.imports.may_repeat {
            self.offer_for_sharing(file, start);
        }
        let imports = &mut self.imports;
        (self.next, imports.visit, imports.is_outermost, imports.may_repeat) = outer;
    }

    fn outermost_bindings(&mut self, chain: &mut Chain) {
        loop {
            let first = chain.len();
            self.imports.is_outermost = true;
            match self.peek() {
                Kind::Let => self.open_let(chain),
                Kind::Fun if self.starts_named_definition() => self.definitions(chain, self.span()),
                _ if self.starts_import() => {
                    self.open_import(chain);
                    continue;
                }
                _ => return,
            }
            let whole = |(open, start)| (Open::Imported(Box::new(open)), self.since(start));
            let links: Vec<_> = chain.drain(first..).map(whole).collect();
            chain.extend(links);
        }
    }

    /// Reads one definition with `rule`, unless it is an imported function to leave out.
    pub(super) fn unless_left_out<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if !self.imports.is_outermost {
            return Some(rule(self));
        }
        let start = (self.imports.visit, self.next);
        if let Some(&end) = self.imports.plan.left_out.get(&start) {
            self.next = end;
            return None;
        }
        let (binder, first) = (BinderId::at(self.out.tree.binders.len()), ExprId(self.mark()));
        let blamed = self.recovery.blamed;
        self.imports.is_outermost = false;
        let read = rule(self);
        self.imports.is_outermost = true;
        let tree = &self.out.tree;
        let function = tree.binders.get(binder.index()).and_then(|_| tree.named_function(binder));
        // A definition that cannot be parsed is kept, to be reported.
        if let Some(function) = function.filter(|_| self.recovery.blamed == blamed) {
            let exprs = first..=tree.function(function).expr;
            self.imports.plan.definitions.push(Definition { start, end: self.next, binder, exprs });
        }
        Some(read)
    }
}
