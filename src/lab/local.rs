//! Makes runs on this machine: one at a time, unless the user asks for more.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::grid::{Job, blocks, runs_among};
use super::progress::GridProgress;
use super::provenance::MACHINE;
use super::store::Store;
use super::timing::Timekeeper;
use super::{LabError, Notify};
use crate::text::count;

/// Makes and stores every job. After an error no further run starts, and those under way are finished.
pub(super) fn make_runs(
    store: &Store,
    jobs: &[Job],
    at_once: usize,
    notify: Notify<'_>,
) -> Result<(), LabError> {
    let Some(threads) = jobs.iter().map(Job::threads).max() else { return Ok(()) };
    let at_once = at_once.min(jobs.len());
    let wanted = at_once * threads as usize;
    if wanted > MACHINE.cores {
        let cores = count(MACHINE.cores, "core");
        notify(&format!("note: up to {wanted} threads will share {cores}, which lengthens the times"));
    }
    let mut blocks = blocks(jobs.iter().cloned());
    if at_once > 1 {
        // Taking turns would not make these times fair, and would leave cores idle.
        blocks = blocks.into_iter().flatten().map(|job| vec![job]).collect();
    }
    let progress = GridProgress::new(runs_among(jobs), notify);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut timekeeper = Timekeeper::new(store, &progress, at_once);
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(block) = blocks.get(number) else { return Ok(()) };
            timekeeper
                .time_block(block, number)
                .inspect_err(|_| next.store(blocks.len(), Ordering::Relaxed))?;
        }
    };
    thread::scope(|scope| {
        // Where the system refuses a thread, the others do its share.
        let helpers: Vec<_> =
            (1..at_once).flat_map(|_| thread::Builder::new().spawn_scoped(scope, work)).collect();
        let own = work();
        helpers.into_iter().flat_map(|helper| helper.join()).fold(own, Result::and)
    })
}
