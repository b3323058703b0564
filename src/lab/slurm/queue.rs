//! What Slurm's queue says of the arrays that were submitted from a folder, and how tasks are taken out of it.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::Path;

use super::commands::{ask, slurm};
use super::states::TaskState;
use super::{Array, all_arrays, array_folder, arrays};
use crate::lab::LabError;
use crate::lab::grid::Job;
use crate::lab::store::Store;
use crate::text::printable;

/// The most task ids on one command line.
const IDS_AT_A_TIME: usize = 500;

/// A task that Slurm still knows of.
pub(super) struct Task<'a> {
    pub array: &'a Array,
    pub index: usize,
    /// The job id of its array.
    pub job_id: String,
    pub state: TaskState,
}

impl Task<'_> {
    pub fn jobs(&self) -> &[Job] {
        &self.array.tasks[self.index]
    }
}

/// The tasks of `arrays`, oldest first. Asked by name, squeue fails only if it gets no answer.
pub(super) fn known_tasks(arrays: &[Array]) -> Result<Vec<Task<'_>>, LabError> {
    let mut tasks = Vec::new();
    for cluster in arrays.iter().map(|array| array.cluster.as_deref()).collect::<BTreeSet<_>>() {
        let there = arrays.iter().filter(|array| array.cluster.as_deref() == cluster);
        let by_name: BTreeMap<&str, &Array> = there.map(|array| (array.name.as_str(), array)).collect();
        let names = by_name.keys().copied().collect::<Vec<_>>().join(",");
        let options =
            ["--all", "--noheader", "--array", "--states=all", "--format=%j|%F|%K|%T|%r", "--name", &names];
        let parse = |line: &str| {
            let [name, job_id, index, code, reason] = line.trim().splitn(5, '|').collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let array = *by_name.get(name)?;
            let index = index.parse().ok().filter(|&index| index < array.tasks.len())?;
            Some(Task { array, index, job_id: job_id.into(), state: TaskState::of(code, reason) })
        };
        tasks.extend(ask(slurm("squeue", cluster).args(options))?.output.lines().filter_map(parse));
    }
    tasks.sort_by_key(|task| (&task.array.name, task.index));
    Ok(tasks)
}

pub(super) fn active_tasks(arrays: &[Array]) -> Result<Vec<Task<'_>>, LabError> {
    Ok(known_tasks(arrays)?.into_iter().filter(|task| task.state.is_active()).collect())
}

/// By key, the states of the tasks of those `jobs` that were ever submitted. Slurm is asked only if there are such jobs.
pub(in crate::lab) fn task_states(
    store: &Store,
    jobs: &[Job],
) -> Result<HashMap<String, TaskState>, LabError> {
    let wanted: HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
    let mut arrays = arrays(store)?;
    arrays.retain(|array| array.tasks.iter().flatten().any(|job| wanted.contains(&job.key)));
    let mut known: HashMap<(&String, usize), TaskState> = HashMap::new();
    for task in known_tasks(&arrays)? {
        keep_active(&mut known, (&task.array.name, task.index), task.state);
    }
    let mut states = HashMap::new();
    for array in &arrays {
        for (index, jobs) in array.tasks.iter().enumerate() {
            for job in jobs.iter().filter(|job| wanted.contains(&job.key)) {
                let log = array_folder(store, &array.name).join(format!("{index}.log"));
                let state = match known.get(&(&array.name, index)) {
                    None => TaskState::Ended(ending("", &log)),
                    Some(TaskState::Ended(cause)) => TaskState::Ended(ending(cause, &log)),
                    Some(active) => active.clone(),
                };
                keep_active(&mut states, job.key.clone(), state);
            }
        }
    }
    Ok(states)
}

/// Of several states, an active one counts, and else the last.
fn keep_active<Key: std::hash::Hash + Eq>(states: &mut HashMap<Key, TaskState>, key: Key, state: TaskState) {
    if !states.get(&key).is_some_and(TaskState::is_active) {
        states.insert(key, state);
    }
}

/// Why a task ended without its record. Slurm forgets a job's `state` within minutes, but it writes into the log too.
fn ending(state: &str, log: &Path) -> String {
    let Ok(bytes) = fs::read(log) else {
        let cause = if state.is_empty() { "was cancelled or refused" } else { state };
        return format!("its Slurm job {cause} before it started");
    };
    let text = String::from_utf8_lossy(&bytes);
    let cause = match text.lines().rfind(|line| line.contains("CANCELLED AT")) {
        _ if !state.is_empty() => state.into(),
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

/// The tasks that make no run of the grid that was last run in the folder.
pub(super) fn outdated<'a>(store: &Store, mut tasks: Vec<Task<'a>>) -> Result<Vec<Task<'a>>, LabError> {
    if !tasks.is_empty() {
        let wanted: HashSet<String> = store.grid()?.jobs().into_iter().map(|job| job.key).collect();
        tasks.retain(|task| !task.jobs().iter().any(|job| wanted.contains(&job.key)));
    }
    Ok(tasks)
}

/// Cancels what was submitted from this folder, or only its [`outdated`] tasks. Gives the number of tasks.
pub fn cancel(store: &Store, only_outdated: bool) -> Result<usize, LabError> {
    // A folder that was moved still answers for its jobs, and a copy does not.
    let (mut arrays, here) = (all_arrays(store)?, store.absolute_folder()?);
    arrays.retain(|array| array.folder == here || !array.folder.exists());
    let tasks = active_tasks(&arrays)?;
    let tasks = if only_outdated { outdated(store, tasks)? } else { tasks };
    cancel_tasks(&tasks, &[])?;
    Ok(tasks.len())
}

/// `filter` holds more options for scancel.
pub(super) fn cancel_tasks(tasks: &[Task], filter: &[&str]) -> Result<(), LabError> {
    // Newest first, or an array that waits for an older one would start.
    for tasks in tasks.chunk_by(|one, other| one.array.name == other.array.name).rev() {
        for tasks in tasks.chunks(IDS_AT_A_TIME).rev() {
            let ids: Vec<String> = tasks.iter().map(|task| task.index.to_string()).collect();
            let mut scancel = slurm("scancel", tasks[0].array.cluster.as_deref());
            ask(scancel.args(filter).arg(format!("{}_[{}]", tasks[0].job_id, ids.join(","))))?;
        }
    }
    Ok(())
}
