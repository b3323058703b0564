//! Turns runs into job arrays: one for each need of cores, memory and time, cut to the site's largest array.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use super::{Array, JOBS_FILE, array_folder, ask, fates};
use crate::atomic_file::{self, AtomicFile};
use crate::lab::config::SlurmOptions;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Job, runs_among};
use crate::lab::process::{self, signals};
use crate::lab::store::{Shelf, Store, sealed};
use crate::lab::{Notify, provenance};
use crate::text::count;

/// Slurm's own default.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// For the process that watches a run, and for what a run takes between two looks.
const SPARE_MB: u64 = 256;

/// A cluster that answers.
pub(in crate::lab) struct Cluster {
    largest_array: usize,
}

/// What a part of the grid asks Slurm for. Parts that agree on it share an array.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Needs {
    cores: u32,
    memory_mb: Option<u64>,
    seconds: u64,
}

impl Needs {
    fn of(part: &[Job]) -> Self {
        let memory = |job: &Job| job.limits.memory_mb.map(|limit| u64::from(limit) + SPARE_MB);
        // Room to load and verify, so that the run's own limit strikes before Slurm's.
        let seconds = |job: &Job| ((job.limits.seconds * 1.25) as u64 + 60) * job.timings() as u64;
        Self {
            cores: part.iter().map(Job::threads).max().unwrap_or(1),
            memory_mb: part.iter().try_fold(0, |most, job| Some(memory(job)?.max(most))),
            seconds: part.iter().map(seconds).sum(),
        }
    }
}

impl Cluster {
    pub fn connect() -> Result<Self, LabError> {
        let settings = ask(Command::new("scontrol").args(["show", "config"]))?;
        let value = |line: &str| {
            line.strip_prefix("MaxArraySize")?.trim_start_matches([' ', '=']).trim().parse().ok()
        };
        match settings.lines().find_map(value).unwrap_or(DEFAULT_ARRAY_SIZE) {
            0 => Err(LabError::Slurm(
                "this cluster allows no job arrays; use --shard in jobs of your own".into(),
            )),
            largest_array => Ok(Self { largest_array }),
        }
    }

    /// Submits the jobs that are not in the queue already. Each of the `parts` stays within one task.
    pub fn submit(
        &self,
        store: &Store,
        parts: Vec<Vec<Job>>,
        options: &SlurmOptions,
        notify: Notify<'_>,
    ) -> Result<(), LabError> {
        let jobs = parts.concat();
        let fates = fates(store, &jobs)?;
        let is_queued = |job: &Job| fates.get(&job.key).is_some_and(|fate| fate.is_active());
        if let queued @ 1.. = runs_among(jobs.iter().filter(|job| is_queued(job))) {
            notify(&format!("{} queued or running already", count(queued, "run")));
        }
        let mut by_needs: BTreeMap<Needs, Vec<Vec<Job>>> = BTreeMap::new();
        for mut part in parts {
            part.retain(|job| !is_queued(job));
            if !part.is_empty() {
                by_needs.entry(Needs::of(&part)).or_default().push(part);
            }
        }
        let mut previous = None;
        for (needs, parts) in by_needs {
            let parts_a_task =
                options.runs_per_task.map_or(1, usize::from).div_ceil(parts[0].len()).min(parts.len());
            let needs = Needs { seconds: needs.seconds * parts_a_task as u64, ..needs };
            let tasks: Vec<Vec<Job>> = parts.chunks(parts_a_task).map(<[Vec<Job>]>::concat).collect();
            for tasks in tasks.chunks(self.largest_array) {
                signals::check()?;
                let array =
                    Array { name: new_name(), folder: store.absolute_folder()?, tasks: tasks.to_vec() };
                let id = submit_array(
                    store,
                    &array,
                    sbatch(&array, needs, options, previous.as_deref()),
                    options,
                )?;
                let runs = count(runs_among(tasks.iter().flatten()), "run");
                notify(&format!("submitted job {id}: {runs} in {}", count(tasks.len(), "task")));
                previous = Some(id);
            }
        }
        Ok(())
    }
}

/// Unique, and in the order of submission.
fn new_name() -> String {
    let microseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
    format!("stg2-{microseconds:014x}-{}", std::process::id())
}

fn sbatch(array: &Array, needs: Needs, options: &SlurmOptions, previous: Option<&str>) -> Command {
    let throttle = options.max_parallel.map_or(String::new(), |most| format!("%{most}"));
    let mut command = Command::new("sbatch");
    command
        .args(["--nodes=1", "--ntasks=1"])
        .arg(format!("--cpus-per-task={}", needs.cores))
        .arg(format!("--time={}", needs.seconds.div_ceil(60) + 1))
        .args(needs.memory_mb.map(|memory| format!("--mem={memory}M")))
        .args(options.partition.iter().map(|partition| format!("--partition={partition}")))
        .args(options.account.iter().map(|account| format!("--account={account}")))
        // The throttle holds within one array only, so with a throttle each array waits for the one before.
        .args(options.max_parallel.and(previous).map(|id| format!("--dependency=afterany:{id}")))
        .args(&options.options)
        // Finding the tasks and their logs again depends on these, so the site's options cannot override them.
        .args(["--parsable", "--output=%a.log", "--open-mode=append"])
        .arg(format!("--job-name={}", array.name))
        .arg(format!("--array=0-{}{throttle}", array.tasks.len() - 1));
    command
}

/// Writes the array's folder, submits it, and gives its job id.
fn submit_array(
    store: &Store,
    array: &Array,
    mut sbatch: Command,
    options: &SlurmOptions,
) -> Result<String, LabError> {
    let program = install_program(&array.folder)?;
    let folder = std::path::absolute(array_folder(store, &array.name)).cannot("find", store.folder())?;
    let [program, results] = [&program, &array.folder].map(|path| path.to_string_lossy());
    let task = shlex::try_join([&program, "worker", "--folder", &results, "--array", &array.name]);
    let task =
        task.map_err(|error| LabError::Slurm(format!("cannot name {results} in a script: {error}")))?;
    let setup: String = options.setup.iter().map(|line| format!("{line}\n")).collect();
    let script = folder.join("task.sh");
    sealed::write(&folder.join(JOBS_FILE), array)?;
    let text = format!("#!/bin/bash\n{setup}exec {task} --task \"$SLURM_ARRAY_TASK_ID\"\n");
    atomic_file::write(&script, text.as_bytes()).cannot("write", &script)?;
    // The folder stays if this fails: after a time-out, sbatch may have submitted the array all the same.
    let answer = ask(sbatch.arg("--chdir").arg(&folder).arg(&script))?;
    Ok(answer.trim().split(';').next().unwrap_or_default().to_owned())
}

/// Copies this program into the store, where the nodes reach it and no rebuild changes it while jobs wait.
fn install_program(folder: &Path) -> Result<PathBuf, LabError> {
    let path = folder.join(Shelf::Programs.path(provenance::BUILD));
    if !path.exists() {
        sealed::create_parent(&path)?;
        let mut source = File::open(process::program()).cannot("read", &process::program())?;
        let mut copy = AtomicFile::create(&path).cannot("write", &path)?;
        io::copy(&mut source, &mut copy).and_then(|_| copy.commit()).cannot("write", &path)?;
    }
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).cannot("write", &path)?;
    Ok(path)
}
