//! The same analyses in Ascent.

use std::collections::BTreeSet;

use ascent::ascent;

use super::facts::{Facts, TOP, UNKNOWN};

ascent! {
    pub struct ZeroCfa;

    relation function(u32, u32, u32);
    relation param(u32, u32, u32);
    relation app(u32, u32, u32);
    relation arg(u32, u32, u32);
    relation flows(u32, u32);
    relation sub(u32, u32);
    relation calls(u32, u32);
    relation kind(u32, u32);
    relation field(u32, u32, u32, u32);
    relation read(u32, u32, u32, u32);
    relation write(u32, u32, u32, u32);
    relation takes(u32, u32, u32);
    relation rest(u32, u32);
    relation sure(u32, u32);

    flows(l, l) <-- kind(l, _);
    flows(to, f) <-- flows(from, f), sub(from, to);
    calls(l, f), sub(body, l) <-- flows(callee, f), app(l, n, callee), function(f, n, body);
    sub(value, x) <-- calls(l, f), arg(l, i, value), param(f, i, x);
    sub(slot, to) <-- flows(at, r), read(at, c, i, to), field(r, c, i, slot);
    sub(from, slot) <-- flows(at, r), write(at, c, i, from), field(r, c, i, slot);
    flows(to, v) <-- flows(at, v), takes(at, c, to), kind(v, c);
    flows(to, v) <-- flows(at, v), rest(at, to), kind(v, c), !sure(at, c);
}

// A context is one call site; a value is a function or record `f` and the context `made` that made it.
// Every rule starts with a plain join of two relations, which Ascent runs from the smaller side,
// and calls are projected first, so that no edge is derived once for each closure or caller.
ascent! {
    pub struct Mcfa;

    relation function(u32, u32, u32);
    relation param(u32, u32, u32);
    relation app(u32, u32, u32, u32);
    relation arg(u32, u32, u32);
    relation subset(u32, u32, u32);
    relation makes(u32, u32);
    relation itself(u32, u32);
    relation free(u32, u32);
    relation reached(u32, u32);
    relation flows(u32, u32, u32, u32);
    relation edge(u32, u32, u32, u32);
    relation site(u32, u32, u32, u32);
    relation links(u32, u32, u32);
    relation enters(u32, u32, u32);
    relation kind(u32, u32);
    relation field(u32, u32, u32, u32);
    relation read(u32, u32, u32, u32);
    relation write(u32, u32, u32, u32);
    relation takes(u32, u32, u32);
    relation rest(u32, u32);
    relation sure(u32, u32);

    flows(f, d, f, d) <-- reached(owner, d), makes(owner, f);
    edge(from, d, to, d) <-- reached(owner, d), subset(owner, from, to);
    site(callee, d, l, n) <-- reached(owner, d), app(owner, l, n, callee);
    flows(to, e, f, made) <-- flows(from, d, f, made), edge(from, d, to, e);
    links(l, d, f), enters(l, f, made), reached(f, l)
        <-- flows(callee, d, f, made), site(callee, d, l, n), function(f, n, _);
    edge(x, made, x, l) <-- enters(l, f, made), free(f, x);
    flows(x, l, f, made) <-- enters(l, f, made), itself(f, x);
    edge(body, l, l, d) <-- links(l, d, f), function(f, _, body);
    edge(value, d, x, l) <-- links(l, d, f), arg(l, i, value), param(f, i, x);
    edge(slot, made, to, d) <-- flows(at, d, r, made), read(at, c, i, to), field(r, c, i, slot);
    edge(from, d, slot, made) <-- flows(at, d, r, made), write(at, c, i, from), field(r, c, i, slot);
    flows(to, d, v, made) <-- flows(at, d, v, made), takes(at, c, to), kind(v, c);
    flows(to, d, v, made) <-- flows(at, d, v, made), rest(at, to), kind(v, c), !sure(at, c);
}

pub enum Answer {
    ZeroCfa(Box<ZeroCfa>),
    Mcfa(Box<Mcfa>),
}

impl Answer {
    /// Each point with each function and record there.
    pub fn joined(&self) -> BTreeSet<(u32, u32)> {
        match self {
            Self::ZeroCfa(solved) => {
                solved.flows.iter().copied().filter(|fact| fact.1 != UNKNOWN).collect()
            }
            Self::Mcfa(solved) => solved.flows.iter().map(|&(point, _, f, _)| (point, f)).collect(),
        }
    }
}

pub fn zero_cfa(facts: &Facts) -> Answer {
    let mut rules = Box::new(ZeroCfa {
        function: facts.function.clone(),
        param: facts.param.clone(),
        app: facts.app.iter().map(|&(_, site, arity, callee)| (site, arity, callee)).collect(),
        arg: facts.arg.clone(),
        flows: facts.itself.iter().map(|&(function, name)| (name, function)).collect(),
        sub: facts.subset.iter().map(|&(_, from, to)| (from, to)).collect(),
        kind: facts.kind.clone(),
        field: facts.field.clone(),
        read: facts.read.clone(),
        write: facts.write.clone(),
        takes: facts.takes.clone(),
        rest: facts.rest.clone(),
        sure: facts.sure.clone(),
        ..ZeroCfa::default()
    });
    rules.run();
    Answer::ZeroCfa(rules)
}

pub fn mcfa(facts: &Facts) -> Answer {
    let mut rules = Box::new(Mcfa {
        function: facts.function.clone(),
        param: facts.param.clone(),
        app: facts.app.clone(),
        arg: facts.arg.clone(),
        subset: facts.subset.clone(),
        makes: facts.makes.clone(),
        itself: facts.itself.clone(),
        free: facts.free.clone(),
        reached: vec![(TOP, TOP)],
        kind: facts.kind.clone(),
        field: facts.field.clone(),
        read: facts.read.clone(),
        write: facts.write.clone(),
        takes: facts.takes.clone(),
        rest: facts.rest.clone(),
        sure: facts.sure.clone(),
        ..Mcfa::default()
    });
    rules.run();
    Answer::Mcfa(rules)
}
