//! Turns runs into job arrays: one for each need of cores, memory and time, cut to what the site takes.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::commands::{Answer, ask, job_id, slurm};
use super::queue::{Task, active_tasks, cancel_tasks, known_tasks, outdated};
use super::request::{Needs, Request};
use super::states::TaskState;
use super::{Array, JOBS_FILE, array_folder, arrays};
use crate::atomic_file;
use crate::lab::config::SlurmOptions;
use crate::lab::error::{AtPath, LabError, check_interrupt};
use crate::lab::grid::{Job, runs_among};
use crate::lab::store::{FileKind, Store, checksummed};
use crate::lab::{Notify, files, process, provenance};
use crate::text::{count, printable};

/// Slurm's own default.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// In a refusal, these mean that the queue holds as many jobs as it may: of this user, this account, or in all.
const QUEUE_IS_FULL: [&str; 3] = ["SubmitJob", "temporarily unavailable", "temporarily unable"];

/// The runs of one command on their way into the queue of a cluster that answers.
pub(in crate::lab) struct Submission<'a> {
    pub(super) store: &'a Store,
    pub(super) notify: Notify<'a>,
    request: Request<'a>,
    largest_array: usize,
    /// Whether users see only their own jobs.
    is_private: bool,
    /// The keys of all its runs.
    pub(super) wanted: HashSet<String>,
    /// The tasks that are not in the queue yet.
    waiting: VecDeque<(Needs, Vec<Vec<Job>>)>,
}

impl<'a> Submission<'a> {
    pub fn connect(
        store: &'a Store,
        options: &'a SlurmOptions,
        notify: Notify<'a>,
    ) -> Result<Self, LabError> {
        let request = Request::new(options);
        let cluster = request
            .clusters
            .as_deref()
            .and_then(|names| names.split(',').next())
            .filter(|&name| name != "all");
        let config = ask(slurm("scontrol", cluster).args(["show", "config"]))?.output;
        let entries = config
            .lines()
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()));
        let config: HashMap<&str, &str> = entries.collect();
        let scheduler = config.get("SchedulerParameters").unwrap_or(&"").split(',');
        let tasks = scheduler.filter_map(|parameter| parameter.strip_prefix("max_array_tasks="));
        let limits = tasks.chain(config.get("MaxJobCount").copied()).filter_map(|limit| limit.parse().ok());
        let size =
            config.get("MaxArraySize").and_then(|size| size.parse().ok()).unwrap_or(DEFAULT_ARRAY_SIZE);
        let largest_array = limits.fold(size, usize::min);
        if largest_array == 0 {
            return Err(LabError::Slurm(
                "this cluster allows no job arrays; use --shard in jobs of your own".into(),
            ));
        }
        let is_private = config.get("PrivateData").is_some_and(|hidden| hidden.contains("jobs"));
        Ok(Self {
            store,
            notify,
            request,
            largest_array,
            is_private,
            wanted: HashSet::new(),
            waiting: VecDeque::new(),
        })
    }

    /// Takes on the jobs that are not in the queue already. Each of the `parts` stays within one task.
    pub fn add(&mut self, parts: Vec<Vec<Job>>) -> Result<(), LabError> {
        self.request.warnings.iter().for_each(|warning| (self.notify)(warning));
        let jobs: HashMap<&String, &Job> = parts.iter().flatten().map(|job| (&job.key, job)).collect();
        self.wanted = jobs.keys().map(|&key| key.clone()).collect();
        let queued = self.review_queue(&jobs)?;
        if let runs @ 1.. = runs_among(jobs.values().copied().filter(|job| queued.contains(&job.key))) {
            (self.notify)(&format!("{} queued or running already", count(runs, "run")));
        }
        let mut by_needs: BTreeMap<Needs, Vec<Vec<Job>>> = BTreeMap::new();
        for mut part in parts {
            part.retain(|job| !queued.contains(&job.key));
            if !part.is_empty() {
                by_needs.entry(Needs::of(&part)).or_default().push(part);
            }
        }
        for (mut needs, parts) in by_needs {
            let runs_a_task = self.request.config.runs_per_task.map_or(1, usize::from);
            let parts_a_task = runs_a_task.div_ceil(parts[0].len()).min(parts.len());
            needs.seconds *= parts_a_task as u64;
            self.waiting.push_back((needs, parts.chunks(parts_a_task).map(<[Vec<Job>]>::concat).collect()));
        }
        Ok(())
    }

    /// Cancels the waiting tasks that were submitted on other terms, and tells of those that the config has left behind.
    /// Gives the keys of the runs that stay in the queue.
    fn review_queue(&self, jobs: &HashMap<&String, &Job>) -> Result<HashSet<String>, LabError> {
        let arrays = arrays(self.store)?;
        let summary = self.request.summary();
        let terms = |job: &Job| (job.limits, job.timings(), job.keep_plan);
        let has_old_terms = |task: &Task| {
            let mut wanted = task.jobs().iter().filter_map(|old| Some((old, *jobs.get(&old.key)?)));
            let has_old_request = task.array.request.as_ref().is_some_and(|request| *request != summary);
            wanted.any(|(old, new)| has_old_request || terms(old) != terms(new))
        };
        let mut tasks = active_tasks(&arrays)?;
        let replaced: Vec<Task> = tasks
            .extract_if(.., |task| matches!(task.state, TaskState::Queued(_)) && has_old_terms(task))
            .collect();
        if !replaced.is_empty() {
            (self.notify)(&format!(
                "replacing {} with other limits or options",
                count(replaced.len(), "waiting task")
            ));
            cancel_tasks(&replaced, &["--state=PENDING"])?;
            tasks = active_tasks(&arrays)?;
        }
        if let started @ 1.. = tasks.iter().filter(|task| has_old_terms(task)).count() {
            (self.notify)(&format!(
                "warning: the old limits and options still hold for {} under way; run the config again afterwards, or \
                 `cancel` first",
                count(started, "task")
            ));
        }
        let queued: HashSet<String> = tasks.iter().flat_map(Task::jobs).map(|job| job.key.clone()).collect();
        if let unwanted @ 1.. = outdated(self.store, tasks)?.len() {
            (self.notify)(&format!(
                "warning: the config no longer wants the runs of {} in the queue; `stg2-lab cancel --outdated {}` ends them",
                count(unwanted, "task"),
                self.store.folder().display()
            ));
        }
        let is_unseen = |array: &&Array| {
            array.user != user()
                && array
                    .tasks
                    .iter()
                    .flatten()
                    .any(|job| jobs.contains_key(&job.key) && !queued.contains(&job.key))
        };
        if let Some(other) =
            arrays.iter().filter(|_| self.is_private).filter(is_unseen).find_map(|array| array.user.as_ref())
        {
            let other = printable(other);
            (self.notify)(&format!(
                "warning: {other} submitted some of these runs too, and this site hides others' jobs, so they may be made twice"
            ));
        }
        Ok(queued)
    }

    /// The runs that are not in the queue yet.
    pub fn runs_waiting(&self) -> usize {
        runs_among(self.waiting.iter().flat_map(|(_, tasks)| tasks).flatten())
    }

    pub(super) fn is_complete(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Submits as many of the waiting tasks as the site takes. Where its queue is full, arrays are halved until one fits.
    pub fn submit(&mut self) -> Result<(), LabError> {
        let mut most = self.largest_array;
        while let Some((needs, tasks)) = self.waiting.front()
            && most > 0
        {
            check_interrupt()?;
            let size = most.min(tasks.len());
            match self.submit_array(*needs, &tasks[..size]) {
                Ok(()) if size == tasks.len() => drop(self.waiting.pop_front()),
                Ok(()) => drop(self.waiting[0].1.drain(..size)),
                Err(LabError::Slurm(refusal)) if is_full(&refusal) => most = size / 2,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Writes the array's folder, and submits it.
    fn submit_array(&self, needs: Needs, tasks: &[Vec<Job>]) -> Result<(), LabError> {
        // The throttle holds within one array only, so with a throttle each array waits for the one before.
        let earlier =
            if self.request.config.max_parallel.is_some() { arrays(self.store)? } else { Vec::new() };
        let is_own = |task: &Task| {
            task.state.obstacle().is_none() && task.jobs().iter().any(|job| self.wanted.contains(&job.key))
        };
        let previous = active_tasks(&earlier)?.into_iter().rfind(is_own);
        let after = previous.as_ref().map(|task| (task.job_id.as_str(), task.array.cluster.as_deref()));
        let mut array = Array {
            name: new_name(),
            folder: self.store.absolute_folder()?,
            tasks: tasks.to_vec(),
            cluster: self.request.clusters.clone(),
            request: Some(self.request.summary()),
            user: user(),
        };
        let folder =
            std::path::absolute(array_folder(self.store, &array.name)).cannot("find", self.store.folder())?;
        checksummed::write(&folder.join(JOBS_FILE), &array)?;
        let script = self.write_script(&array, &folder)?;
        let mut sbatch = self.request.sbatch(&array.name, tasks.len(), needs, after);
        let Answer { output, messages } =
            ask(sbatch.arg("--chdir").arg(&folder).arg(&script)).inspect_err(|error| {
                // Otherwise the folder stays: after a time-out, sbatch may have submitted the array all the same.
                if is_full(&error.to_string()) {
                    let _ = fs::remove_dir_all(&folder);
                }
            })?;
        let mut named: Vec<_> = output.lines().filter_map(job_id).collect();
        if let Some(cluster) = named.iter().rev().find_map(|&(_, cluster)| cluster) {
            named.retain(|&(_, other)| other == Some(cluster));
            array.cluster = Some(cluster.into());
            checksummed::write(&folder.join(JOBS_FILE), &array)?;
        }
        // A notice may hold a line that is just a number too.
        let id = match named[..] {
            [(id, _)] => Some(id.to_owned()),
            _ => known_tasks(std::slice::from_ref(&array))
                .ok()
                .and_then(|tasks| Some(tasks.first()?.job_id.clone())),
        };
        let is_notice = |line: &&str| job_id(line).is_none_or(|(other, _)| Some(other) != id.as_deref());
        for notice in output.lines().filter(is_notice).chain(messages.lines()) {
            (self.notify)(&format!("sbatch says: {}", printable(notice)));
        }
        let runs = count(runs_among(tasks.iter().flatten()), "run");
        (self.notify)(&format!(
            "submitted job {}: {runs} in {}",
            id.as_ref().unwrap_or(&array.name),
            count(tasks.len(), "task")
        ));
        Ok(())
    }

    fn write_script(&self, array: &Array, folder: &Path) -> Result<PathBuf, LabError> {
        let program = install_program(&array.folder)?;
        let [program, results] = [&program, &array.folder].map(|path| path.to_string_lossy());
        let task = shlex::try_join([&program, "worker", "--folder", &results, "--array", &array.name]);
        let task =
            task.map_err(|error| LabError::Slurm(format!("cannot name {results} in a script: {error}")))?;
        let setup: String = self.request.config.setup.iter().map(|line| format!("{line}\n")).collect();
        let script = folder.join("task.sh");
        let text = format!("#!/bin/bash\n{setup}exec {task} --task \"$SLURM_ARRAY_TASK_ID\"\n");
        atomic_file::write(&script, text.as_bytes()).cannot("write", &script)?;
        Ok(script)
    }
}

fn is_full(refusal: &str) -> bool {
    QUEUE_IS_FULL.iter().any(|words| refusal.contains(words))
}

fn user() -> Option<String> {
    std::env::var("USER").ok()
}

/// Unique, and in the order of submission.
fn new_name() -> String {
    let microseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
    format!("stg2-{microseconds:014x}-{}", std::process::id())
}

/// Copies this program into the store, where the nodes reach it and no rebuild changes it while jobs wait.
fn install_program(folder: &Path) -> Result<PathBuf, LabError> {
    let path = folder.join(FileKind::Programs.path(provenance::BUILD));
    if !path.exists() {
        files::create_parent(&path)?;
        let mut source = File::open(process::program()).cannot("read", &process::program())?;
        atomic_file::write_with(&path, |out| io::copy(&mut source, out).map(drop)).cannot("write", &path)?;
    }
    // Where it can be run already, it may be another user's, or on a file system without modes.
    if fs::metadata(&path).cannot("read", &path)?.permissions().mode() & 0o111 == 0 {
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).cannot("write", &path)?;
    }
    Ok(path)
}
