//! Tables: records that change, and whose keys are computed.

use super::{Builder, Expr, NodeKind};
use crate::base::ids::Id;
use crate::engine::table::{ConstructorId, TableField};
use crate::ir::{Constructor, FieldId, FieldNames};

impl Builder {
    /// A new, empty table, as Lua and JavaScript have. `missing` is what a key yields that has not been
    /// set, such as `nil`. Every [`get`](Self::get) may yield that, so to leave it out of the sets pass
    /// [`no_value`](Self::no_value).
    ///
    /// A key that is a known string or atom picks an entry of its own: under any analysis if it is
    /// written in place, and otherwise under any domain. A `set` with any other key may go to every
    /// entry, and a `get` with any other key reads them all.
    ///
    /// ```
    /// let mut b = cfa::build::Builder::new("");
    /// let t = b.variable("t");
    /// let (table, key) = (b.read(t), b.string("open"));
    /// let mut rest = b.get(table, key);
    /// for name in ["open", "close"] {
    ///     let (table, key, body) = (b.read(t), b.string(name), b.opaque());
    ///     let method = b.function(&[], body);
    ///     b.set_name(method, name);
    ///     let set = b.set(table, key, method);
    ///     rest = b.sequence(set, rest);
    /// }
    /// let missing = b.no_value();
    /// let table = b.table(missing);
    /// let root = b.bind(t, table, rest);
    ///
    /// assert_eq!(b.finish(root)?.analyze(&cfa::Analysis::zero_cfa())?.result().names(), ["open"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn table(&mut self, missing: Expr) -> Expr {
        let (constructor, [known, keys]) =
            (self.table_constructor(), self.hidden(|b| [b.no_value(), b.no_value()]));
        self.node(NodeKind::Record(constructor), [known, missing, keys])
    }

    /// `table[key]`. Values other than tables yield nothing.
    pub fn get(&mut self, table: Expr, key: Expr) -> Expr {
        self.table_constructor();
        self.node(NodeKind::GetEntry, [table, key])
    }

    /// `table[key] = value`, which yields `value`.
    pub fn set(&mut self, table: Expr, key: Expr, value: Expr) -> Expr {
        self.table_constructor();
        self.node(NodeKind::SetEntry, [table, key, value])
    }

    /// Any one of the keys that have been set in `table`, for a loop over it. If there are none, it has
    /// [no value](Self::no_value).
    pub fn any_key(&mut self, table: Expr) -> Expr {
        let keys = (self.table_constructor(), TableField::Keys as u32);
        let field = FieldId(self.add(|b| &mut b.tree.data.accessed, keys).index);
        self.node(NodeKind::Get(field), [table])
    }

    pub(super) fn table_constructor(&mut self) -> ConstructorId {
        self.tree.data.table.unwrap_or_else(|| {
            let field_names = FieldNames::new(&TableField::NAMES.map(|name| self.symbol(name)));
            let declared = Constructor::new("table", TableField::NAMES.len());
            let data = &mut self.tree.data;
            data.constructors.push(Constructor { is_mutable: true, field_names, ..declared });
            *data.table.insert(ConstructorId::at(data.constructors.len() - 1))
        })
    }
}
