//! Memory that the system refuses is a limit like any other.
//!
//! Rust then says so and aborts, and safe code cannot tell that abort from others as it happens. So an
//! abort is taken for it only where the system has a limit on memory, and nothing has panicked.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGABRT;
use signal_hook::flag::{register_conditional_default, register_conditional_shutdown};

use crate::failure::Status;

pub fn exit_with_a_limit_if_refused() {
    if !may_be_refused() {
        return;
    }
    let [is_refusal, is_bug] = [true, false].map(|at_first| Arc::new(AtomicBool::new(at_first)));
    // Without the handlers, all else still works.
    let _ = register_conditional_default(SIGABRT, Arc::clone(&is_bug));
    let _ = register_conditional_shutdown(SIGABRT, Status::Limit as i32, is_refusal);
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        is_bug.store(true, Ordering::SeqCst);
        report(panic);
    }));
}

/// Unless it is told otherwise, Linux grants memory, and ends a process that uses too much by a signal.
fn may_be_refused() -> bool {
    let Ok(limits) = std::fs::read_to_string("/proc/self/limits") else { return true };
    let is_limited = |line: &str| {
        let limit = line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"));
        limit.is_some_and(|limit| !limit.trim_start().starts_with("unlimited"))
    };
    let overcommit = std::fs::read_to_string("/proc/sys/vm/overcommit_memory").unwrap_or_default();
    limits.lines().any(is_limited) || overcommit.trim() == "2"
}
