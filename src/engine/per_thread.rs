//! Memory that tasks use again, whichever thread runs them.

use std::sync::{Mutex, PoisonError};

/// A `T` for each thread of the current pool. Nothing that is kept there may change a result.
pub struct PerThread<T>(Vec<Padded<T>>);

// So that no two threads write to the same cache line.
#[derive(Default)]
#[repr(align(128))]
struct Padded<T>(Mutex<T>);

impl<T: Default> Default for PerThread<T> {
    fn default() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Padded::default()).collect())
    }
}

impl<T> PerThread<T> {
    /// `work` must not wait for other tasks.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0)].0;
        work(&mut own.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn into_all(self) -> impl Iterator<Item = T> {
        self.0.into_iter().map(|own| own.0.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
