//! One analysis as the page needs it: the sets, and the graph in which it finds chains.

use std::collections::BTreeMap;

use cfa_core::{
    AbstractValue, Context, FlowGraph, FlowNodeId, FlowSource, FlowToken, Point, Solution,
};
use serde::Serialize;

use super::alarms::{Alarm, alarms};
use super::sets::{Numbered, Sets, TooLarge};

/// Values, sets and words are referred to by their indices.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Graph {
    values: Vec<Value>,
    sets: Vec<Vec<u32>>,
    /// For each point, its set of values.
    joined: Vec<usize>,
    /// For each application, its set of values.
    targets: BTreeMap<usize, usize>,
    unreachable: Vec<usize>,
    tracks_data: bool,
    /// Whether any node has a context that is not empty.
    has_contexts: bool,
    /// The set of values that escape.
    escapes: usize,
    /// Missing if finding them ran out of budget.
    alarms: Option<Vec<Alarm>>,
    #[serde(skip)]
    pub network: Network,
}

/// The nodes and edges. They are most of the data, and the page parses them only once it is asked
/// for a chain or for contexts.
#[derive(Serialize)]
pub struct Network {
    words: Vec<String>,
    /// The node that holds what escapes.
    outside: Option<usize>,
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
    /// As `?` is, it is a token of the graph that no one point makes.
    atom: bool,
}

impl Graph {
    /// Its different sets may have `room` members in all.
    pub fn new(solution: &Solution, flows: &FlowGraph, room: usize) -> Result<Self, TooLarge> {
        let (program, mut sets, mut words) =
            (solution.program(), Sets::within(room), Numbered::default());
        let joined = program.points().map(|point| match program.site(point).is_hidden() {
            true => sets.of_list(&[]),
            false => sets.of_values(&solution.values(point)),
        });
        let joined = joined.collect::<Result<_, _>>()?;
        let targets = solution
            .call_graph()
            .map(|call| Ok((call.point().index(), sets.of_values(call.targets())?)));
        let targets = targets.collect::<Result<_, _>>()?;
        let escapes = sets.of_values(solution.escapes())?;
        // A context can be long, and its nodes mostly stand together.
        let mut latest = (Context::default(), words.of(String::new()));
        let mut has_contexts = false;
        let nodes = flows.nodes().map(|node| {
            let (point, context) = node.place.unzip();
            let context = context.unwrap_or_default();
            has_contexts |= !context.is_empty();
            if context != latest.0 {
                let text = if context.is_empty() { String::new() } else { context.to_string() };
                latest = (context, words.of(text));
            }
            let (tokens, data) = (sets.of_tokens(node.tokens)?, sets.of_list(&node.data)?);
            Ok((point.map(Point::index), latest.1, tokens, data, node.is_step.into()))
        });
        let nodes = nodes.collect::<Result<_, _>>()?;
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
                token.and_then(|token| Some((token.index(), sets.values.of(flows.value(token)?)))),
            );
        }

        let point = |label| program.label(label).ok().map(Point::index);
        let describe = |value: &AbstractValue| Value {
            name: program.value_name(value),
            point: value.label().and_then(point),
            integer: matches!(value, AbstractValue::Int(_)),
            unknown: *value == AbstractValue::Unknown,
            atom: matches!(value, AbstractValue::Atom(_)),
        };
        let values = sets.values.into_items().iter().map(describe).collect();
        let (sets, words) = (sets.sets.into_items(), words.into_items());
        let unreachable = solution.unreachable().filter_map(point).collect();
        let outside = flows.escapes().map(FlowNodeId::index);
        Ok(Self {
            values,
            sets,
            joined,
            targets,
            unreachable,
            tracks_data: solution.analysis().tracks_data(),
            has_contexts,
            escapes,
            alarms: alarms(solution),
            network: Network { words, outside, tokens, nodes, edges, makers },
        })
    }
}
