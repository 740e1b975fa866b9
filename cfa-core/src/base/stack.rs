//! A stack that grows on demand, where the platform allows it.

use std::cell::OnceCell;
use std::hint::black_box;
use std::sync::OnceLock;

/// The stack grows in pieces of this size.
pub(crate) const SEGMENT: usize = 32 << 20;
/// A frame of this size fits wherever there is any room.
pub const SMALL_FRAME: usize = 32 << 10;
/// Kept free for what runs between two checks.
const RED_ZONE: usize = SMALL_FRAME + (96 << 10);
const LARGEST_RESERVE: usize = 1 << 20;
/// The reserve is given up in steps of this size.
const STEP: usize = LARGEST_RESERVE / 16;
/// What a stack of unknown size is taken to have left when it is first used.
const ASSUMED: usize = 512 << 10;

/// The piece of stack that is in use.
///
/// Mapping a segment costs as much as a thousand calls, so a loop must not do it each time round.
/// The floor therefore starts above the true end, and sinks when it is crossed again and again.
#[derive(Clone, Copy)]
pub(crate) struct Stack {
    /// The lowest address that a frame may take.
    floor: usize,
    /// How far the floor can still sink.
    reserve: usize,
    crossings: u32,
}

#[inline(always)]
fn address() -> usize {
    let probe = std::mem::MaybeUninit::<u8>::uninit();
    probe.as_ptr().addr()
}

impl Stack {
    pub fn here() -> Self {
        thread_local!(static ASSUMED_END: OnceCell<usize> = const { OnceCell::new() });
        let end = match stacker::remaining_stack().filter(|_| !is_simulated_fixed()) {
            Some(left) => address().saturating_sub(left),
            None => ASSUMED_END.with(|end| *end.get_or_init(|| address().saturating_sub(ASSUMED))),
        };
        let reserve = (address().saturating_sub(end + RED_ZONE) / 2).min(LARGEST_RESERVE);
        Self { floor: end + RED_ZONE + reserve, reserve, crossings: 0 }
    }

    #[inline(always)]
    pub fn has_room(&self, frame: usize) -> bool {
        address() >= self.floor + frame
    }

    /// Runs `work` while the stack of `owner` has room for `frame` bytes, unless there can be none.
    pub fn grow<O, T>(
        owner: &mut O,
        stack: fn(&mut O) -> &mut Self,
        frame: usize,
        work: impl FnOnce(&mut O) -> T,
    ) -> Option<T> {
        let own = stack(owner);
        if !can_map(SEGMENT + frame) {
            own.sink(own.reserve);
            return own.has_room(frame).then(|| work(owner));
        }
        own.crossings = own.crossings.saturating_add(1);
        if own.crossings >= 8 && own.crossings.is_power_of_two() {
            own.sink(own.reserve.min(STEP));
        }
        let outer = *own;
        let result = stacker::grow(SEGMENT + frame, || {
            *stack(owner) = Self::here();
            work(owner)
        });
        *stack(owner) = outer;
        Some(result)
    }

    fn sink(&mut self, bytes: usize) {
        self.floor -= bytes;
        self.reserve -= bytes;
    }
}

/// Runs `work` on a new stack of `bytes`, or else on this one.
pub(crate) fn on_new<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    if can_map(bytes) { stacker::grow(bytes, work) } else { work() }
}

/// Whether `stacker` would give a new stack. It panics if memory is refused, and on some platforms
/// it silently stays on the old stack.
fn can_map(bytes: usize) -> bool {
    static CAN_SWITCH: OnceLock<bool> = OnceLock::new();
    let mut memory = Vec::<u8>::new();
    let has_memory = memory.try_reserve_exact(bytes + STEP).is_ok();
    drop(black_box(memory));
    let switches = || stacker::grow(4 * STEP, address).abs_diff(address()) > STEP / 4;
    has_memory && !is_simulated_fixed() && *CAN_SWITCH.get_or_init(switches)
}

#[cfg(not(test))]
fn is_simulated_fixed() -> bool {
    false
}

#[cfg(test)]
pub(crate) use self::tests::{FIXED, is_simulated_fixed};

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local! {
        /// Makes this thread's stack one of unknown size that cannot grow.
        pub static FIXED: Cell<bool> = const { Cell::new(false) };
    }

    pub fn is_simulated_fixed() -> bool {
        FIXED.get()
    }

    fn grows(stack: &mut Stack, frame: usize) -> bool {
        Stack::grow(stack, |stack| stack, frame, |_| ()).is_some()
    }

    /// Goes down to the floor, and there asks for room many times. Gives the segments mapped.
    fn loop_at_the_floor(stack: &mut Stack) -> usize {
        if stack.has_room(0) {
            return black_box(loop_at_the_floor(black_box(stack)));
        }
        (0..100_000).filter(|_| !stack.has_room(1000) && grows(stack, 1000)).count()
    }

    #[test]
    fn a_loop_at_the_floor_maps_few_segments() {
        assert_eq!(loop_at_the_floor(&mut Stack::here()), 8);
    }

    #[test]
    fn memory_that_is_refused_is_no_panic() {
        assert!(!grows(&mut Stack::here(), usize::MAX / 4));
        assert_eq!(on_new(usize::MAX / 4, || 7), 7);
    }
}
