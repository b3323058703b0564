//! The loops over a bucket. They are compiled for each rule, so its `compare` is inlined.

use std::slice;

use super::{guard, strategy};
use crate::{Bucket, Dominance, Label, Search, Strike, abi};

/// The record of a dominance rule.
pub fn dominance<T: Dominance>() -> abi::Strategy {
    strategy!(T: Dominance, FAMILY_DOMINANCE, begin, screen, prune)
}

unsafe extern "C" fn begin<T: Dominance>(state: abi::State, search: *const abi::Search) -> abi::Scope {
    // SAFETY: the host passes this rule's state, and a search that lasts for the call.
    let (rule, search) = unsafe { (&mut *state.cast::<T>(), &*search.cast::<Search>()) };
    guard(search.network(), || {
        let scope = rule.begin(search);
        abi::Scope { flags: scope.flags, logical_slack: scope.logical_slack }
    })
}

/// Declares an [`abi::Scan`] from the order of a pair, and from the verdict on the whole bucket.
macro_rules! scan {
    ($name:ident, $pair:expr, $verdict:expr) => {
        unsafe extern "C" fn $name<T: Dominance>(
            state: abi::State,
            search: *const abi::Search,
            rivals: *const u32,
            count: u32,
            from: u32,
            newcomer: u32,
        ) -> abi::Answer {
            // SAFETY: the host passes this rule's state, a search, and labels of that search.
            let (rule, search) = unsafe { (&mut *state.cast::<T>(), &*search.cast::<Search>()) };
            // SAFETY: as above.
            let bucket = unsafe {
                Bucket {
                    newcomer: search.label(newcomer),
                    rivals: slice::from_raw_parts(rivals, count as usize),
                }
            };
            guard(search.network(), || {
                for position in from..count {
                    // SAFETY: as above.
                    let rival = unsafe { search.label(bucket.rivals[position as usize]) };
                    let (strong, weak) = $pair(bucket.newcomer, rival);
                    let strike = encode(rule.compare(search, strong, weak), search, strong, weak);
                    if strike != abi::STRIKE_NOTHING {
                        return abi::Answer { strike, position };
                    }
                }
                let evict = |position| abi::Answer { strike: abi::STRIKE_EVICT, position };
                $verdict(rule, search, bucket).map(evict).unwrap_or_default()
            })
        }
    };
}

scan!(screen, |newcomer, rival| (rival, newcomer), refusal);
scan!(prune, |newcomer, rival| (newcomer, rival), eviction);

#[inline(always)]
fn refusal<T: Dominance>(rule: &mut T, search: &Search, bucket: Bucket) -> Option<u32> {
    (!rule.admit(search, bucket)).then_some(0)
}

#[inline(always)]
fn eviction<T: Dominance>(rule: &mut T, search: &Search, bucket: Bucket) -> Option<u32> {
    let victim = rule.evict(search, bucket)?;
    let position = bucket.rivals.iter().position(|&rival| rival == victim.id);
    Some(position.expect("`evict` must name one of the bucket's rivals") as u32)
}

#[inline(always)]
fn encode(strike: Strike, search: &Search, strong: Label, weak: Label) -> u32 {
    match strike {
        Strike::Nothing => abi::STRIKE_NOTHING,
        Strike::All => abi::STRIKE_ALL,
        Strike::Shared => {
            // A strike that takes nothing is not worth a return to the host.
            let overlap = strong.wavelengths().iter().zip(weak.wavelengths()).any(|(a, b)| a & b != 0);
            if overlap { abi::STRIKE_SHARED } else { abi::STRIKE_NOTHING }
        }
        Strike::These(wavelengths) => {
            // SAFETY: `struck` has room for one set, and nothing else refers to it during the call.
            let struck = unsafe { slice::from_raw_parts_mut(search.0.struck, search.network().words()) };
            struck.fill(0);
            struck.iter_mut().zip(wavelengths).for_each(|(slot, word)| *slot = word);
            abi::STRIKE_THESE
        }
    }
}
