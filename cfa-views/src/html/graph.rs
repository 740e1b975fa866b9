//! One analysis as the page needs it: the sets, and the graph in which it finds chains.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use cfa_core::{AbstractValue, Error, FlowNodeId, FlowSource, FlowToken, Point, Solution};
use serde::Serialize;

/// Sets and words repeat a great deal, so each is written once and referred to by its index.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Graph {
    values: Vec<Value>,
    sets: Vec<Vec<usize>>,
    words: Vec<String>,
    /// For each point, its set of values.
    joined: Vec<usize>,
    /// For each application, its set of values.
    targets: BTreeMap<usize, usize>,
    unreachable: Vec<usize>,
    tracks_data: bool,
    /// The set of values that escape, and the node that holds them.
    escapes: usize,
    outside: Option<usize>,
    /// The point and the message of each, unless finding them ran out of budget.
    alarms: Option<Vec<(usize, usize)>>,
    /// The value that each token stands for. Closures of one function are different tokens.
    tokens: BTreeMap<usize, usize>,
    /// The point, the context, a set of tokens, a set of values that are data, and 1 if chains
    /// have a step there.
    nodes: Vec<(Option<usize>, usize, usize, usize, u8)>,
    /// From, to, the head and the tail of the reason, and the application passed through.
    edges: Vec<(usize, usize, usize, usize, Option<usize>)>,
    /// The node, the token unless it makes data, and the reason.
    makers: Vec<(usize, Option<usize>, usize)>,
}

#[derive(Serialize)]
struct Value {
    name: String,
    /// Where a function, a record or an origin is made.
    point: Option<usize>,
    integer: bool,
    unknown: bool,
}

struct Numbered<T> {
    items: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn new() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new() }
    }

    fn of(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

impl Graph {
    pub fn new(solution: &Solution) -> Result<Self, Error> {
        let (program, flows) = (solution.program(), solution.flow_graph()?);
        let (mut values, mut sets, mut words) = (Numbered::new(), Numbered::new(), Numbered::new());
        let mut number = |value: &AbstractValue| values.of(value.clone());

        let mut set_of = |members: &mut dyn Iterator<Item = usize>| sets.of(members.collect());
        let joined = program
            .points()
            .map(|point| match program.site(point).is_hidden() {
                true => set_of(&mut std::iter::empty()),
                false => set_of(&mut solution.values(point).iter().map(&mut number)),
            })
            .collect();
        let targets = solution
            .call_graph()
            .map(|call| (call.point().index(), set_of(&mut call.targets().iter().map(&mut number))))
            .collect();
        let escapes = set_of(&mut solution.escapes().iter().map(&mut number));
        // Where data are opaque, nearly everything would be an alarm.
        let alarms = if program.can_run() {
            program.lint(solution.analysis()).ok()
        } else {
            Some(Vec::new())
        };
        let alarms = alarms.map(|alarms| {
            alarms
                .iter()
                .map(|alarm| (alarm.site().point().index(), words.of(alarm.message())))
                .collect()
        });
        let nodes = flows.nodes().map(|node| {
            let context = node.place.as_ref().map(|place| &place.1).filter(|c| !c.is_empty());
            (
                node.place.as_ref().map(|place| place.0.index()),
                words.of(context.map(ToString::to_string).unwrap_or_default()),
                set_of(&mut node.tokens.iter().map(|token| token.index())),
                set_of(&mut node.data.iter().map(&mut number)),
                node.is_step.into(),
            )
        });
        let nodes = nodes.collect();
        let edges = flows.edges().map(|edge| {
            let [head, tail] =
                [edge.head, edge.tail].map(|part| words.of(part.unwrap_or_default()));
            (edge.from.index(), edge.to.index(), head, tail, edge.call.map(Point::index))
        });
        let edges = edges.collect();
        let (mut makers, mut tokens) = (Vec::new(), BTreeMap::new());
        for FlowSource { node, token, reason, .. } in flows.sources() {
            makers.push((node.index(), token.map(FlowToken::index), words.of(reason)));
            tokens.extend(
                token.and_then(|token| Some((token.index(), number(&flows.value(token)?)))),
            );
        }

        let point = |label| program.label(label).ok().map(Point::index);
        let describe = |value: &AbstractValue| Value {
            name: program.value_name(value),
            point: value.label().and_then(point),
            integer: matches!(value, AbstractValue::Int(_)),
            unknown: *value == AbstractValue::Unknown,
        };
        let (values, sets, words) =
            (values.items.iter().map(describe).collect(), sets.items, words.items);
        let unreachable = solution.unreachable().filter_map(point).collect();
        Ok(Self {
            values,
            sets,
            words,
            joined,
            targets,
            unreachable,
            tracks_data: solution.analysis().tracks_data(),
            escapes,
            outside: flows.escapes().map(FlowNodeId::index),
            alarms,
            tokens,
            nodes,
            edges,
            makers,
        })
    }
}
