//! The functions whose contexts may remove call targets, and what each would cost.
//!
//! A function matters if it is a target of a call that has several. Contexts can help only where such a
//! function goes in or comes out, by itself or inside a record or a closure, and in the small predicates
//! that choose among them there. Of those candidates the cheap ones are taken first, much as Zipper does for Java (Li, Tan, Møller and Smaragdakis, 2020).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choice, Pick, Plan};
use crate::base::ids::Id;
use crate::base::sorting::Sort;
use crate::engine::solver::{Members, Snapshot};
use crate::engine::storage::BitSet;
use crate::engine::table::{CallRow, FunctionId, Owner, Point, RecordId, Scopes};

/// After so many rounds of looking inside records and closures, all are taken to hold what matters.
const DEEPEST_NESTING: usize = 12;
/// More calls than this with the same targets are only counted.
const FEW_CALLS: usize = 200;
/// In expressions.
const LARGEST_PREDICATE: u32 = 100;

/// Fractions of a call are counted in these.
const PARTS: u64 = 64;

/// Calls that have the same targets.
struct Group {
    targets: Vec<FunctionId>,
    has_unknown: bool,
    calls: Vec<Point>,
}

/// A choice for one function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    /// The lowest is taken first.
    rank: u64,
    /// The expressions that it adds to the analysis.
    cost: u64,
    function: FunctionId,
    pick: Pick,
}

pub(super) struct Candidates<'a> {
    scopes: &'a Scopes,
    groups: Vec<Group>,
    offers: Vec<Offer>,
    /// The expressions of the functions that the first solution has analysed.
    pub reached: u64,
}

/// Nothing, if listing the targets would be more work than the first solution was.
fn groups(first: &Snapshot) -> Option<Vec<Group>> {
    let (table, mut groups, mut indices) =
        (first.constraints(), Vec::<Group>::new(), FxHashMap::default());
    let mut allowance = 100_000 + 2 * first.steps();
    for row in table.iter() {
        let Some(CallRow { callee, arity, result, .. }) = row.as_call() else { continue };
        let members = first.facts(callee).members.only_callable();
        if members.is_empty() {
            continue;
        }
        let fits = |&function: &FunctionId| table.function(function).receivers(arity).is_some();
        let key = (members, arity);
        if !indices.contains_key(&key) {
            allowance = allowance.checked_sub(key.0.len() as u64)?;
            let targets = key.0.functions().filter(fits).collect();
            indices.insert(key.clone(), groups.len());
            groups.push(Group { targets, has_unknown: key.0.has_unknown(), calls: Vec::new() });
        }
        groups[indices[&key]].calls.push(result);
    }
    Some(groups)
}

/// `targets`, and the records and closures through which one of them can be reached.
fn carriers(first: &Snapshot, targets: &BitSet) -> BitSet {
    let (table, scopes, mut found) = (first.constraints(), first.scopes(), targets.clone());
    let members = |point: &Point| first.facts(*point).members;
    let held = |points: &[Point]| {
        points.iter().map(members).filter(|held| !held.is_empty()).collect::<Vec<Members>>()
    };
    let closures =
        FunctionId::range(0..table.function_count()).map(|function| held(scopes.free(function)));
    let records = RecordId::range(0..table.record_count()).map(|record| held(table.fields(record)));
    let mut open: Vec<_> =
        (0..).zip(closures.chain(records)).filter(|holder| !holder.1.is_empty()).collect();
    for _ in 0..DEEPEST_NESTING {
        let carries =
            |holder: &mut (u32, Vec<Members>)| holder.1.iter().any(|held| held.meets(&found));
        let new: BitSet = open.extract_if(.., carries).map(|holder| holder.0).collect();
        if new.is_empty() {
            return found;
        }
        found.add_all(&new);
    }
    found.add_all(&open.iter().map(|holder| holder.0).collect());
    found
}

/// The small functions that `callers` call and that may answer either way, such as `(tagged? datum 'tag)`.
fn predicates(
    first: &Snapshot,
    groups: &[Group],
    callers: &FxHashSet<Owner>,
) -> FxHashSet<FunctionId> {
    let (table, scopes) = (first.constraints(), first.scopes());
    let is_predicate = |&function: &FunctionId| {
        let signature = table.function(function);
        let has_atoms = |&point: &Point| first.facts(point).members.atoms().nth(1).is_some();
        scopes.size(Owner::of(function)) <= LARGEST_PREDICATE
            && first.facts(signature.body).data.booleans.iter().count() == 2
            && signature.parameters.iter().any(has_atoms)
    };
    let is_called =
        |group: &&Group| group.calls.iter().any(|&call| callers.contains(&scopes.owner(call)));
    let direct = groups.iter().filter(|group| group.targets.len() == 1);
    direct.filter(is_called).map(|group| group.targets[0]).filter(is_predicate).collect()
}

impl<'a> Candidates<'a> {
    /// Nothing, if no call has several targets.
    pub fn of(first: &'a Snapshot) -> Option<Self> {
        let (table, scopes, groups) = (first.constraints(), first.scopes(), groups(first)?);
        let ambiguous = || {
            groups.iter().filter(|group| group.targets.len() + usize::from(group.has_unknown) > 1)
        };
        let unknown = ambiguous()
            .any(|group| group.has_unknown)
            .then(|| (table.function_count() + table.record_count()) as u32);
        let targets: BitSet = ambiguous()
            .flat_map(|group| &group.targets)
            .map(|target| target.0)
            .chain(unknown)
            .collect();
        if targets.is_empty() {
            return None;
        }
        let carriers = carriers(first, &targets);

        let all = || FunctionId::range(0..table.function_count());
        let is_reached = |&function: &FunctionId| first.is_reachable(table.function(function).body);
        // The running total of the expressions reached, so that a function's inner ones need no walk.
        let mut sizes = vec![0];
        for function in all() {
            let own = if is_reached(&function) { scopes.size(Owner::of(function)) } else { 0 };
            sizes.push(sizes[function.index()] + u64::from(own));
        }
        let count = |weight: &dyn Fn(Owner, usize) -> u64| {
            count_calls(&groups, scopes, table.function_count(), weight)
        };
        let outer_calls = count(&|_, _| 1);
        // If the contexts help, each of a call's contexts keeps only one of its targets.
        let likely_calls = count(&|_, targets| (PARTS / targets as u64).max(1));
        let likely_pairs = count(&|owner, targets| {
            let contexts = owner
                .function()
                .map_or(PARTS, |function| likely_calls[function.index()].max(PARTS));
            (contexts / targets as u64).max(1)
        });

        let deciders: FxHashSet<_> =
            ambiguous().flat_map(|group| &group.calls).map(|&call| scopes.owner(call)).collect();
        let meets = |function, values: &BitSet| {
            let signature = table.function(function);
            let mut ends = signature.parameters.iter().chain([&signature.body]);
            ends.any(|&point| first.facts(point).members.meets(values))
        };
        let handlers: FxHashSet<_> = all()
            .filter(|function| is_reached(function) && meets(*function, &targets))
            .map(Owner::of)
            .collect();
        let predicates = predicates(first, &groups, &handlers);
        let mut offers = Vec::new();
        for function in all().filter(is_reached) {
            if !meets(function, &carriers) && !predicates.contains(&function) {
                continue;
            }
            let first_inside = scopes.extent(function).start().function().unwrap_or(function);
            let size = sizes[function.index() + 1] - sizes[first_inside.index()];
            let [calls, pairs] = [&likely_calls, &likely_pairs]
                .map(|counts| counts[function.index()].div_ceil(PARTS));
            // One that handles a target itself is likelier to help than one that passes it on inside data, and
            // likelier still if it makes a call that has several.
            let doubt = match handlers.contains(&Owner::of(function)) {
                true if deciders.contains(&Owner::of(function)) => 1,
                true => 4,
                false => 64,
            };
            let mut offer = |choice, contexts: u64, doubt: u64| {
                let cost = contexts.saturating_mul(size);
                offers.push(Offer {
                    rank: cost.saturating_mul(doubt),
                    cost,
                    function,
                    pick: Pick { choice, doubt, first_inside: Owner::of(first_inside) },
                });
            };
            if outer_calls[function.index()] <= 1 {
                offer(Choice::Caller, pairs.saturating_sub(1), doubt);
            } else {
                offer(Choice::LastSite, calls, doubt);
                // Where a helper passes calls on to their targets, its own site tells those nothing.
                offer(
                    Choice::LastTwoSites,
                    pairs,
                    if targets.contains(function.0) { doubt } else { 8 * doubt },
                );
            }
        }
        offers.order();
        Some(Self {
            scopes,
            groups,
            offers,
            reached: sizes[table.function_count()] + u64::from(scopes.size(Owner::TOP)),
        })
    }

    /// The plan that is likely to add at most so many expressions.
    pub fn plan(&self, mut expressions: u64) -> Plan {
        let mut plan = Plan::default();
        for &Offer { cost, function, pick, .. } in &self.offers {
            if let Some(left) = expressions.checked_sub(cost) {
                expressions = left;

                let known = plan.picks.entry(function).or_insert(pick);
                *known = pick.max(*known);
            }
        }
        let has_pick =
            |group: &&Group| group.targets.iter().any(|target| plan.picks.contains_key(target));
        let calls = self.groups.iter().filter(has_pick).flat_map(|group| &group.calls);
        plan.calls = calls.map(|&call| (call, self.scopes.owner(call))).collect();
        plan
    }
}

/// For each function, the calls that reach it from outside. Each counts with the `weight` of its owner.
fn count_calls(
    groups: &[Group],
    scopes: &Scopes,
    functions: usize,
    weight: &dyn Fn(Owner, usize) -> u64,
) -> Vec<u64> {
    let mut counts = vec![0_u64; functions];
    for Group { targets, calls, .. } in groups {
        let owners: Vec<_> = calls.iter().map(|&call| scopes.owner(call)).collect();
        let weight = |owner| weight(owner, targets.len().max(1));
        let total: u64 = owners.iter().map(|&owner| weight(owner)).sum();
        for &target in targets {
            let few = owners.iter().take(if owners.len() <= FEW_CALLS || targets.len() == 1 {
                usize::MAX
            } else {
                0
            });
            let recursive: u64 = few
                .filter(|owner| scopes.extent(target).contains(owner))
                .map(|&owner| weight(owner))
                .sum();
            counts[target.index()] = counts[target.index()].saturating_add(total - recursive);
        }
    }
    counts
}
