//! The constraints of a Fun program.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::sorting::Sort;
use crate::engine::table::{
    Arm, BlockId, Constraint, EntryKey, Owned, Point, Signature, Table, TableField,
};
use crate::ir::{Binding, CaseArm, ExprId, ExprKind, PatternKind, Symbol, Tree};

impl Table {
    pub(crate) fn generate(tree: &Tree) -> Self {
        let (block_of, block_count) = assign_blocks(tree);
        let generator = Generator::new(tree, block_of);
        let sizes = [tree.exprs.len(), tree.point_count()].map(|size| size as u32);
        let mut table = Owned { sizes, ..Owned::default() };

        // A counting sort by block. Within one, rows keep the order in which values flow.
        let mut next_row = vec![0; block_count];
        generator.for_each(&mut |block, _| next_row[block.index()] += 1);
        let mut total = 0;
        for slot in &mut next_row {
            total += std::mem::replace(slot, total);
        }
        table.rows = vec![[0; 4]; total as usize];
        generator.for_each(&mut |block, constraint| {
            table.rows[next_row[block.index()] as usize] = constraint.encode(&mut table.lists);
            next_row[block.index()] += 1;
        });
        table.block_ends = next_row;

        for function in &tree.functions {
            let parameters: Points = function.parameters().map(|x| tree.binder_point(x)).collect();
            table.add_function(Signature {
                made_at: Some(function.expr.point()),
                body: function.body.point(),
                block: generator.block(function.body),
                itself: function.itself.map(|f| tree.binder_point(f)),
                parameters: &parameters,
                is_variadic: function.is_variadic,
            });
        }
        generator.add_data(&mut table);
        Self::generated(table)
    }
}

type Points = SmallVec<[Point; 4]>;

/// Each expression's block, and their number. Blocks are numbered in source order.
fn assign_blocks(tree: &Tree) -> (Vec<BlockId>, usize) {
    let mut block_of = vec![BlockId::TOP; tree.exprs.len()];
    let (mut stack, mut count) = (vec![(tree.root(), None)], 0);
    while let Some((expr, inherited)) = stack.pop() {
        let block = inherited.unwrap_or(BlockId(count));
        count += u32::from(inherited.is_none());
        block_of[expr.index()] = block;
        let first_child = stack.len();
        tree.for_each_child(expr, |child| {
            let starts_block = match tree.expr(expr).kind {
                ExprKind::Function(_) | ExprKind::Choice(_) => true,
                ExprKind::If { condition, .. } => child != condition,
                ExprKind::Case { scrutinee, .. } => child != scrutinee,
                _ => false,
            };
            stack.push((child, (!starts_block).then_some(block)));
        });
        stack[first_child..].reverse();
    }
    (block_of, count as usize)
}

struct Generator<'a> {
    tree: &'a Tree,
    block_of: Vec<BlockId>,
    /// Each right-hand side of a `let` with its variable, in post-order.
    definitions: Vec<(ExprId, Point)>,
}

impl<'a> Generator<'a> {
    fn new(tree: &'a Tree, block_of: Vec<BlockId>) -> Self {
        let definition = |binder| match tree.binder(binder).binding {
            _ if tree.is_discarded(binder) => None,
            Binding::Let(value) | Binding::LetRec(value) | Binding::Sequence(value) => {
                Some((value, tree.binder_point(binder)))
            }
            _ => None,
        };
        let mut definitions: Vec<_> = tree.binder_ids().filter_map(definition).collect();
        definitions.order();
        Self { tree, block_of, definitions }
    }

    fn block(&self, expr: ExprId) -> BlockId {
        self.block_of[expr.index()]
    }

    fn entry_key(&self, key: ExprId) -> EntryKey {
        match self.tree.expr(key).kind {
            ExprKind::Atom(atom) if !self.tree.is_top(atom) => EntryKey::Atom(atom),
            _ => EntryKey::At(key.point()),
        }
    }

    fn add_data(&self, table: &mut Owned) {
        let tree = self.tree;
        tree.atoms.all().iter().for_each(|atom| table.add_atom(atom.top));
        // Names are numbered afresh, so that the table does not depend on what else the text has.
        let mut numbers = FxHashMap::default();
        let mut number = |&name: &Symbol| {
            let next = numbers.len() as u32;
            *numbers.entry(name).or_insert(next)
        };
        for (constructor, fitted) in tree.data.constructors.iter().zip(tree.fitted_constructors()) {
            if constructor.is_object {
                let names: Vec<_> = constructor.field_names.all().iter().map(&mut number).collect();
                table.add_object_constructor(&names, &fitted);
            } else {
                table.add_constructor(constructor.arity as u32, constructor.is_mutable);
            }
        }
        for (record, made) in tree.record_ids().zip(&tree.data.records) {
            table.add_record(Some(made.expr.point()), made.constructor, tree.field_points(record));
        }
        for case in &tree.data.cases {
            table.add_case(case.arms.iter().map(|arm| Arm {
                test: arm.test,
                block: self.block(arm.body),
                takes: tree.pattern_point(arm.pattern),
            }));
        }
    }

    /// The rows that take the records of an arm apart.
    fn for_each_read(&self, scrutinee: ExprId, arm: &CaseArm, mut emit: impl FnMut(Constraint)) {
        let tree = self.tree;
        for pattern in arm.patterns() {
            let PatternKind::Record { constructor, parts } = tree.pattern(pattern).kind else {
                continue;
            };
            let record = tree.pattern_point(pattern).unwrap_or(scrutinee.point());
            for (field, &part) in (0..).zip(tree.pattern_parts(parts)) {
                if let Some(to) = tree.pattern_point(part) {
                    emit(Constraint::Read { record, constructor, field, to });
                }
            }
        }
    }

    fn for_each(&self, emit: &mut dyn FnMut(BlockId, Constraint)) {
        let tree = self.tree;
        tree.escapes().into_iter().for_each(|at| emit(BlockId::TOP, Constraint::Escape { at }));
        for free in tree.binder_ids().filter(|&binder| tree.is_free(binder)) {
            emit(BlockId::TOP, Constraint::Unknown { at: tree.binder_point(free) });
        }
        // The rows that take a record apart must come before those of the arm's body, so they are
        // emitted first.
        for (scrutinee, arm) in tree
            .data
            .cases
            .iter()
            .flat_map(|case| case.arms.iter().map(|arm| (case.scrutinee, arm)))
        {
            self.for_each_read(scrutinee, arm, |row| emit(self.block(arm.body), row));
        }
        let mut definitions = self.definitions.iter().peekable();
        for expr in tree.expr_ids() {
            let (block, at) = (self.block(expr), expr.point());
            let yields = |part: ExprId| Constraint::Subset { from: part.point(), to: at };
            match tree.expr(expr).kind {
                ExprKind::Constant(value) => emit(block, Constraint::Constant { value, at }),
                ExprKind::Atom(atom) => emit(block, Constraint::Atom { atom, at }),
                ExprKind::Unknown => emit(block, Constraint::Unknown { at }),
                ExprKind::Opaque { is_boolean } => {
                    emit(block, Constraint::Opaque { is_boolean, at })
                }
                ExprKind::Choice(alternatives) => {
                    let alternatives = tree.list(alternatives).iter().copied();
                    for alternative in alternatives.clone() {
                        emit(block, Constraint::Choice { block: self.block(alternative) });
                    }
                    alternatives.for_each(|alternative| emit(block, yields(alternative)));
                }
                ExprKind::Diverge => emit(block, Constraint::Diverge { at }),
                ExprKind::NoValue => emit(block, Constraint::NoValue { at }),
                ExprKind::Check { value, check } => match &tree.check(check).accepted[..] {
                    [] => emit(block, Constraint::Diverge { at }),
                    kinds => kinds.iter().for_each(|&kind| {
                        emit(block, Constraint::Check { value: value.point(), kind, at })
                    }),
                },
                ExprKind::IsKind { value, kind } => {
                    emit(block, Constraint::IsKind { value: value.point(), kind, at })
                }
                ExprKind::Identical { left, right } => emit(
                    block,
                    Constraint::Identical { left: left.point(), right: right.point(), at },
                ),
                ExprKind::Variable(x) => {
                    emit(block, Constraint::Subset { from: tree.binder_point(x), to: at });
                }
                ExprKind::Function(function) => {
                    emit(block, Constraint::Function { function, at });
                    if let Some(f) = tree.function(function).itself {
                        let body = self.block(tree.function(function).body);
                        emit(body, Constraint::Function { function, at: tree.binder_point(f) });
                    }
                }
                ExprKind::Apply { callee, arguments, is_padded } => {
                    let arguments: Points =
                        tree.list(arguments).iter().map(|e| e.point()).collect();
                    let (callee, arguments) = (callee.point(), &arguments[..]);
                    match is_padded {
                        true => {
                            emit(block, Constraint::PaddedCall { callee, arguments, result: at })
                        }
                        false => emit(block, Constraint::Call { callee, arguments, result: at }),
                    }
                }
                ExprKind::If { condition, then, otherwise } => {
                    let branch = Constraint::Branch {
                        condition: condition.point(),
                        then: self.block(then),
                        otherwise: self.block(otherwise),
                    };
                    for row in [branch, yields(then), yields(otherwise)] {
                        emit(block, row);
                    }
                }
                ExprKind::Let { body, .. } | ExprKind::LetRec { body, .. } => {
                    emit(block, yields(body))
                }
                ExprKind::Unary { op, operand } => {
                    emit(block, Constraint::Unary { op, operand: operand.point(), at });
                }
                ExprKind::Binary { op, left, right } => {
                    let (left, right) = (left.point(), right.point());
                    emit(block, Constraint::Binary { op, left, right, at });
                }
                ExprKind::Record(record) => {
                    for (value, to) in
                        tree.list(tree.record(record).fields).iter().zip(tree.field_points(record))
                    {
                        emit(block, Constraint::Subset { from: value.point(), to });
                    }
                    if let Some(variable) = tree.variable_in(record) {
                        let (from, to) = (tree.field_point(record, 0), tree.binder_point(variable));
                        emit(block, Constraint::Subset { from, to });
                    }
                    emit(block, Constraint::Record { record, at });
                }
                ExprKind::Deref { cell, field } | ExprKind::Select { object: cell, field } => {
                    let (record, (constructor, field)) = (cell.point(), tree.field(field));
                    emit(block, Constraint::Read { record, constructor, field, to: at });
                }
                ExprKind::Assign { cell, value, field } => {
                    let (record, (constructor, field)) = (cell.point(), tree.field(field));
                    emit(
                        block,
                        Constraint::Write { record, constructor, field, from: value.point() },
                    );
                    emit(block, yields(value));
                }
                ExprKind::GetEntry { table, key } => {
                    let (table, constructor, key) =
                        (table.point(), tree.table_constructor(), self.entry_key(key));
                    let field = TableField::Other as u32;
                    emit(block, Constraint::Read { record: table, constructor, field, to: at });
                    emit(block, Constraint::ReadEntry { table, constructor, key, to: at });
                }
                ExprKind::SetEntry { table, key, value } => {
                    let (table, constructor) = (table.point(), tree.table_constructor());
                    let field = TableField::Keys as u32;
                    emit(
                        block,
                        Constraint::Write { record: table, constructor, field, from: key.point() },
                    );
                    let (key, from) = (self.entry_key(key), value.point());
                    emit(block, Constraint::WriteEntry { table, constructor, key, from });
                    emit(block, yields(value));
                }
                ExprKind::Case { scrutinee, case } => {
                    emit(block, Constraint::Case { scrutinee: scrutinee.point(), case });
                    tree.arms(case).iter().for_each(|arm| emit(block, yields(arm.body)));
                }
            }
            if let Some(&(_, variable)) = definitions.next_if(|&&(value, _)| value == expr) {
                emit(block, Constraint::Subset { from: at, to: variable });
            }
        }
    }
}
