//! Recursion as deep as the program is nested.

/// Enough for all that runs between two checks, even in a debug build.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 32 << 20;

/// Runs `work` with room on the stack, unless the system has no memory for that.
pub fn deeper<T>(work: impl FnOnce() -> T) -> Option<T> {
    if stacker::remaining_stack().is_none_or(|left| left >= RED_ZONE) {
        return Some(work());
    }
    // `stacker` would panic. It maps guard pages too, so this asks for a little more.
    let has_memory =
        std::hint::black_box(Vec::<u8>::new()).try_reserve_exact(SEGMENT + RED_ZONE).is_ok();
    has_memory.then(|| stacker::grow(SEGMENT, work))
}

pub fn exhausted() -> cfa_core::Diagnostic {
    let message = "there is too little memory for a program that is nested so deeply";
    cfa_core::Diagnostic::limit(message, "name inner parts with `define`")
}
