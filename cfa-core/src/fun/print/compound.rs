//! Records, cases and patterns as text. Lists print with `[]` and `::`, since a program may have
//! variables called `Nil` and `Cons`.

use super::{APPLICATION, ASSIGN, ATOM, LOOSE, Part, Piece, Printer, SEQUENCE, Style};
use crate::base::operators::{BinaryOp, Constant};
use crate::engine::table::{CaseId, RecordId};
use crate::ir::{Constructor, ExprId, ExprKind, FieldId, Notation, PatternId, PatternKind};

impl<S: Style> Printer<'_, S> {
    fn notation(&self, expr: ExprId) -> Option<Notation> {
        self.tree.as_record(expr).map(|record| self.tree.constructor_of(record).notation())
    }

    /// As the one argument of a call, it would be read as several.
    pub(super) fn is_tuple(&self, expr: ExprId) -> bool {
        self.notation(expr) == Some(Notation::Tuple)
    }

    /// As a callee, it would take the argument for its field.
    pub(super) fn is_bare_constructor(&self, expr: ExprId) -> bool {
        self.notation(expr) == Some(Notation::Bare)
    }

    pub(super) fn record_tightness(&self, record: RecordId) -> u8 {
        match self.tree.constructor_of(record).notation() {
            Notation::Cons => BinaryOp::CONS_PRECEDENCE,
            Notation::Cell => APPLICATION,
            _ => ATOM,
        }
    }

    pub(super) fn record(&mut self, part: Part<S::Copy>, record: RecordId) {
        let constructor = self.tree.constructor_of(record);
        let fields = self.tree.list(self.tree.record(record).fields);
        match constructor.notation() {
            Notation::Cons => {
                self.inner(part, fields[0], BinaryOp::CONS_PRECEDENCE + 1);
                self.text(" :: ");
                self.link(part, fields[1], BinaryOp::CONS_PRECEDENCE);
            }
            Notation::Cell => {
                self.text("ref ");
                self.inner(part, fields[0], ATOM);
            }
            // Directly in a field, `;` is a mistake.
            Notation::Object => {
                self.braced(constructor, fields, |this, &field| this.inner(part, field, LOOSE))
            }
            notation => self.enclosing(notation, &constructor.name, fields, |this, &field| {
                this.inner(part, field, SEQUENCE);
            }),
        }
    }

    /// Only a built program reaches into anything but a cell.
    pub(super) fn field(&mut self, field: FieldId) {
        if field != FieldId::CONTENTS {
            self.text(format!(".{}", self.tree.field_path(self.tree.field(field))));
        }
    }

    pub(super) fn selection(&mut self, part: Part<S::Copy>, object: ExprId, field: FieldId) {
        // `7.x` would be read as a fraction.
        let is_number = matches!(self.tree.expr(object).kind, ExprKind::Constant(Constant::Int(_)));
        self.link(part, object, ATOM + u8::from(is_number));
        self.text(format!(".{}", self.tree.selected_name(field)));
    }

    /// An object, or a pattern of one.
    fn braced<T>(
        &mut self,
        constructor: &Constructor,
        fields: &[T],
        mut field: impl FnMut(&mut Self, &T),
    ) {
        for (index, (&name, value)) in constructor.field_names.all().iter().zip(fields).enumerate()
        {
            self.text(format!(
                "{} {} = ",
                if index == 0 { "{" } else { "," },
                self.tree.name(name)
            ));
            field(self, value);
        }
        self.text(" }");
    }

    /// A record or a pattern that has its fields, if any, in parentheses.
    fn enclosing<T>(
        &mut self,
        notation: Notation,
        name: &str,
        fields: &[T],
        field: impl FnMut(&mut Self, &T),
    ) {
        match notation {
            Notation::Nil => return self.text("[]"),
            Notation::Bare => return self.text(name),
            Notation::Tuple => {}
            _ => self.text(name),
        }
        self.list(fields.iter(), field);
    }

    pub(super) fn case(&mut self, part: Part<S::Copy>, scrutinee: ExprId, case: CaseId) {
        let arms = self.tree.arms(case);
        if self.tree.data.cases[case.index()].is_let {
            let is_enclosed = match self.tree.pattern(arms[0].pattern).kind {
                PatternKind::Record { constructor, .. } => {
                    matches!(
                        self.tree.constructor(constructor).notation(),
                        Notation::Tuple | Notation::Object
                    )
                }
                _ => false,
            };
            self.text(if is_enclosed { "let " } else { "let (" });
            self.pieces.push(Piece::Pattern(arms[0].pattern, part.copy, false));
            self.text(if is_enclosed { " = " } else { ") = " });
            self.inner(part, scrutinee, LOOSE);
            self.text(" in");
            self.line_break(part);
            return self.link(part, arms[0].body, part.tightness);
        }
        self.text("case ");
        self.inner(part, scrutinee, ASSIGN);
        self.text(" of");
        for (index, arm) in arms.iter().enumerate() {
            self.line_break(part);
            self.text(if index == 0 { "" } else { "| " });
            self.pieces.push(Piece::Pattern(arm.pattern, part.copy, false));
            self.text(" => ");
            // A `case` at the end of an earlier arm would take the later ones.
            match index + 1 == arms.len() {
                true => self.link(part, arm.body, part.tightness),
                false => self.inner(part, arm.body, ASSIGN),
            }
        }
    }

    pub(super) fn pattern(&mut self, pattern: PatternId, copy: S::Copy, is_head: bool) {
        let (constructor, parts) = match self.tree.pattern(pattern).kind {
            PatternKind::Wildcard => return self.text("_"),
            PatternKind::Variable(binder) => return self.binder(binder, copy),
            PatternKind::Atom(atom) => return self.text(self.tree.atom_name(atom)),
            PatternKind::Literal(value) => return self.text(value.to_string()),
            PatternKind::Record { constructor, parts } => {
                (self.tree.constructor(constructor), self.tree.pattern_parts(parts))
            }
        };
        match constructor.notation() {
            Notation::Cons => {
                self.text(if is_head { "(" } else { "" });
                self.pieces.push(Piece::Pattern(parts[0], copy, true));
                self.text(" :: ");
                self.pieces.push(Piece::Pattern(parts[1], copy, false));
                self.text(if is_head { ")" } else { "" });
            }
            Notation::Object => self.braced(constructor, parts, |this, &part| {
                this.pieces.push(Piece::Pattern(part, copy, false));
            }),
            notation => self.enclosing(notation, &constructor.name, parts, |this, &part| {
                this.pieces.push(Piece::Pattern(part, copy, false));
            }),
        }
    }
}
