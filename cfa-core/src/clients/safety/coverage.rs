//! Whether the arms of a `case` cover all that the sets describe.
//!
//! The patterns are rows of a matrix, and each column has a node. Splitting on one column gives a
//! smaller matrix for each of its values, in which a record's fields are new columns. A value for
//! which no row is left is not covered.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::{Checker, MissingPattern, Violation};
use super::witness::{ChoiceId, Choices, Filling, Hole};
use crate::base::operators::Constant;
use crate::engine::solver::{Member, ValueId};
use crate::engine::storage::{Cost, NodeId, OutOfBudget};
use crate::engine::table::{AtomId, CaseId, ConstructorId, Point, ValueKind};
use crate::ir::{ExprId, ExprKind, PatternId, PatternKind, Tree};
use crate::solution::{AbstractValue, Solution};

/// `None` is a pattern that matches everything.
type Row = Vec<Option<PatternId>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Matrix {
    columns: Vec<(Point, NodeId)>,
    rows: Vec<Row>,
}

/// The outermost part of a pattern, or of a value that is sure to fit that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Literal(Constant),
    Atom(AtomId),
    Record(ConstructorId),
    /// Only a pattern has this head. See [`Checker::fit_objects`].
    Object(ConstructorId),
}

/// The rows of a matrix without one column, by the head that they had there. The parts of that
/// pattern are at their ends.
type Split = FxHashMap<Option<Head>, Vec<Row>>;

/// A value of a column. Each of the two booleans is a case of its own.
struct Case {
    value: AbstractValue,
    /// Its own head, and the same if some row has that.
    own_head: Option<Head>,
    head: Option<Head>,
    fields: Vec<(Point, NodeId)>,
}

/// A matrix that is yet to be split, and how the search got to it.
struct Branch {
    matrix: Matrix,
    /// For each column.
    holes: Vec<Hole>,
    latest: Option<ChoiceId>,
}

/// The alarm about a `case` spells out the patterns of so many values at most.
pub(super) const MOST_WITNESSES: usize = 64;

fn refutable(tree: &Tree, pattern: PatternId) -> Option<PatternId> {
    (!tree.pattern(pattern).kind.is_irrefutable()).then_some(pattern)
}

fn matches_all(row: &Row) -> bool {
    row.iter().all(Option::is_none)
}

impl Branch {
    /// Drops the columns in which every row matches everything.
    fn drop_idle_columns(&mut self) {
        fn keep<T: Copy>(items: &mut Vec<T>, used: &[usize]) {
            *items = used.iter().map(|&column| items[column]).collect();
        }
        let Matrix { columns, rows } = &mut self.matrix;
        let is_used = |column: usize| rows.iter().any(|row| row[column].is_some());
        let used: Vec<_> = (0..columns.len()).filter(|&column| is_used(column)).collect();
        rows.iter_mut().for_each(|row| keep(row, &used));
        keep(columns, &used);
        keep(&mut self.holes, &used);
    }
}

fn filling(head: Option<Head>, tree: &Tree) -> Filling {
    match head {
        Some(Head::Literal(literal)) => Filling::Literal(literal.to_string()),
        Some(Head::Atom(atom)) if !tree.is_top(atom) => Filling::Literal(tree.atom_name(atom)),
        Some(Head::Record(constructor)) => Filling::Record(constructor),
        _ => Filling::Any,
    }
}

impl Checker {
    /// The values for which a `case` may have no arm.
    pub(super) fn unmatched(
        &mut self,
        scrutinee: ExprId,
        case: CaseId,
        wanted: usize,
    ) -> Result<Vec<Violation>, OutOfBudget> {
        let solution = self.solution.clone();
        let (snapshot, tree) = (solution.snapshot(), solution.program().tree());
        let rows: Vec<_> =
            tree.arms(case).iter().map(|arm| vec![refutable(tree, arm.pattern)]).collect();
        let whole = |(_, node)| Branch {
            matrix: Matrix { columns: vec![(scrutinee.point(), node)], rows: rows.clone() },
            holes: vec![None],
            latest: None,
        };
        let mut open: Vec<_> = snapshot.nodes(scrutinee.point()).map(whole).collect();
        let (mut seen, mut found, mut choices) =
            (FxHashSet::default(), Vec::new(), Choices::default());
        while let Some(mut branch) = open.pop().filter(|_| found.len() < wanted) {
            let matrix = &branch.matrix;
            let has_no_values =
                matrix.columns.iter().any(|column| snapshot.node_is_empty(column.1));
            if has_no_values || matrix.rows.iter().any(matches_all) || !seen.insert(matrix.clone())
            {
                continue;
            }
            branch.drop_idle_columns();
            let Branch { matrix: Matrix { mut columns, rows }, mut holes, latest } = branch;
            let column = rows[0].iter().position(Option::is_some).unwrap_or_default();
            let ((at, node), mut split) = (columns.remove(column), split(tree, rows, column));
            let hole = holes.remove(column);
            self.fit_objects(node, &mut split)?;
            let mut without_fields = FxHashSet::default();
            for Case { value, own_head, head, fields } in cases(&self.solution, node, &split) {
                let columns = [&columns[..], &fields].concat();
                self.meter.charge(Cost::EDGE * (1 + columns.len()));
                let rows = rows_for(&split, head, columns.len());
                if rows.clone().next().is_none() {
                    let filling = filling(own_head, tree);
                    let is_whole = !matches!(filling, Filling::Any);
                    let is_telling = (is_whole || hole.is_some()) && found.len() < MOST_WITNESSES;
                    let missing = is_telling.then(|| {
                        let last = choices.add(latest, hole, filling);
                        MissingPattern { text: choices.pattern(last, tree), is_whole }
                    });
                    found.push(Violation { missing, ..Violation::new(at, value) });
                } else if !fields.is_empty() || without_fields.insert(head) {
                    let rows: Vec<_> = rows.collect();
                    self.meter.charge(Cost::ENTRY * (rows.len() * (1 + columns.len())));
                    self.meter.check()?;
                    let choice = choices.add(latest, hole, filling(own_head, tree));
                    let inner = (0..fields.len()).map(|index| Some((choice, index)));
                    open.push(Branch {
                        matrix: Matrix { columns, rows },
                        holes: holes.iter().copied().chain(inner).collect(),
                        latest: Some(choice),
                    });
                }
            }
        }
        Ok(found)
    }

    /// An object fits several patterns. This gives the constructor of each object in `node` the rows of
    /// all those, with their parts in the order of its own fields.
    fn fit_objects(&mut self, node: NodeId, split: &mut Split) -> Result<(), OutOfBudget> {
        if !split.keys().any(|head| matches!(head, Some(Head::Object(_)))) {
            return Ok(());
        }
        let (snapshot, program) = (self.solution.snapshot(), self.solution.program());
        let (tree, mut seen) = (program.tree(), FxHashSet::default());
        for record in snapshot.union([node].into_iter()).members.records() {
            let made = tree.record(record).constructor;
            for wanted in program
                .constraints()
                .fitted_by(record)
                .filter(|&wanted| seen.insert((made, wanted)))
            {
                let (ours, theirs) = (tree.constructor(made).arity, tree.constructor(wanted).arity);
                for mut row in split.get(&Some(Head::Object(wanted))).cloned().unwrap_or_default() {
                    let (parts, first) = (row.split_off(row.len() - theirs), row.len());
                    row.resize(first + ours, None);
                    for (index, part) in parts.into_iter().enumerate() {
                        row[first + tree.index_in(made, wanted, index)] = part;
                    }
                    self.meter.charge(Cost::EDGE * row.len());
                    split.entry(Some(Head::Record(made))).or_default().push(row);
                }
            }
            self.meter.check()?;
        }
        Ok(())
    }
}

fn split(tree: &Tree, rows: Vec<Row>, column: usize) -> Split {
    let mut split = Split::default();
    for mut row in rows {
        let head = match row.remove(column).map(|pattern| tree.pattern(pattern).kind) {
            Some(PatternKind::Atom(atom)) => Some(Head::Atom(atom)),
            Some(PatternKind::Literal(literal)) => Some(Head::Literal(literal)),
            Some(PatternKind::Record { constructor, parts }) => {
                row.extend(tree.pattern_parts(parts).iter().map(|&part| refutable(tree, part)));
                let is_object = tree.constructor(constructor).is_object;
                Some(if is_object { Head::Object(constructor) } else { Head::Record(constructor) })
            }
            _ => None,
        };
        split.entry(head).or_default().push(row);
    }
    split
}

/// The rows that are left for a value with this head.
fn rows_for(split: &Split, head: Option<Head>, width: usize) -> impl Iterator<Item = Row> + Clone {
    let own = head.and_then(|_| split.get(&head));
    own.into_iter().chain(split.get(&None)).flatten().cloned().map(move |mut row| {
        row.resize(width, None);
        row
    })
}

/// The values of `node` that need a further look, since no row matches them whatever their fields hold.
/// A value has a head only if some row has that head.
fn cases(solution: &Solution, node: NodeId, split: &Split) -> Vec<Case> {
    let (snapshot, tree) = (solution.snapshot(), solution.program().tree());
    let mut values = snapshot.node_set(node).clone();
    for (head, rows) in split {
        if let (&Some(Head::Record(constructor)), true) = (head, rows.iter().any(matches_all)) {
            values = values.without(snapshot.records_of(constructor));
        }
    }
    let mut cases = Vec::new();
    let mut add = |value, own_head: Option<Head>, id: Option<ValueId>| {
        if own_head.is_some() && own_head == tree.atoms.placeholder.map(Head::Atom) {
            return;
        }
        let head = own_head.filter(|_| split.contains_key(&own_head));
        let fields = head.and(id).map_or(Some(Vec::new()), |id| snapshot.field_nodes(id));
        cases.extend(fields.map(|fields| Case { value, own_head, head, fields }));
    };
    let boolean = |value| Some(Head::Literal(Constant::Bool(value)));
    for (id, member) in values.iter().map(ValueId).filter_map(|id| Some((id, snapshot.member(id)?)))
    {
        let value = AbstractValue::of_member(member, tree);
        match member {
            Member::Record(record) => {
                add(value, Some(Head::Record(tree.record(record).constructor)), Some(id))
            }
            Member::Origin(maker) => match tree.exprs[maker.index()].kind {
                ExprKind::Constant(constant) => add(value, Some(Head::Literal(constant)), None),
                ExprKind::Atom(atom) => add(value, Some(Head::Atom(atom)), None),
                _ if tree.datum_kind(ExprId(maker.0)) != Some(ValueKind::Boolean) => {
                    add(value, None, None)
                }
                _ => [true, false].into_iter().for_each(|b| add(value.clone(), boolean(b), None)),
            },
            Member::Atom(atom) => add(value, Some(Head::Atom(atom)), None),
            Member::Function(_) | Member::Unknown => add(value, None, None),
        }
    }
    for datum in AbstractValue::of_data(snapshot.node_data(node)) {
        let is_sure = |head: &Head| matches!(*head, Head::Literal(literal) if solution.analysis().tracking.equals(&datum, literal).1);
        let spelled = match &datum {
            &AbstractValue::Bool(value) => Some(Constant::Bool(value)),
            other => other.to_string().parse().ok().map(Constant::Int),
        };
        let mut heads = split.keys().flatten().copied().chain(spelled.map(Head::Literal));
        let head = heads.find(is_sure);
        add(datum, head, None);
    }
    cases
}
