//! Stopping work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    /// Those of the calls of [`Cancellation::run`] that this thread is in. A front end, a verdict and an
    /// assertion each start analyses of their own, which an argument would not get to.
    static RUNNING: RefCell<Vec<Cancellation>> = const { RefCell::new(Vec::new()) };
}

/// Lets one thread stop the analyses of another, as an editor must when their text has changed.
///
/// ```
/// let (program, cancellation) = (cfa::parse("fn x => x")?, cfa::Cancellation::new());
/// let solve = || program.analyze(&cfa::Analysis::auto());
/// assert!(cancellation.run(solve).is_some());
///
/// cancellation.clone().cancel();
/// assert!(cancellation.run(solve).is_none());
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// Ends a run, also if its work panics.
struct Running;

impl Drop for Running {
    fn drop(&mut self) {
        RUNNING.with_borrow_mut(Vec::pop);
    }
}

impl Cancellation {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels it and its clones, for good.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// What `work` gives, unless this is cancelled before that ends. From then on, each analysis in `work`
    /// soon fails as if its budget were spent. A [`Solution`](crate::Solution) remembers such a failure
    /// to explain itself, so let `work` make those that it asks.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        RUNNING.with_borrow_mut(|running| running.push(self.clone()));
        let _running = Running;
        Some(work()).filter(|_| !self.is_cancelled())
    }
}

/// Whether the work of this thread is no longer wanted.
pub(crate) fn is_cancelled() -> bool {
    RUNNING.with_borrow(|running| running.iter().any(Cancellation::is_cancelled))
}
