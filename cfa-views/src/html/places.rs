//! What the page knows of each point of the program, whatever the analysis.

use std::collections::HashMap;

use cfa_core::{Call, FlowTypes, Point, Program, Site, SiteKind, Solution};
use serde::Serialize;

use super::STEPS;
use super::sets::Numbered;

/// The flow types get the budget of an analysis, and this for each label.
const STEPS_PER_LABEL: u64 = 200;
/// How many characters of its code stand for a point.
pub const EXCERPT: usize = 40;

/// A column for each fact, with an entry for each point: a browser parses that far faster than an
/// object for each point.
#[derive(Default, Serialize)]
pub struct Places {
    /// In UTF-16 units, as JavaScript counts.
    start: Vec<u32>,
    length: Vec<u32>,
    name: Vec<String>,
    /// These three are indices of `words`.
    label: Vec<usize>,
    position: Vec<usize>,
    code: Vec<usize>,
    words: Vec<String>,
    /// 1 if it has no text of its own to select.
    hidden: Vec<u8>,
    /// For helper code, the visible expression around it.
    host: Vec<Option<usize>>,
    /// The points that have any, with their roles.
    roles: Vec<(usize, Roles)>,
}

/// The facts that few points have.
#[derive(Default, PartialEq, Serialize)]
struct Roles {
    /// The expressions whose values it calls, if it is a call.
    #[serde(skip_serializing_if = "Option::is_none")]
    callees: Option<Vec<usize>>,
    /// For a call, the function that it stands in.
    #[serde(skip_serializing_if = "Option::is_none")]
    caller: Option<usize>,
    /// Its name, if it is a function.
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
    /// For a variable that is defined as a function, that function.
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<usize>,
    /// The points of the fields, if it makes a record or a cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<usize>>,
    /// For a field, the expression that makes its record, whose text it shares.
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<usize>,
    /// For a name that `let` binds, its flow type, unless those ran out of budget.
    #[serde(skip_serializing_if = "Option::is_none", rename = "type")]
    flow_type: Option<String>,
    /// For the use of a name that has a type, its binder.
    #[serde(skip_serializing_if = "Option::is_none")]
    binder: Option<usize>,
}

impl Places {
    pub fn new(solution: &Solution) -> Self {
        let program = solution.program();
        let units = utf16_offsets(program);
        let budget = STEPS + STEPS_PER_LABEL * program.labels().len() as u64;
        let types = program.types_with_budget(budget).ok();
        let types = types.iter().flat_map(FlowTypes::iter);
        let types = types.map(|(name, text)| (name.point(), text)).collect();

        let (mut all, mut words) = (Self::default(), Numbered::default());
        for site in program.points().map(|point| program.site(point)) {
            let range = site.range();
            all.start.push(units[range.start]);
            all.length.push(units[range.end] - units[range.start]);
            all.name.push(site.set_name());
            all.label.push(words.of(site.to_string()));
            all.position.push(words.of(site.position().to_string()));
            all.code.push(words.of(site.excerpt(EXCERPT)));
            let is_set_only = matches!(site.kind(), SiteKind::Field | SiteKind::Escapes);
            all.hidden.push((is_set_only || site.is_hidden() || range.is_empty()).into());
            all.host.push(site.host().as_ref().map(index));
            let roles = Roles::new(&site, solution, &types);
            all.roles.extend((roles != Roles::default()).then(|| (index(&site), roles)));
        }
        Self { words: words.into_items(), ..all }
    }
}

impl Roles {
    fn new(site: &Site, solution: &Solution, types: &HashMap<Point, &str>) -> Self {
        let (call, is_visible) = (solution.call(site.point()), !site.is_hidden());
        let callees = |call: &Call| call.callees().iter().map(index).collect();
        let caller = call.as_ref().and_then(Call::enclosing_function);
        Self {
            callees: call.as_ref().filter(|_| is_visible).map(callees),
            caller: caller.map(|function| index(function.site())),
            function: site.as_function().filter(|_| is_visible).map(|it| it.to_string()),
            names: site.named_function().map(|function| index(function.site())),
            fields: site.as_record().map(|_| site.fields().iter().map(index).collect()),
            record: site.parent().filter(|_| site.kind() == SiteKind::Field).as_ref().map(index),
            flow_type: types.get(&site.point()).map(|&text| text.to_owned()),
            binder: site.variable().filter(|x| types.contains_key(&x.point())).as_ref().map(index),
        }
    }
}

fn index(site: &Site) -> usize {
    site.point().index()
}

/// For each byte offset of the program's text, the offset in UTF-16 units.
fn utf16_offsets(program: &Program) -> Vec<u32> {
    let mut units = vec![0];
    for character in program.text().chars() {
        let after = units[units.len() - 1] + character.len_utf16() as u32;
        units.resize(units.len() + character.len_utf8(), after);
    }
    units
}
