//! Runs a loop with the widest vector instructions that the processor has. The same binary runs on all processors.

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Plain,
    Avx2,
    Avx512,
}

/// Vector instructions that this processor has been found to support. Any of them gives the same results.
#[derive(Clone, Copy, Debug)]
pub struct Vectors(Level);

impl Default for Vectors {
    /// The widest.
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("popcnt") {
                let is_wider = has!("avx512f") && has!("avx512vl") && has!("avx512dq") && has!("avx512bw");
                return Self(if is_wider { Level::Avx512 } else { Level::Avx2 });
            }
        }
        Self(Level::Plain)
    }
}

impl Vectors {
    /// All that the processor supports, from none up.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        [Level::Plain, Level::Avx2, Level::Avx512]
            .map(Self)
            .into_iter()
            .filter(|it| it.0 <= Self::default().0)
    }

    /// Does `work`. It is compiled for each set as far as it is inlined, so mark it and its callees `#[inline(always)]`.
    #[inline(always)]
    #[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,popcnt")]
            fn avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[target_feature(enable = "avx2,bmi1,popcnt,avx512f,avx512vl,avx512dq,avx512bw")]
            fn avx512<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: a `Vectors` is only made for instructions that the processor supports.
            match self.0 {
                Level::Avx512 => return unsafe { avx512(work) },
                Level::Avx2 => return unsafe { avx2(work) },
                Level::Plain => {}
            }
        }
        #[inline(never)]
        fn plain<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        plain(work)
    }
}

/// The places of the ones in a word, the lowest first.
pub struct Bits(pub u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = std::num::NonZero::new(self.0)?.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}
