//! The records of a program.

use super::{Program, Site};
use crate::base::error::{Diagnostic, Error};
use crate::base::ids::Id;
use crate::base::text::{count, shortened};
use crate::engine::table::{ConstructorId, RecordId};
use crate::ir::{ExprKind, SiteId};

impl Program {
    /// The constructor of this name and number of fields, for a [`Constraint`](crate::Constraint)
    /// that reads or writes. Tuples have the name `tuple`, and cells are `ref` with one field.
    ///
    /// ```
    /// use cfa::{Analysis, Constraint};
    ///
    /// let program = cfa::parse("let g = fn y => y; cell = ref (fn x => x) in deref cell")?;
    /// let (record, from) = (program.variable("cell")?, program.variable("g")?);
    /// let store = Constraint::Write { record, constructor: program.constructor("ref", 1)?, field: 0, from };
    ///
    /// let what_if = program.analyze(&Analysis::zero_cfa())?.assume([store])?;
    /// assert_eq!(what_if.result().names(), ["g", "fn x"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The program neither makes nor matches such records.
    pub fn constructor(&self, name: &str, fields: usize) -> Result<ConstructorId, Error> {
        let named = || {
            (0..)
                .zip(&self.tree().data.constructors)
                .filter(|entry| *entry.1.name == *name && !entry.1.is_object)
        };
        let found = named().find(|entry| entry.1.arity == fields);
        found.map(|entry| ConstructorId::at(entry.0)).ok_or_else(|| {
            let (name, fields) = (shortened(name, 60), count(fields, "field"));
            let help = match named().next() {
                Some((_, other)) => format!("there is one of {}", count(other.arity, "field")),
                None => "name a constructor of the program, `tuple` or `ref`".to_owned(),
            };
            Diagnostic::new(format!("there is no `{name}` of {fields}"), help).into()
        })
    }

    /// Every expression that makes a record or a cell, in the order of their ids. The cells of hidden
    /// code are left out.
    pub fn records(&self) -> impl Iterator<Item = Site> {
        self.tree().visible_records().map(|id| self.record_by_id(id))
    }

    /// The expression that makes the record which the constraint table knows by this id.
    ///
    /// # Panics
    /// `id` is from a larger table.
    pub fn record_by_id(&self, id: RecordId) -> Site {
        self.site(self.tree().record(id).expr.point())
    }
}

impl Site {
    /// Its id in the constraint table, if it makes a record or a cell.
    pub fn as_record(&self) -> Option<RecordId> {
        self.program.tree().as_record(self.expr()?)
    }

    /// The name of the constructor, `tuple`, `object` or `ref`, if it makes a record or a cell.
    pub fn constructor(&self) -> Option<&str> {
        Some(&self.program.tree().constructor_of(self.as_record()?).name)
    }

    /// The name of the field that it is or that it reads, if that has one.
    ///
    /// ```
    /// let program = cfa::parse("{ x = 1, y = 2 }.y")?;
    /// assert_eq!(program.root().field_name(), Some("y"));
    /// assert_eq!(program.root().parts()[0].fields()[0].field_name(), Some("x"));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn field_name(&self) -> Option<&str> {
        let tree = self.program.tree();
        tree.field_name(match tree.site(self.point()) {
            SiteId::Field(record, index) => (tree.record(record).constructor, index as u32),
            _ => match tree.expr(self.expr()?).kind {
                ExprKind::Select { field, .. }
                | ExprKind::Deref { field, .. }
                | ExprKind::Assign { field, .. } => tree.field(field),
                _ => return None,
            },
        })
    }

    /// The sets F(l,1), F(l,2), ... of the record or cell that it makes.
    pub fn fields(&self) -> Vec<Site> {
        let points =
            self.as_record().into_iter().flat_map(|id| self.program.tree().field_points(id));
        points.map(|point| self.program.site(point)).collect()
    }
}
