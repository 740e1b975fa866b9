//! Records, cells and patterns.

use super::{Builder, Constructor, Expr, NodeKind, Pattern, Variable, VariableId};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::operators::Constant;
use crate::base::text::{count, shortened};
use crate::engine::table::{AtomId, ConstructorId};
use crate::ir;
use crate::ir::{FieldId, List};

#[derive(Clone, Copy)]
pub(super) enum PatternNode {
    Any,
    Variable(VariableId),
    Literal(Constant),
    Atom(AtomId),
    Record(ConstructorId, List),
}

impl Builder {
    /// A new kind of record, whose fields never change. It differs from all others, also from those
    /// of the same name.
    pub fn constructor(&mut self, name: &str, fields: usize) -> Constructor {
        self.declare(name, fields, false)
    }

    /// A new kind of record whose fields [`set_field`](Self::set_field) and unknown code can change.
    pub fn mutable_constructor(&mut self, name: &str, fields: usize) -> Constructor {
        self.declare(name, fields, true)
    }

    /// Makes a record.
    pub fn record(&mut self, constructor: Constructor, fields: &[Expr]) -> Expr {
        let constructor = self.with_fields(constructor, fields.len());
        self.node(NodeKind::Record(constructor), fields.iter().copied())
    }

    /// Reads a field, counted from 0. Values other than records of `constructor` yield nothing.
    pub fn field(&mut self, record: Expr, constructor: Constructor, index: usize) -> Expr {
        let field = self.access(constructor, index, false);
        self.node(NodeKind::Get(field), [record])
    }

    /// Writes a field, counted from 0, and yields `value`.
    pub fn set_field(
        &mut self,
        record: Expr,
        constructor: Constructor,
        index: usize,
        value: Expr,
    ) -> Expr {
        let field = self.access(constructor, index, true);
        self.node(NodeKind::Set(field), [record, value])
    }

    /// `ref contents`
    pub fn cell(&mut self, contents: Expr) -> Expr {
        let constructor = self.cell_constructor();
        self.node(NodeKind::Record(constructor), [contents])
    }

    /// `deref cell`
    pub fn load(&mut self, cell: Expr) -> Expr {
        self.cell_constructor();
        self.node(NodeKind::Get(FieldId::CONTENTS), [cell])
    }

    /// `cell := value`
    pub fn store(&mut self, cell: Expr, value: Expr) -> Expr {
        self.cell_constructor();
        self.node(NodeKind::Set(FieldId::CONTENTS), [cell, value])
    }

    /// Evaluates the first arm whose pattern matches. There must be an arm.
    pub fn case(&mut self, scrutinee: Expr, arms: &[(Pattern, Expr)]) -> Expr {
        if arms.is_empty() {
            self.refuse(Diagnostic::new("a `case` has no arms", "give it at least one"));
        }
        let patterns = self.list(arms.iter().map(|arm| arm.0.0));
        self.node(
            NodeKind::Case(patterns),
            [scrutinee].into_iter().chain(arms.iter().map(|arm| arm.1)),
        )
    }

    /// `_`
    pub fn any_pattern(&mut self) -> Pattern {
        self.pattern(PatternNode::Any)
    }

    /// Matches anything, and binds `variable` in its arm.
    pub fn variable_pattern(&mut self, variable: Variable) -> Pattern {
        let variable = VariableId(self.own(variable.0));
        self.pattern(PatternNode::Variable(variable))
    }

    /// Matches one integer or boolean.
    pub fn constant_pattern(&mut self, value: Constant) -> Pattern {
        self.pattern(PatternNode::Literal(value))
    }

    /// Matches the records of `constructor` whose fields match.
    pub fn record_pattern(&mut self, constructor: Constructor, fields: &[Pattern]) -> Pattern {
        let constructor = self.with_fields(constructor, fields.len());
        let fields = self.list(fields.iter().map(|field| field.0));
        self.pattern(PatternNode::Record(constructor, fields))
    }

    pub(super) fn pattern(&mut self, kind: PatternNode) -> Pattern {
        Pattern(self.add(|b| &mut b.patterns, kind))
    }

    fn declare(&mut self, name: &str, arity: usize, is_mutable: bool) -> Constructor {
        if (name, arity) == (ir::Constructor::CELL, 1) {
            let help = "name it otherwise, or use `cell`, `load` and `store`";
            self.refuse(Diagnostic::new("`ref` is the constructor of cells", help));
        }
        let declared = ir::Constructor { is_mutable, ..ir::Constructor::new(name, arity) };
        Constructor(self.add(|b| &mut b.tree.data.constructors, declared))
    }

    pub(super) fn cell_constructor(&mut self) -> ConstructorId {
        let ir::Data { cell, constructors, .. } = &mut self.tree.data;
        *cell.get_or_insert_with(|| {
            constructors.push(ir::Constructor {
                is_mutable: true,
                ..ir::Constructor::new(ir::Constructor::CELL, 1)
            });
            ConstructorId::at(constructors.len() - 1)
        })
    }

    /// Refuses `constructor` if `objection` has a reason and a remedy.
    fn vet(
        &mut self,
        constructor: Constructor,
        objection: impl FnOnce(&ir::Constructor) -> Option<(String, &str)>,
    ) -> ConstructorId {
        let id = ConstructorId(self.own(constructor.0));
        if let Some(declared) = self.tree.data.constructors.get(id.index())
            && let Some((reason, help)) = objection(declared)
        {
            let name = shortened(&declared.name, 60);
            self.refuse(Diagnostic::new(format!("`{name}` {reason}"), help));
        }
        id
    }

    pub(super) fn with_fields(&mut self, constructor: Constructor, given: usize) -> ConstructorId {
        self.vet(constructor, |declared| {
            (declared.arity != given).then(|| {
                (
                    format!("has {}, but is given {given}", count(declared.arity, "field")),
                    "give one for each",
                )
            })
        })
    }

    fn access(&mut self, constructor: Constructor, index: usize, writes: bool) -> FieldId {
        let constructor =
            self.vet(constructor, |declared| match index < declared.arity.min(super::MOST_PARTS) {
                false => Some((format!("has no field {index}"), "count fields from 0")),
                true if writes && !declared.is_mutable => {
                    Some(("is not mutable".to_owned(), "use `mutable_constructor`"))
                }
                true => None,
            });
        FieldId(self.add(|b| &mut b.tree.data.accessed, (constructor, index as u32)).index)
    }
}
