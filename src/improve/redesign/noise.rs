//! Noise for the costs of a search. It is a hash, and so needs no memory.

/// From 0 to 255, the same for the same arguments.
#[inline]
pub fn noise(seed: u64, item: u32) -> i64 {
    let mixed = (seed ^ u64::from(item)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as i64
}
