//! The child's side of a run: it solves, verifies and tells its parent, and it dies when its parent does.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Signal, getpgrp, getpid, kill_current_process_group};

use super::monitor::{self, Pauses};
use super::protocol::{Message, Progress, Request, StrategyFacts};
use crate::atomic_file::AtomicFile;
use crate::engine::{Observer, Phase, SolveError};
use crate::formats::instance_json;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Job, hash};
use crate::lab::store::{Shelf, sealed};
use crate::lab::{RunRecord, Status, provenance};
use crate::network::Instance;
use crate::plan::{self, Plan};
use crate::strategy::Registry;
use crate::{pipeline, plugin, verify};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The line to the parent.
struct Parent {
    pipe: File,
    last_progress: Mutex<Option<(Phase, Instant)>>,
    pauses: Pauses,
}

/// Serves the one request on standard input.
pub fn serve() -> Result<(), LabError> {
    let mut line = String::new();
    let request = io::stdin().read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok());
    let request = request.ok_or_else(|| LabError::Worker("only `stg2-lab run` starts a worker".into()))?;
    let parent =
        Parent::connect().map_err(|error| LabError::Worker(format!("cannot reach the parent: {error}")))?;
    let answer = match request {
        Request::Describe(library) => describe(&library),
        Request::Run { build, job, is_repeat } if build == provenance::BUILD => run(&job, is_repeat, &parent),
        Request::Run { .. } => {
            Err(LabError::Worker("the program changed while the grid ran; run it again".into()))
        }
    };
    parent.send(&answer.unwrap_or_else(|error| Message::Refused(error.to_string())));
    Ok(())
}

impl Parent {
    fn connect() -> io::Result<Arc<Self>> {
        // Messages keep the pipe to themselves; what a plugin prints goes to the log.
        let pipe = File::from(rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3)?);
        rustix::stdio::dup2_stdout(io::stderr())?;
        // When the machine runs out of memory, the kernel is to pick this process and no other.
        let _ = fs::write("/proc/self/oom_score_adj", "1000");
        // Standard input ends when the parent dies, however it dies.
        std::thread::Builder::new().spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            if getpgrp() == getpid() {
                let _ = kill_current_process_group(Signal::KILL);
            }
            std::process::exit(1);
        })?;
        let parent = Arc::new(Self { pipe, last_progress: Mutex::new(None), pauses: Pauses::start() });
        let line = Arc::clone(&parent);
        std::thread::Builder::new().spawn(move || line.keep_informed())?;
        Ok(parent)
    }

    fn keep_informed(&self) {
        let is_unseen = monitor::peak_mb("self").is_none();
        let mut told = Duration::ZERO;
        loop {
            std::thread::sleep(monitor::BEAT);
            let paused = self.pauses.total();
            if paused > told {
                self.send(&Message::Paused(paused - std::mem::replace(&mut told, paused)));
            }
            if is_unseen {
                self.send(&Message::Holding(monitor::own_peak_mb()));
            }
        }
    }

    /// A parent that no longer listens is about to end this process, so errors are passed over.
    fn send(&self, message: &Message) {
        if let Ok(line) = serde_json::to_string(message) {
            let _ = (&self.pipe).write_all((line + "\n").as_bytes());
        }
    }
}

/// It never asks to stop: a run that is cut short must not look finished, so the parent kills it instead.
impl Observer for Parent {
    fn progress(&self, phase: Phase, done: u64, total: u64, lightpaths: usize) {
        let Ok(mut last) = self.last_progress.try_lock() else { return };
        if last.is_none_or(|(last_phase, sent)| last_phase != phase || sent.elapsed() >= PROGRESS_INTERVAL) {
            *last = Some((phase, Instant::now()));
            self.send(&Message::Progress(Progress { phase, done, total, lightpaths }));
        }
    }
}

fn describe(library: &Path) -> Result<Message, LabError> {
    let mut registry = Registry::default();
    let built_in = registry.strategies().len();
    plugin::load(library, &mut registry).map_err(|error| LabError::Worker(error.to_string()))?;
    Ok(Message::Described(registry.strategies()[built_in..].iter().map(StrategyFacts::of).collect()))
}

fn run(job: &Job, is_repeat: bool, parent: &Parent) -> Result<Message, LabError> {
    let instance = read_instance(job)?;
    let mut registry = Registry::default();
    let loaded = job
        .libraries
        .iter()
        .try_for_each(|hash| plugin::load_as(job.role, &Shelf::Libraries.path(hash), &mut registry));
    let outcome = match loaded {
        Ok(()) => solve(job, is_repeat, &instance, &registry, parent)?,
        Err(error) => {
            RunRecord { status: Status::Crashed, reason: error.to_string(), ..RunRecord::default() }
        }
    };
    Ok(Message::Finished(Box::new(RunRecord { peak_mb: monitor::own_peak_mb(), ..outcome })))
}

fn read_instance(job: &Job) -> Result<Instance, LabError> {
    let path = Shelf::Instances.path(&job.instance);
    let bytes = fs::read(&path).cannot("read", &path)?;
    let instance = instance_json::read(&bytes).ok().filter(|_| hash(&bytes) == job.instance);
    let instance = instance.map(|instance| Instance { name: job.network.clone(), ..instance });
    instance.ok_or_else(|| LabError::Folder(format!("{} is damaged; run the config again", path.display())))
}

fn solve(
    job: &Job,
    is_repeat: bool,
    instance: &Instance,
    registry: &Registry,
    parent: &Parent,
) -> Result<RunRecord, LabError> {
    parent.send(&Message::Solving);
    let (start, paused_before, settings) = (Instant::now(), parent.pauses.total(), job.settings());
    let solved = pipeline::solve(instance, &settings, registry, parent);
    let paused = (parent.pauses.total() - paused_before).as_secs_f64();
    let seconds = (start.elapsed().as_secs_f64() - paused).max(0.0);
    let mut solution = match solved {
        Ok(solution) => solution,
        Err(error) => {
            let status = match error {
                SolveError::OutOfWavelengths(_) | SolveError::Exposed(_) => Status::NoPlan,
                _ => Status::Crashed,
            };
            return Ok(RunRecord { status, reason: error.to_string(), seconds, ..RunRecord::default() });
        }
    };
    monitor::take_out(paused, &mut solution.statistics.seconds);
    // The phases leave out the shuffle, which is no part of any variant's work.
    let seconds = solution.statistics.seconds.total();
    let outcome = RunRecord { seconds, statistics: solution.statistics, ..RunRecord::default() };
    if is_repeat {
        return Ok(outcome);
    }
    parent.send(&Message::Verifying);
    let verdict = pipeline::on_threads(&settings, || verify::verify(&solution.plan));
    if let Err(violations) = verdict.map_err(|error| LabError::Worker(error.to_string()))? {
        return Ok(RunRecord { status: Status::Invalid, reason: violations.to_string(), ..outcome });
    }
    if job.keep_plan {
        keep(&solution.plan, &Shelf::Plans.path(&job.key))?;
    }
    let Plan { lightpaths, groups, working, .. } = &solution.plan;
    let unserved = groups.iter().zip(working).filter(|(_, route)| route.if_routed().is_none());
    let unserved_demands = Some(unserved.map(|(group, _)| group.demands.len()).sum());
    Ok(RunRecord { lightpaths: Some(lightpaths.len()), unserved_demands, ..outcome })
}

fn keep(plan: &Plan, path: &Path) -> Result<(), LabError> {
    sealed::create_parent(path)?;
    let mut file = AtomicFile::create(path).cannot("write", path)?;
    plan::file::write(plan, &mut file).and_then(|()| file.commit()).cannot("write", path)
}
