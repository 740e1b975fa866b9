//! Times. `cargo bench --bench speed -- WORD...` runs only the lines that have those words,
//! and `-- scheme PATH...` measures the Scheme programs there.

mod building;
#[path = "../common/mod.rs"]
mod common;
mod editor;
mod evaluator;
mod named;
mod scaling;
mod scheme;
#[path = "../common/scheme_shapes.rs"]
mod scheme_shapes;
mod snapshots;

use std::hint::black_box;
use std::time::{Duration, Instant};

use self::common::Contest;

/// Dropping the result is not timed.
fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (black_box(work()), started.elapsed())
}

/// The result of the last of several runs, and the shortest time.
fn best<T>(mut work: impl FnMut() -> T) -> (T, Duration) {
    let (began, mut shortest) = (Instant::now(), Duration::MAX);
    for run in 1.. {
        let (result, time) = timed(&mut work);
        shortest = shortest.min(time);
        if run >= 3 && began.elapsed() > Duration::from_secs(2) {
            return (result, shortest);
        }
    }
    unreachable!("time passes")
}

/// The median times of two jobs, of which the second takes about `ratio` times as long. They take
/// turns in equal stretches, so that a busy machine slows both alike.
fn in_turns(ratio: u32, mut short: impl FnMut(), mut long: impl FnMut()) -> [Duration; 2] {
    let time = |work: &mut dyn FnMut(), runs| {
        let started = Instant::now();
        (0..runs).for_each(|_| work());
        started.elapsed() / runs
    };
    let rounds: Vec<_> = (0..11).map(|_| [time(&mut short, ratio), time(&mut long, 1)]).collect();
    [0, 1].map(|job| {
        let mut times: Vec<_> = rounds.iter().map(|round| round[job]).collect();
        times.sort();
        times[times.len() / 2]
    })
}

/// Prints two times, and how many times the first the second is.
fn report(name: &str, (first, short): (&str, Duration), (second, long): (&str, Duration)) {
    let ratio = long.as_secs_f64() / short.as_secs_f64();
    println!("{name:32} {first} {short:.2?}, {second} {long:.2?}: {ratio:.1}×");
}

fn main() {
    if let [word, paths @ ..] = &common::words()[..]
        && word == "scheme"
    {
        return scheme::measure(paths);
    }
    let parts: [(&str, fn()); 11] = [
        // First, since a child's peak memory starts at its parent's.
        ("command", scaling::command),
        ("editor", editor::measure),
        ("growth", scaling::growth),
        ("additions", scaling::additions),
        ("snapshot", snapshots::snapshot),
        ("fork", snapshots::fork),
        ("refine", snapshots::refine),
        ("evaluator", evaluator::compare),
        ("stack", evaluator::stack),
        ("build", building::compare),
        ("first", building::first),
    ];
    parts.into_iter().filter(|(name, _)| common::is_wanted(name)).for_each(|(_, run)| run());
    common::contests().for_each(|contest| _ = race(&contest));
}

/// The best times of the solver and of Ascent, whose answers must be equal.
fn race(contest: &Contest) -> [Duration; 2] {
    let (mut fast, mut slow) = (Duration::MAX, Duration::MAX);
    for round in 0..5 {
        let ((ours, first), (theirs, second)) =
            (timed(|| contest.ours()), timed(|| contest.theirs()));
        (fast, slow) = (fast.min(first), slow.min(second));
        if round == 0 {
            contest.check(&ours, &theirs);
        }
    }
    report(&contest.name, ("cfa", fast), ("Ascent", slow));
    [fast, slow]
}
