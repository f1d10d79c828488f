//! Narrow numbers, and tables of them that vector instructions can load whole.

use std::ops::{Index, IndexMut};

use fearless_simd::prelude::*;
use fearless_simd::{SimdIntElement, u8x64, u16x32};

/// A vector is one cache line. Narrower hardware takes it in pieces.
const VECTOR_BYTES: usize = 64;

/// An inhibition or a weight. An inhibition's top bit says that its node is on, and the next is kept clear, so that
/// the sum of any two fits.
pub trait Lane: SimdIntElement + Into<u32> {
    type Vector<S: Simd>: SimdInt<S, Element = Self>;
    type Array: Copy + AsRef<[Self]> + AsMut<[Self]>;
    /// A full row's weights to a pair of places.
    type Packed: AsRef<[Line<Self>]>;
    const ZEROS: Self::Array;
    /// How many fit in a vector.
    const COUNT: usize = VECTOR_BYTES / size_of::<Self>();
    /// How many weights of a full row share a lane. Smaller rows stay in the cache, and weights stay small.
    const PACKED: usize;
    const PACKED_BITS: u32 = (Self::BITS / Self::PACKED) as u32;
    /// The top bit, and the largest number without the top two.
    const ON: Self;
    const ROOM: Self;

    fn of(number: u32) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn packed(lines: &[Line<Self>]) -> &[Self::Packed];

    /// Whether an inhibition has passed `ROOM`, or any of several that were joined by a bitwise or.
    #[inline(always)]
    fn is_crowded(self) -> bool {
        self.into() & (Self::ROOM.into() + 1) != 0
    }

    #[inline(always)]
    fn any_crowded<S: Simd>(lanes: Self::Vector<S>) -> bool {
        (lanes & Self::ROOM.plus(Self::of(1))).simd_eq(Self::default()).any_false()
    }

    #[inline(always)]
    fn splat<S: Simd>(simd: S, lane: Self) -> Self::Vector<S> {
        SimdBase::splat(simd, lane)
    }

    #[inline(always)]
    fn unpack<S: Simd>(simd: S, packed: &Self::Packed) -> [Self::Vector<S>; 2] {
        let lines = packed.as_ref();
        let first = lines[0].load(simd);
        if Self::PACKED == 1 {
            return [first, lines[1].load(simd)];
        }
        [first & Self::of((1 << Self::PACKED_BITS) - 1), first >> Self::PACKED_BITS]
    }
}

macro_rules! lane {
    ($lane:ty, $vector:ident, $packed:literal) => {
        impl Lane for $lane {
            type Vector<S: Simd> = $vector<S>;
            type Array = [$lane; Self::COUNT];
            type Packed = [Line<$lane>; 2 / $packed];
            const ZEROS: Self::Array = [0; _];
            const PACKED: usize = $packed;
            const ON: $lane = <$lane>::MAX / 2 + 1;
            const ROOM: $lane = <$lane>::MAX / 4;

            #[inline(always)]
            fn of(number: u32) -> $lane {
                number as $lane
            }

            #[inline(always)]
            fn plus(self, other: $lane) -> $lane {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: $lane) -> $lane {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn packed(lines: &[Line<$lane>]) -> &[Self::Packed] {
                lines.as_chunks().0
            }
        }
    };
}

lane!(u8, u8x64, 2);
lane!(u16, u16x32, 1);

/// One vector's lanes in memory. As its length is known, a kernel checks one index for all of them.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Line<L: Lane>(pub L::Array);

impl<L: Lane> Line<L> {
    pub const ZEROS: Line<L> = Line(L::ZEROS);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> L::Vector<S> {
        SimdBase::from_slice(simd, self.0.as_ref())
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, lanes: L::Vector<S>) {
        lanes.store_slice(self.0.as_mut());
    }
}

/// The index wraps round, so a cluster's number gives its lane.
impl<L: Lane> Index<usize> for Line<L> {
    type Output = L;

    #[inline(always)]
    fn index(&self, lane: usize) -> &L {
        &self.0.as_ref()[lane % L::COUNT]
    }
}

impl<L: Lane> IndexMut<usize> for Line<L> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut L {
        &mut self.0.as_mut()[lane % L::COUNT]
    }
}

/// The lane at a position, counted through all the lines.
#[inline(always)]
pub fn lane<L: Lane>(lines: &[Line<L>], position: usize) -> L {
    lines[position / L::COUNT][position]
}

#[inline(always)]
pub fn lane_mut<L: Lane>(lines: &mut [Line<L>], position: usize) -> &mut L {
    &mut lines[position / L::COUNT][position]
}

/// Evaluates an expression with `$pairs` as a constant, if it is small. A loop of a few rounds spends more on counting them
/// than on its work, unless it is unrolled.
macro_rules! unrolled {
    ($pairs:ident = $count:expr => $work:expr) => {
        unrolled!($pairs = $count => $work, 1 2 3 4)
    };
    ($pairs:ident = $count:expr => $work:expr, $($small:literal)*) => {
        match $count {
            $($small if L::PACKED > 1 => {
                let $pairs: usize = $small;
                $work
            })*
            $pairs => $work,
        }
    };
}
pub(super) use unrolled;

/// As `Iterator::zip`. The compiler does not inline that one into a function for a wider instruction set, which
/// costs a fifth of the engine's speed.
#[inline(always)]
pub fn zip<A: IntoIterator, B: IntoIterator>(a: A, b: B) -> Zip<A::IntoIter, B::IntoIter> {
    Zip(a.into_iter(), b.into_iter())
}

pub struct Zip<A, B>(A, B);

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.1.next()?))
    }
}
