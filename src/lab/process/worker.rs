//! The child's side of a run: it solves, verifies and tells its parent, and it dies when its parent does.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Signal, getpgrp, getpid, kill_current_process_group};

use super::monitor::{self, Pauses, Reading, Stopwatch};
use super::protocol::{Message, Progress, Request, StrategyFacts};
use super::{launch, outside};
use crate::engine::{Observer, Phase, SolveError};
use crate::formats::instance_json;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Job, hash};
use crate::lab::store::FileKind;
use crate::lab::{RunRecord, Status, files, provenance};
use crate::network::Instance;
use crate::plan::{self, Plan};
use crate::strategy::Registry;
use crate::verify::{self, Verdict};
use crate::{atomic_file, pipeline, plugin};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The line to the parent.
pub(super) struct Parent {
    pipe: File,
    last_progress: Mutex<Option<(Phase, Instant)>>,
    pauses: Pauses,
}

/// Serves the one request on standard input.
pub fn serve() -> Result<(), LabError> {
    let mut line = String::new();
    let request = io::stdin().read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok());
    let request: Request =
        request.ok_or_else(|| LabError::Worker("only `stg2-lab run` starts a worker".into()))?;
    let scratch = request.scratch().cloned();
    let parent = Parent::connect(scratch.clone())
        .map_err(|error| LabError::Worker(format!("cannot reach the parent: {error}")))?;
    let answer = match request {
        Request::Describe(library) => describe(&library),
        Request::Run { build, job, is_repeat, .. } if build == provenance::BUILD => {
            run(&job, is_repeat, scratch.as_deref(), &parent)
        }
        Request::Run { .. } => {
            Err(LabError::Worker("the program changed while the grid ran; run it again".into()))
        }
    };
    remove(scratch.as_deref());
    parent.send(&answer.unwrap_or_else(|error| Message::Refused(error.to_string())));
    Ok(())
}

/// What is left in a temporary folder does no harm, so errors are passed over.
fn remove(scratch: Option<&Path>) {
    let _ = scratch.map(fs::remove_dir_all);
}

impl Parent {
    fn connect(scratch: Option<PathBuf>) -> io::Result<Arc<Self>> {
        // Messages keep the pipe to themselves; what a plugin prints goes to the log.
        let pipe = File::from(rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3)?);
        rustix::stdio::dup2_stdout(io::stderr())?;
        // When the machine runs out of memory, the kernel is to pick this process and no other.
        let _ = fs::write("/proc/self/oom_score_adj", "1000");
        // Standard input ends when the parent dies, however it dies.
        std::thread::Builder::new().spawn(move || {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            let _no_new_program = launch::end();
            remove(scratch.as_deref());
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
            std::thread::sleep(monitor::INTERVAL);
            let paused = self.pauses.total();
            if paused > told {
                self.send(&Message::Paused(paused - std::mem::replace(&mut told, paused)));
            }
            if is_unseen {
                self.send(&Message::Holding(monitor::own_peak_mb()));
            }
        }
    }

    /// Starts the time limit, and the run's own clock.
    pub fn start_solving(&self) -> Stopwatch<'_> {
        self.send(&Message::Solving);
        Stopwatch::start(&self.pauses)
    }

    /// A parent that no longer listens is about to end this process, so errors are passed over.
    pub fn send(&self, message: &Message) {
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

fn run(job: &Job, is_repeat: bool, scratch: Option<&Path>, parent: &Parent) -> Result<Message, LabError> {
    let instance = read_instance(job)?;
    if let Some((solver, scratch)) = job.solver.as_deref().zip(scratch) {
        return outside::run((job, solver), is_repeat, &instance, scratch, parent);
    }
    let mut registry = Registry::default();
    let loaded = job
        .libraries
        .iter()
        .try_for_each(|hash| plugin::load_as(job.role, &FileKind::Libraries.path(hash), &mut registry));
    let outcome = match loaded {
        Ok(()) => solve(job, is_repeat, &instance, &registry, parent)?,
        Err(error) => {
            RunRecord { status: Status::Crashed, reason: error.to_string(), ..RunRecord::default() }
        }
    };
    Ok(Message::Finished(Box::new(RunRecord { peak_mb: monitor::own_peak_mb(), ..outcome })))
}

fn read_instance(job: &Job) -> Result<Instance, LabError> {
    let path = FileKind::Instances.path(&job.instance);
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
    let stopwatch = parent.start_solving();
    let solved = pipeline::solve(instance, &job.settings(), registry, parent);
    let Reading { seconds, paused } = stopwatch.read();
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
    let record = verified(&solution.plan, outcome)?;
    if record.status == Status::Ok && job.keep_plan {
        keep(job, &solution.plan)?;
    }
    Ok(record)
}

/// `outcome` with the plan's counts, or with what is wrong with the plan.
pub(super) fn verified(plan: &Plan, outcome: RunRecord) -> Result<RunRecord, LabError> {
    let verdict = pipeline::on_threads(&plan.settings, || verify::verify(plan));
    Ok(match verdict.map_err(|error| LabError::Worker(error.to_string()))? {
        Ok(Verdict { lightpaths, unserved_demands, .. }) => {
            RunRecord { lightpaths: Some(lightpaths), unserved_demands: Some(unserved_demands), ..outcome }
        }
        Err(violations) => RunRecord { status: Status::Invalid, reason: violations.to_string(), ..outcome },
    })
}

pub(super) fn keep(job: &Job, plan: &Plan) -> Result<(), LabError> {
    let path = &FileKind::Plans.path(&job.key);
    files::create_parent(path)?;
    atomic_file::write_with(path, |out| plan::file::write(plan, out)).cannot("write", path)
}
