//! Typed indices, so that one kind of id cannot stand in for another.

/// Declares a `u32` index type.
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(#[doc(hidden)] pub u32);

        impl $name {
            /// The position in its sequence, counted from 0.
            #[inline(always)]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::base::ids::Id for $name {
            #[inline(always)]
            fn at(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}
pub(crate) use index_type;

/// An index type. The limits on programs and budgets keep every index within `u32`.
pub(crate) trait Id: Sized {
    fn at(index: usize) -> Self;

    fn range(range: std::ops::Range<usize>) -> impl DoubleEndedIterator<Item = Self> {
        range.map(Self::at)
    }
}
