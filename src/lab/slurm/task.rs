//! What one task of a job array does on its node.

use super::{Array, JOBS_FILE, array_folder};
use crate::lab::store::{FileKind, Store, checksummed};
use crate::lab::{LabError, Notify, local};
use crate::signals::{self, Response};

/// Makes those of the task's runs that the store lacks, so a requeued task goes on where it was stopped.
///
/// Returns whether every run of the grid now has a record.
pub fn run_task(store: &Store, array: &str, task: usize, notify: Notify<'_>) -> Result<bool, LabError> {
    signals::respond(Response::StopSoon);
    let path = array_folder(store, array).join(JOBS_FILE);
    let jobs = checksummed::read::<Array>(&path)?.whole().and_then(|array| array.tasks.into_iter().nth(task));
    let jobs =
        jobs.ok_or_else(|| LabError::Slurm(format!("{} is damaged, or has no task {task}", path.display())))?;
    let mut left = Vec::new();
    for job in jobs {
        if !store.record_state(&job)?.is_settled() {
            left.push(job);
        }
    }
    local::make_runs(store, &left, 1, notify)?;
    // From the back, where the unfinished runs mostly are.
    Ok(store.grid()?.jobs().iter().rev().all(|job| store.path(FileKind::of(job), &job.key).exists()))
}
