//! Narrow numbers, and tables of them that vector instructions can load whole.

use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{SimdIntElement, u8x64, u16x32};

/// A vector is one cache line. Narrower hardware takes it in pieces.
const VECTOR_BYTES: usize = 64;

/// An inhibition or a weight. An inhibition's top bit says that its node is on, and the next is kept clear, so that
/// the sum of any two fits.
pub trait Lane: SimdIntElement + Into<u32> {
    type Vector<S: Simd>: SimdInt<S, Element = Self>;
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
    fn load<S: Simd>(simd: S, lanes: &[Self]) -> Self::Vector<S> {
        SimdBase::from_slice(simd, lanes)
    }

    #[inline(always)]
    fn splat<S: Simd>(simd: S, lane: Self) -> Self::Vector<S> {
        SimdBase::splat(simd, lane)
    }

    #[inline(always)]
    fn load_pair<S: Simd>(simd: S, lanes: &[Self]) -> [Self::Vector<S>; 2] {
        [Self::load(simd, &lanes[..Self::COUNT]), Self::load(simd, &lanes[Self::COUNT..])]
    }

    #[inline(always)]
    fn store_pair<S: Simd>([even, odd]: [Self::Vector<S>; 2], lanes: &mut [Self]) {
        even.store_slice(&mut lanes[..Self::COUNT]);
        odd.store_slice(&mut lanes[Self::COUNT..]);
    }

    /// A full row's weights to a pair of places.
    #[inline(always)]
    fn unpack<S: Simd>(simd: S, lanes: &[Self]) -> [Self::Vector<S>; 2] {
        if Self::PACKED == 1 {
            return Self::load_pair(simd, lanes);
        }
        let both = Self::load(simd, lanes);
        [both & Self::of((1 << Self::PACKED_BITS) - 1), both >> Self::PACKED_BITS]
    }
}

macro_rules! lane {
    ($lane:ty, $vector:ident, $packed:literal) => {
        impl Lane for $lane {
            type Vector<S: Simd> = $vector<S>;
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
        }
    };
}

lane!(u8, u8x64, 2);
lane!(u16, u16x32, 1);

/// Lanes that start on a cache line.
#[derive(Debug)]
pub struct Aligned<L> {
    lanes: Vec<L>,
    start: usize,
}

impl<L: Lane> Aligned<L> {
    pub fn zeros(len: usize) -> Aligned<L> {
        let mut lanes = vec![L::default(); len + L::COUNT];
        let start = lanes.as_ptr().align_offset(VECTOR_BYTES).min(L::COUNT);
        lanes.truncate(start + len);
        Aligned { lanes, start }
    }
}

impl<L> Deref for Aligned<L> {
    type Target = [L];

    #[inline(always)]
    fn deref(&self) -> &[L] {
        &self.lanes[self.start..]
    }
}

impl<L> DerefMut for Aligned<L> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [L] {
        &mut self.lanes[self.start..]
    }
}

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
