//! Runs as Slurm job arrays. The records in the store are the truth, and the queue is a hint.
//!
//! Each array has a folder in the store, with its jobs, its script and its tasks' logs. The folder's name is also the
//! array's job name, so an array is found in the queue even if its submitter died before it learned the job id.

mod commands;
mod queue;
mod request;
mod states;
mod submit;
mod task;
mod wait;

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use queue::cancel;
pub(super) use queue::task_states;
pub(super) use states::TaskState;
pub(super) use submit::Submission;
pub use task::run_task;

use super::LabError;
use super::grid::Job;
use super::store::{Store, checksummed};

const JOBS_FILE: &str = "jobs.json";

/// One submitted job array.
#[derive(Serialize, Deserialize)]
struct Array {
    name: String,
    /// The results folder that its tasks write to. A copy of that folder has no jobs in the queue.
    folder: PathBuf,
    /// By task id, the runs that the task makes.
    tasks: Vec<Vec<Job>>,
    /// The cluster that it went to, unless that is the local one.
    #[serde(default)]
    cluster: Option<String>,
    /// The summary of the config's `[slurm]` table.
    #[serde(default)]
    request: Option<String>,
    #[serde(default)]
    user: Option<String>,
}

fn array_folder(store: &Store, name: &str) -> PathBuf {
    store.own("slurm").join(name)
}

/// The arrays that were submitted from this folder, oldest first.
fn arrays(store: &Store) -> Result<Vec<Array>, LabError> {
    let here = store.absolute_folder()?;
    Ok(all_arrays(store)?.into_iter().filter(|array| array.folder == here).collect())
}

/// Also those from before the folder was copied or moved.
fn all_arrays(store: &Store) -> Result<Vec<Array>, LabError> {
    let mut arrays: Vec<Array> = Vec::new();
    for entry in
        fs::read_dir(store.own("slurm")).into_iter().flatten().flatten().filter(|entry| entry.path().is_dir())
    {
        arrays.extend(checksummed::read::<Array>(&entry.path().join(JOBS_FILE))?.whole());
    }
    arrays.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(arrays)
}
