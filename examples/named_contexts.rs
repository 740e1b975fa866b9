//! Contexts only for the functions that you name. All others stay as cheap as under `reachable`.

use std::collections::HashSet;

use cfa::contexts::{Callee, Selector, Sites};
use cfa::table::FunctionId;
use cfa::{Analysis, Point, fun};

struct Only(HashSet<FunctionId>);

impl Selector for Only {
    fn name(&self) -> String {
        format!("call sites for {} functions", self.0.len())
    }

    fn at_call(&self, _caller: Sites, call: Point) -> Sites {
        Sites::default().then(call)
    }

    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        if self.0.contains(&callee.function()) { chosen } else { Sites::default() }
    }
}

fn main() -> Result<(), cfa::Error> {
    let program = fun! {
        let id = fn x => x; same = fn y => y;
            a = fn p => p; b = fn q => q
        in (id a; same a; (id b)^named; (same b)^other)
    };

    let named = HashSet::from([program.function("id")?]);
    let solution = program.analyze(&Analysis::selecting(Only(named)))?;
    assert_eq!(solution.at("named")?.names(), ["b"]);
    assert_eq!(solution.at("other")?.names(), ["a", "b"]);
    print!("{}", solution.summary());
    Ok(())
}
