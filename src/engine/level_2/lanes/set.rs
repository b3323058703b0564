//! A set of scenarios as bits, called lanes, so that one operation serves hundreds of them.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::engine::vector::Bits;

/// The words of 64 lanes in a tile.
pub const WORDS: usize = 8;

/// The lanes of a tile.
pub const WIDTH: usize = 64 * WORDS;

/// Some lanes of one tile. It fills a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Self = Self([0; WORDS]);

    /// The lanes of those `positions` that lie in `tile`. Position `p` is lane `p % WIDTH` of tile `p / WIDTH`.
    #[inline(always)]
    pub fn of(tile: usize, positions: impl Iterator<Item = usize>) -> Self {
        let mut lanes = Self::NONE;
        for position in positions {
            lanes.0[position / 64 % WORDS] |= u64::from(position / WIDTH == tile) << (position % 64);
        }
        lanes
    }

    /// All lanes or none.
    #[inline(always)]
    pub fn all_if(condition: bool) -> Self {
        Self([u64::from(condition).wrapping_neg(); WORDS])
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: bool) {
        let word = &mut self.0[lane / 64];
        *word = *word & !(1 << (lane % 64)) | u64::from(value) << (lane % 64);
    }

    /// Flips some `lanes` of one word.
    #[inline(always)]
    pub fn flip_if(&mut self, word: usize, lanes: u64, condition: bool) {
        self.0[word] ^= lanes & u64::from(condition).wrapping_neg();
    }

    /// The words that have a lane, in order.
    #[inline(always)]
    fn filled_words(&self) -> impl Iterator<Item = usize> + use<> {
        let filled = (0..WORDS).fold(0, |filled, word| filled | u64::from(self.0[word] != 0) << word);
        Bits(filled).map(|word| word % WORDS)
    }

    /// The lowest lane.
    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        self.filled_words().next().map(|word| 64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for word in self.filled_words() {
            for bit in Bits(self.0[word]) {
                visit(64 * word + bit);
            }
        }
    }
}

macro_rules! word_by_word {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..WORDS {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    )*};
}
word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::all_if(true)
    }
}
