//! What became of the runs that were submitted and have no record yet.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::{Array, array_folder, arrays, ask};
use crate::lab::grid::Job;
use crate::lab::process::signals;
use crate::lab::store::Store;
use crate::lab::{LabError, Notify};
use crate::text::{count, printable};

/// Failed looks at the queue in a row after which waiting is given up.
const MOST_FAILED_LOOKS: u32 = 10;

/// Where a submitted run stands that has no record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::lab) enum Fate {
    /// With Slurm's reason for the wait.
    Queued(String),
    Running,
    /// Its task has left the queue, and this is why.
    Ended(String),
}

impl Fate {
    pub fn is_active(&self) -> bool {
        !matches!(self, Self::Ended(_))
    }
}

/// By key, the fates of those `jobs` that were ever submitted. Slurm is asked only if there are such jobs.
pub(in crate::lab) fn fates(store: &Store, jobs: &[Job]) -> Result<HashMap<String, Fate>, LabError> {
    let wanted: HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
    let mut arrays = arrays(store)?;
    arrays.retain(|array| array.tasks.iter().flatten().any(|job| wanted.contains(&job.key)));
    let active = active_tasks(&arrays)?;
    let mut fates: HashMap<String, Fate> = HashMap::new();
    for array in &arrays {
        for (task, jobs) in array.tasks.iter().enumerate() {
            for job in jobs.iter().filter(|job| wanted.contains(&job.key)) {
                let log = array_folder(store, &array.name).join(format!("{task}.log"));
                let fate = active
                    .get(&(array.name.clone(), task))
                    .cloned()
                    .unwrap_or_else(|| Fate::Ended(ending(&log)));
                if !fates.get(&job.key).is_some_and(Fate::is_active) {
                    fates.insert(job.key.clone(), fate);
                }
            }
        }
    }
    Ok(fates)
}

/// The tasks in the queue, by array name and task id. Asked by name, squeue fails only if it gets no answer.
fn active_tasks(arrays: &[Array]) -> Result<HashMap<(String, usize), Fate>, LabError> {
    if arrays.is_empty() {
        return Ok(HashMap::new());
    }
    let names: Vec<&str> = arrays.iter().map(|array| array.name.as_str()).collect();
    let mut squeue = Command::new("squeue");
    // A user's standing filters would hide tasks, which would then be submitted twice.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_")) {
        squeue.env_remove(name);
    }
    let listing = ask(squeue.args([
        "--all",
        "--noheader",
        "--array",
        "--format=%j|%K|%T|%r",
        "--name",
        &names.join(","),
    ]))?;
    let parse = |line: &str| {
        let [name, task, state, reason] = line.trim().splitn(4, '|').collect::<Vec<_>>()[..] else {
            return None;
        };
        let fate = if matches!(state, "RUNNING" | "COMPLETING") {
            Fate::Running
        } else {
            Fate::Queued(reason.into())
        };
        Some(((name.to_owned(), task.parse().ok()?), fate))
    };
    Ok(listing.lines().filter_map(parse).collect())
}

/// Why a task ended without its record. Slurm forgets a job within minutes, but it says in the log why it ended it.
fn ending(log: &Path) -> String {
    let Ok(bytes) = fs::read(log) else {
        return "its Slurm job was cancelled or refused before it started".into();
    };
    let text = String::from_utf8_lossy(&bytes);
    let cause = match text.lines().rfind(|line| line.contains("CANCELLED AT")) {
        Some(line) if line.contains("TIME LIMIT") => "hit Slurm's time limit".into(),
        Some(line) if line.contains("PREEMPTION") => "was preempted".into(),
        Some(line) if line.contains("NODE FAILURE") => "lost its node".into(),
        Some(line) if line.contains("REQUEUE") => "was requeued, and then left the queue".into(),
        Some(_) => "was cancelled".into(),
        None => {
            format!("ended early ({:.200})", printable(text.lines().last().unwrap_or("its log is empty")))
        }
    };
    format!("its Slurm job {cause}; see {}", log.display())
}

/// Cancels all that was submitted from this folder. Gives the number of tasks that were in the queue.
pub fn cancel(store: &Store) -> Result<usize, LabError> {
    let active = active_tasks(&arrays(store)?)?;
    let mut names: Vec<&String> = active.keys().map(|(name, _)| name).collect();
    names.sort();
    names.dedup();
    // Newest first, or an array that waits for an older one would start.
    for name in names.into_iter().rev() {
        ask(Command::new("scancel").args(["--name", name]))?;
    }
    Ok(active.len())
}

/// Waits until nothing that was submitted from this folder is in the queue.
pub(in crate::lab) fn wait(store: &Store, notify: Notify<'_>) -> Result<(), LabError> {
    let arrays = arrays(store)?;
    let (mut said, mut failed_looks) = (0, 0);
    // The controller is shared, so the looks grow rarer, to one in 30 s.
    for tenths in (10..300).step_by(2).chain(std::iter::repeat(300)) {
        match active_tasks(&arrays).map(|active| active.len()) {
            Ok(0) => break,
            Ok(left) => {
                if left != said {
                    notify(&format!("waiting for {}", count(left, "task")));
                }
                (said, failed_looks) = (left, 0);
            }
            Err(error) if failed_looks == MOST_FAILED_LOOKS => return Err(error),
            Err(_) => failed_looks += 1,
        }
        for _ in 0..tenths {
            signals::check()?;
            std::thread::sleep(Duration::from_millis(100));
        }
    }
    Ok(())
}
