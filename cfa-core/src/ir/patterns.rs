//! Works out which values each arm may take, and which patterns need a set of their own.

use rustc_hash::FxHashSet;

use super::{Data, PatternKind, SiteId};
use crate::engine::table::ArmTest;

/// In a `case` of at most this many arms, each arm reads its fields straight from the scrutinee. In a
/// wider one the solver sorts the records into a set for each arm, or else every arm would look at
/// every record.
const WIDEST_SHARED: usize = 16;

pub(super) fn classify(Data { constructors, cases, patterns, pattern_parts, sets, .. }: &mut Data) {
    let mut needs_set: Vec<_> = patterns.iter().map(|pattern| pattern.parent.is_some()).collect();
    for case in cases {
        let (mut taken, mut takes_all) = (FxHashSet::default(), false);
        let is_wide = case.arms.len() > WIDEST_SHARED;
        // Objects fit several patterns, so once an arm is sure of some, later arms do not get all that fit.
        let mut takes_objects = false;
        for arm in &mut case.arms {
            arm.test = match patterns[arm.pattern.index()].kind {
                _ if takes_all => ArmTest::Nothing,
                PatternKind::Wildcard | PatternKind::Variable(_) => ArmTest::Rest,
                PatternKind::Atom(atom) => ArmTest::Atom(atom),
                PatternKind::Literal(literal) => ArmTest::Literal(literal),
                PatternKind::Record { constructor, .. } if taken.contains(&constructor) => {
                    ArmTest::Nothing
                }
                PatternKind::Record { constructor, parts } => {
                    let parts = parts.items(pattern_parts);
                    let sure =
                        parts.iter().all(|part| patterns[part.index()].kind.is_irrefutable());
                    taken.extend(sure.then_some(constructor));
                    match constructors[constructor.index()].is_object {
                        true => ArmTest::Object { constructor, sure },
                        false => ArmTest::Record { constructor, sure },
                    }
                }
            };
            takes_all |= arm.test == ArmTest::Rest;
            let is_object = matches!(arm.test, ArmTest::Object { .. });
            needs_set[arm.pattern.index()] =
                is_wide || arm.test == ArmTest::Nothing || (is_object && takes_objects);
            takes_objects |= matches!(arm.test, ArmTest::Object { sure: true, .. });
        }
    }
    for ((pattern, needs_set), id) in patterns.iter_mut().zip(needs_set).zip(0..) {
        if needs_set && pattern.binds && matches!(pattern.kind, PatternKind::Record { .. }) {
            pattern.set = Some(sets.len() as u32);
            sets.push(SiteId::Pattern(super::PatternId(id)));
        }
    }
}
