//! `case` in all its spellings, and `let p = e in e`.

use super::Parser;
use super::chain::{Around, Chain, Open};
use super::scope::ScopeMark;
use crate::base::ids::Id;
use crate::engine::table::{ArmTest, CaseId};
use crate::fun::token::{CaseWord, Kind};
use crate::ir::{BinderId, Case, CaseArm, ExprId, ExprKind, PatternId, Symbol};

const FORM: &str = "write `case e of p => e | p => e`";

/// A `case` that lacks the body of its latest arm.
pub(super) struct OpenCase {
    /// `None` for `let p = e in e`.
    word: Option<CaseWord>,
    scrutinee: ExprId,
    arms: Vec<CaseArm>,
    /// The innermost and the outermost pattern of the latest arm.
    patterns: [PatternId; 2],
    /// The scope around the arms.
    scope: ScopeMark,
    /// Whether the latest arm is an `or` that takes all that is left.
    is_complete: bool,
}

impl Parser<'_> {
    pub(super) fn open_case(&mut self, chain: &mut Chain, word: CaseWord) {
        let start = self.advance();
        let (end, expected, help) = match word {
            CaseWord::Match => (Symbol::WITH, "`with`", "write `match e with p -> e | p -> e`"),
            _ => (Symbol::OF, "`of`", FORM),
        };
        let scrutinee = self.delimited(Around { scrutinee: Some(end), ..Around::default() });
        self.require(Kind::Name(end), expected, help);
        self.eat(Kind::Bar);
        self.around.arm = true;
        let (word, scope) = (Some(word), self.scope.mark());
        let patterns = self.arm_head(FORM);
        let case =
            OpenCase { word, scrutinee, arms: Vec::new(), patterns, scope, is_complete: false };
        chain.push((Open::Case(case.into()), start));
    }

    /// `p = e`, in a `let`.
    pub(super) fn pattern_definition(&mut self) -> Open {
        let (scope, first) = (self.scope.mark(), self.out.tree.binders.len());
        let patterns = self.whole_pattern();
        let binders = first..self.out.tree.binders.len();
        // The right-hand side does not see them.
        self.scope.end(scope);
        self.annotation();
        self.require(Kind::Equals, "`=`", "write `let (a, b) = e in body`");
        let ends = [Kind::Semicolon, Kind::In];
        let scrutinee = self.recovering(&ends, |parser| parser.delimited(Around::ITEM));
        for binder in BinderId::range(binders) {
            self.out.tree.binders[binder.index()].scope.start = self.mark();
            self.scope.bind(self.out.tree.binder(binder).name);
        }
        let case = OpenCase {
            word: None,
            scrutinee,
            arms: Vec::new(),
            patterns,
            scope,
            is_complete: true,
        };
        Open::Case(case.into())
    }

    /// Whether the next token is a name that ends the scrutinee or the arm that is being read.
    pub(super) fn at_closing_word(&self) -> bool {
        let Kind::Name(name) = self.peek() else { return false };
        if self.around.scrutinee != Some(name) {
            return self.around.arm && self.free_name() == Some(Symbol::OR);
        }
        // A variable may be called `of` or `with`. Then it is the keyword only if an arm follows it.
        let next = self.peek_ahead(1);
        !self.scope.binds(name) || next != self.peek() && (next == Kind::Bar || self.arm_follows(1))
    }

    /// Whether a pattern and an arrow start at this distance.
    fn arm_follows(&self, distance: usize) -> bool {
        let (mut rest, word) = (self.tokens[self.next + distance..].iter(), self.peek());
        let mut braces = 0;
        let after = rest.find(|token| {
            braces += i32::from(token.kind == Kind::OpenBrace)
                - i32::from(token.kind == Kind::CloseBrace);
            let is_in_object = braces > 0 && token.kind == Kind::Equals;
            token.kind == word || !(token.kind.is_in_patterns() || is_in_object)
        });
        after.is_some_and(|token| matches!(token.kind, Kind::FatArrow | Kind::ThinArrow))
    }

    pub(super) fn starts_arm_of(&self, case: &OpenCase) -> bool {
        let is_or = self.free_name() == Some(Symbol::OR) && case.word != Some(CaseWord::Pcase);
        !case.is_complete && (is_or || self.peek() == Kind::Bar)
    }

    /// Ends the latest arm with `body`, and reads the head of the next.
    pub(super) fn next_arm(&mut self, case: &mut OpenCase, body: ExprId) {
        self.end_arm(case, body);
        self.scope.end(case.scope);
        let is_or = self.peek() != Kind::Bar;
        let is_bare = is_or && case.word == Some(CaseWord::Lcase) && !self.arm_follows(1);
        let separator = self.advance();
        case.patterns = match is_bare {
            true => [self.record_pattern(Symbol::NIL, &[], separator); 2],
            false if is_or => {
                self.arm_head("`or` starts another arm here; write `||` for booleans")
            }
            false => self.arm_head(FORM),
        };
        case.is_complete =
            is_bare || is_or && self.out.tree.pattern(case.patterns[1]).kind.is_irrefutable();
    }

    fn arm_head(&mut self, help: &str) -> [PatternId; 2] {
        let patterns = self.whole_pattern();
        if !self.eat(Kind::ThinArrow) {
            self.require(Kind::FatArrow, "`=>`", self.help_after_pattern(help));
        }
        patterns
    }

    fn end_arm(&mut self, case: &mut OpenCase, body: ExprId) {
        let ([innermost, pattern], end) = (case.patterns, self.mark());
        // Its test is worked out once the whole program is known to be well formed.
        let arm = CaseArm { innermost, pattern, body, test: ArmTest::Nothing };
        let tree = &mut self.out.tree;
        for binder in tree.arm_binders(&arm).collect::<Vec<_>>() {
            tree.binders[binder.index()].scope.end = end;
        }
        case.arms.push(arm);
    }

    pub(super) fn close_case(&mut self, mut case: OpenCase, body: ExprId) -> ExprKind {
        self.end_arm(&mut case, body);
        let cases = &mut self.out.tree.data.cases;
        cases.push(Case {
            scrutinee: case.scrutinee,
            arms: case.arms,
            is_let: case.word.is_none(),
        });
        ExprKind::Case { scrutinee: case.scrutinee, case: CaseId::at(cases.len() - 1) }
    }
}
