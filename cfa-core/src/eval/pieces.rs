//! Long functions, which the macro compiles in pieces. rustc takes more than linear time over one
//! long function, and overflows its stack on a deeply nested one.

use std::ops::{Index, IndexMut};

use super::{Depth, Machine, Outcome, Raw, Stop};

/// What follows a [`Piece`].
pub enum Next {
    /// The piece with this index.
    Piece(usize),
    /// The end of the call.
    Return(Raw),
}

/// Straight-line code. It takes the closure, the arguments and the registers.
pub type Piece = fn(&mut Machine, Depth, &Raw, &mut Slots, &mut Slots) -> Result<Next, Stop>;

/// Arguments or registers. Indexing a slice would set off lints in the user's crate.
pub struct Slots<'a>(&'a mut [Raw]);

impl Index<usize> for Slots<'_> {
    type Output = Raw;

    #[cfg_attr(not(debug_assertions), inline)]
    fn index(&self, index: usize) -> &Raw {
        &self.0[index]
    }
}

impl IndexMut<usize> for Slots<'_> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn index_mut(&mut self, index: usize) -> &mut Raw {
        &mut self.0[index]
    }
}

impl Machine {
    /// Runs a function that has been compiled in pieces.
    pub fn run_pieces(
        &mut self,
        pieces: &[Piece],
        registers: usize,
        depth: Depth,
        this: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.holding(super::machine::FROM_RUST, registers * size_of::<Raw>(), |machine| {
            let (mut registers, mut piece) = (vec![Raw::False; registers], 0);
            let (arguments, registers) = (&mut Slots(arguments), &mut Slots(&mut registers));
            loop {
                match pieces[piece](machine, depth, this, arguments, registers)? {
                    Next::Piece(next) => piece = next,
                    Next::Return(value) => return Ok(value),
                }
            }
        })
    }
}
