//! Long functions, which the macro compiles in pieces. rustc takes more than linear time over one
//! long function, and overflows its stack on a deeply nested one.

use super::{Machine, Outcome, Raw, Stop};

/// What follows a [`Piece`].
pub enum Next {
    /// The piece with this index.
    Piece(usize),
    /// The end of the call.
    Return(Raw),
}

/// Straight-line code. It takes the closure, the arguments and the registers.
pub type Piece = fn(&mut Machine, &Raw, &mut [Raw], &mut [Raw]) -> Result<Next, Stop>;

impl Machine {
    /// Runs a function that has been compiled in pieces.
    pub fn run_pieces(
        &mut self,
        pieces: &[Piece],
        registers: usize,
        this: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.holding(super::machine::FROM_RUST, registers * size_of::<Raw>(), |machine| {
            let (mut registers, mut piece) = (vec![Raw::False; registers], 0);
            loop {
                match pieces[piece](machine, this, arguments, &mut registers)? {
                    Next::Piece(next) => piece = next,
                    Next::Return(value) => return Ok(value),
                }
            }
        })
    }
}
