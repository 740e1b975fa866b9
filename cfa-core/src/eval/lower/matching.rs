//! The steps of records and of `case`.

use super::{Exit, Lowering, Task};
use crate::engine::table::{CaseId, RecordId};
use crate::eval::step::Note;
use crate::eval::{Operand, Step, Test};
use crate::ir::{ExprId, PatternId, PatternKind};

impl Lowering<'_> {
    /// Makes a record or a cell of the values on the operand stack.
    pub(super) fn record(&mut self, record: RecordId) -> Operand {
        let (tree, made) = (self.tree, self.tree.record(record));
        let fields = self.operands.split_off(self.operands.len() - made.fields.len as usize);
        for (point, &value) in tree.field_points(record).zip(&fields) {
            self.note(Note::Holds(point, value));
        }
        if tree.constructor_of(record).is_cell() {
            return self.compute(|to| Step::Cell { to, record, contents: fields[0] });
        }
        let constructor = self.constructors[made.constructor.index()].clone();
        self.compute(|to| Step::Record { to, record, constructor, fields })
    }

    pub(super) fn arms(&mut self, site: ExprId, case: CaseId, exit: Exit) {
        let value = self.pop().shared();
        for arm in self.tree.arms(case) {
            let taken = [Task::Match(arm.pattern, value), Task::Leave(arm.body, exit)];
            if self.tree.pattern(arm.pattern).kind.is_irrefutable() {
                return self.tasks.extend(taken);
            }
            self.tasks.push(Task::Emit(Step::Arm));
            self.tasks.extend(taken);
            self.tasks.push(Task::Emit(Step::End));
        }
        self.tasks.push(Task::Emit(Step::NoMatch { site, value }));
    }

    /// All tests come before any binding, so that a recorded run notes only what is really bound.
    pub(super) fn match_pattern(&mut self, whole: PatternId, value: Operand) {
        let (mut untested, mut bindings) = (vec![(whole, value)], Vec::new());
        while let Some((pattern, value)) = untested.pop() {
            match self.tree.pattern(pattern).kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(binder) => bindings.push((binder, value)),
                PatternKind::Atom(atom) => {
                    let test = Test::String(self.tree.atom(atom).text.to_string().into());
                    self.emit(Step::Require { value, test });
                }
                PatternKind::Literal(literal) => {
                    self.emit(Step::Require { value, test: Test::Literal(literal) })
                }
                PatternKind::Record { constructor, parts } => {
                    let name = self.constructors[constructor.index()].clone();
                    self.emit(Step::Require {
                        value,
                        test: Test::Record(name, parts.len as usize),
                    });
                    for (index, &part) in self.tree.pattern_parts(parts).iter().enumerate().rev() {
                        if !matches!(self.tree.pattern(part).kind, PatternKind::Wildcard) {
                            let field = self.compute(|to| Step::Field { to, record: value, index });
                            untested.push((part, field.shared()));
                        }
                    }
                }
            }
        }
        bindings.into_iter().for_each(|(binder, value)| self.bind(binder, value));
    }
}
