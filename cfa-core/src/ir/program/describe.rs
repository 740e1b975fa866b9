//! Rows in the book's notation.

use super::Program;
use crate::base::text::join;
use crate::engine::table::{Constraint, EntryKey, ValueKind};

impl Program {
    /// A row of the table in the book's notation. `C(3).Cons.2` is the second field of each `Cons`
    /// in C(3), and `C(3).{x,y}.x` the `x` of each object that has `x` and `y`.
    ///
    /// ```
    /// let program = cfa::parse("(fn x => x) 1")?;
    /// let rows: Vec<_> = program.constraints().iter().map(|row| program.describe(row)).collect();
    /// assert_eq!(rows, ["{fn x} ⊆ C(2)", "1 ∈ C(3)", "(C(3) ↦ C(4)) ⊇ C(2)", "r(x) ⊆ C(1)"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// The row is from a larger table.
    pub fn describe(&self, constraint: Constraint) -> String {
        let name = |point| self.tree().point_name(point);
        let field = |record, constructor, field| {
            format!("{}.{}", name(record), self.tree().field_path((constructor, field)))
        };
        let kind_name = |kind| match kind {
            ValueKind::Function => "functions",
            ValueKind::Integer => "integers",
            ValueKind::Boolean => "booleans",
            ValueKind::Atom(top) => &self.tree().atom(top).text,
            ValueKind::Record(constructor) => &self.tree().constructor(constructor).name,
        };
        let entry = |table, key| match key {
            EntryKey::Atom(atom) => format!("{}[{}]", name(table), self.tree().atom_name(atom)),
            EntryKey::At(key) => format!("{}[{}]", name(table), name(key)),
        };
        match constraint {
            Constraint::Function { function, at } => {
                format!("{{{}}} ⊆ {}", self.tree().function_spelling(function), name(at))
            }
            Constraint::Subset { from, to } => format!("{} ⊆ {}", name(from), name(to)),
            Constraint::Call { callee, arguments, result } => {
                let arguments = join(arguments.iter().copied().map(name), ", ");
                format!("({arguments} ↦ {}) ⊇ {}", name(result), name(callee))
            }
            Constraint::PaddedCall { callee, arguments, result } => {
                let arguments = join(arguments.iter().copied().map(name), ", ");
                format!("({arguments}… ↦ {}) ⊇ {}", name(result), name(callee))
            }
            Constraint::Constant { value, at } => format!("{value} ∈ {}", name(at)),
            Constraint::Atom { atom, at } => {
                format!("{} ∈ {}", self.tree().atom_name(atom), name(at))
            }
            Constraint::Unary { op, operand, at } => {
                format!("{op}{} ⊆ {}", name(operand), name(at))
            }
            Constraint::Binary { op, left, right, at } => {
                format!("{} {op} {} ⊆ {}", name(left), name(right), name(at))
            }
            Constraint::Unknown { at } => format!("{{?}} ⊆ {}", name(at)),
            Constraint::Opaque { is_boolean, at } => {
                format!("any {} ∈ {}", if is_boolean { "boolean" } else { "integer" }, name(at))
            }
            Constraint::Choice { .. } => "an alternative may be taken".to_owned(),
            Constraint::Diverge { at } => format!("{} never returns", name(at)),
            Constraint::NoValue { at } => format!("{} returns no value", name(at)),
            Constraint::Check { value, kind, at } => {
                format!("{} ∩ {} ⊆ {}", name(value), kind_name(kind), name(at))
            }
            Constraint::IsKind { value, kind, at } => {
                format!("({} in {}) ⊆ {}", name(value), kind_name(kind), name(at))
            }
            Constraint::Identical { left, right, at } => {
                format!("{} ≡ {} ⊆ {}", name(left), name(right), name(at))
            }
            Constraint::Escape { at } => format!("{} is what escapes", name(at)),
            Constraint::Branch { condition, .. } => format!("{} picks a branch", name(condition)),
            Constraint::Record { record, at } => {
                format!("{{{}}} ⊆ {}", self.tree().record_name(record), name(at))
            }
            Constraint::Read { record, constructor, field: index, to } => {
                format!("{} ⊆ {}", field(record, constructor, index), name(to))
            }
            Constraint::Write { record, constructor, field: index, from } => {
                format!("{} ⊆ {}", name(from), field(record, constructor, index))
            }
            Constraint::ReadEntry { table, key, to, .. } => {
                format!("{} ⊆ {}", entry(table, key), name(to))
            }
            Constraint::WriteEntry { table, key, from, .. } => {
                format!("{} ⊆ {}", name(from), entry(table, key))
            }
            Constraint::Case { scrutinee, case } => {
                let filled =
                    join(self.constraints().arms(case).filter_map(|arm| arm.takes).map(name), ", ");
                format!(
                    "{} picks an arm{}{filled}",
                    name(scrutinee),
                    if filled.is_empty() { "" } else { ", and fills " }
                )
            }
        }
    }
}
