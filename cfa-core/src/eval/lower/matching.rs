//! The steps of records, of objects and of `case`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Exit, Lowering, Task};
use crate::engine::table::{CaseId, ConstructorId, RecordId};
use crate::eval::step::Note;
use crate::eval::{FieldName, Operand, Shape, Step, Test};
use crate::ir::{ExprId, FieldId, PatternId, PatternKind, Symbol, Tree};

/// The shapes of a program's objects.
#[derive(Default)]
pub(super) struct Shapes {
    of_constructor: FxHashMap<ConstructorId, Shape>,
    /// For each name, the first shape that has it, and its index there.
    first_with: FxHashMap<Symbol, (Shape, usize)>,
}

impl Shapes {
    pub fn of(tree: &Tree) -> Self {
        let mut shapes = Self::default();
        for id in tree.data.records.iter().map(|record| record.constructor) {
            let names = tree.constructor(id).field_names.all();
            if tree.constructor(id).is_object && !shapes.of_constructor.contains_key(&id) {
                let texts = names.iter().map(|&name| tree.name(name).to_owned()).collect();
                let shape = Shape { id: id.index(), names: Rc::new(texts) };
                for (index, &name) in names.iter().enumerate() {
                    shapes.first_with.entry(name).or_insert_with(|| (shape.clone(), index));
                }
                shapes.of_constructor.insert(id, shape);
            }
        }
        shapes
    }
}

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
        if let Some(shape) = self.shapes.of_constructor.get(&made.constructor).cloned() {
            return self.compute(|to| Step::Object { to, record, shape, fields });
        }
        let constructor = self.constructors[made.constructor.index()].clone();
        self.compute(|to| Step::Record { to, record, constructor, fields })
    }

    fn field_name(&self, name: Symbol) -> FieldName {
        let likely = self.shapes.first_with.get(&name).cloned();
        FieldName { text: self.tree.name(name).into(), likely }
    }

    /// Reads a field of the object on the operand stack.
    pub(super) fn select(&mut self, site: ExprId, field: FieldId) -> Operand {
        let name = self.tree.constructor(self.tree.field(field).0).field_names.all()[0];
        let (object, name) = (self.pop(), self.field_name(name));
        self.compute_at(site, |to| Step::Select { to, site, object, name })
    }

    pub(super) fn arms(&mut self, site: ExprId, case: CaseId, exit: Exit) {
        let value = self.pop().shared();
        for arm in self.tree.arms(case) {
            let taken = [Task::Match(site, arm.pattern, value), Task::Leave(arm.body, exit)];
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
    pub(super) fn match_pattern(&mut self, site: ExprId, whole: PatternId, value: Operand) {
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
                PatternKind::Record { constructor, parts }
                    if self.tree.constructor(constructor).is_object =>
                {
                    let names = self.tree.constructor(constructor).field_names.all();
                    for (&name, &part) in names.iter().zip(self.tree.pattern_parts(parts)).rev() {
                        let name = self.field_name(name);
                        self.emit(Step::Require { value, test: Test::Field(name.clone()) });
                        let field =
                            self.compute(|to| Step::Select { to, site, object: value, name });
                        untested.push((part, field.shared()));
                    }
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
