//! Peak heap memory against Ascent. Counting slows allocation, so nothing is timed here.

mod common;

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The result, and the most mebibytes that making it held at once.
fn peak<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    (work(), (HEAP.peak_usage() - before) as f64 / f64::from(1 << 20))
}

fn main() {
    for contest in common::contests() {
        let ((ours, small), (theirs, large)) = (peak(|| contest.ours()), peak(|| contest.theirs()));
        contest.check(&ours, &theirs);
        let (name, share) = (&contest.name, 100.0 * small / large);
        println!("{name:32} cfa {small:.1} MiB, Ascent {large:.1} MiB: {share:.1}%");
    }
}
