//! The parent's side of a run: it holds a worker to its limits, and turns whatever happens into a record.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Signal, getrlimit};

use super::child::{Heard, Worker};
use super::monitor::LEAST_PAUSE;
use super::protocol::{Message, Progress, Request, StrategyFacts};
use super::repeat_command::repeat_command;
use crate::lab::error::{AtPath, check_interrupt};
use crate::lab::grid::{Job, Limits};
use crate::lab::provenance::{self, MACHINE, system_number};
use crate::lab::store::{Store, StoredRun};
use crate::lab::{LabError, RunRecord, Status};

/// How often time and memory are looked at.
const POLL: Duration = Duration::from_millis(10);
/// What loading a library may take. Loading for a run may take the run's limit on top.
const LOADING: Duration = Duration::from_secs(20);
const LOADING_LIMITS: Limits = Limits { seconds: 0.0, memory_mb: Some(1024) };
/// What verifying may take on top of the run's limit. It only guards against a process that a plugin has wrecked.
const VERIFYING: Duration = Duration::from_secs(3600);
/// A scheduler signals a job's processes one by one. This is how long the parent waits for its own signal.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);
/// What holding and verifying an outside solver's listing may take on top of the run's limit. Slurm's tasks have room for it.
const LISTING_MB: f64 = 224.0;

/// Why watching a worker ended.
enum Ending {
    Answered(Message),
    OverTime,
    OverMemory(f64),
    /// An outside solver's output took more memory than this.
    OverlongOutput(f64),
    /// The worker is gone, or its outside solver has failed.
    Died,
}

/// All that was seen of a worker.
struct Watched {
    ending: Ending,
    exit: Option<ExitStatus>,
    log: String,
    /// Since solving began, or else since the start.
    seconds: f64,
    peak_mb: f64,
    /// Whether the kernel killed some process for memory meanwhile.
    machine_ran_out: bool,
    was_paused: bool,
    /// Whether `exit` is an outside solver's.
    is_program: bool,
}

/// Makes one run, or only times it again, and gives what there is to store.
pub(in crate::lab) fn make_run(
    store: &Store,
    job: &Job,
    is_repeat: bool,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<StoredRun, LabError> {
    let scratch = job.solver.as_ref().map(|_| tempfile::Builder::new().prefix("stg2-run-").tempdir());
    let temporary = scratch.transpose().cannot("write to", &std::env::temp_dir())?;
    let scratch = temporary.as_ref().map(|folder| folder.path().to_owned());
    let request =
        Request::Run { build: provenance::BUILD.into(), job: job.clone().into(), is_repeat, scratch };
    let watched = watch(&request, store.folder(), job.limits, on_progress)?;
    // A pause uses up a budget of time, so the plan is not what the run would have made.
    let mut disturbed = watched.was_paused && job.has_time_budget();
    let failed =
        |status, reason| RunRecord { status, reason, seconds: watched.seconds, ..RunRecord::default() };
    let outcome = match watched.ending {
        Ending::Answered(Message::Finished(outcome)) => *outcome,
        Ending::Answered(Message::Refused(cause)) => {
            return Err(LabError::Worker(format!("in {}: {cause}", store.folder().display())));
        }
        Ending::Answered(Message::Disturbed(cause)) => {
            disturbed = true;
            failed(Status::Crashed, format!("{cause}; the next `run` redoes it"))
        }
        Ending::OverlongOutput(limit) => failed(
            Status::OutOfMemory,
            format!("reading and verifying its output took more than {limit:.0} MB"),
        ),
        Ending::OverTime => {
            failed(Status::Timeout, format!("stopped at the limit of {} s", job.limits.seconds))
        }
        Ending::OverMemory(limit) => {
            failed(Status::OutOfMemory, format!("stopped at the limit of {limit:.0} MB"))
        }
        _ if watched.was_refused_memory() => {
            disturbed = true;
            failed(
                Status::OutOfMemory,
                "the system, or a cap from outside, had no more memory for it; the next `run` redoes it"
                    .into(),
            )
        }
        _ if watched.was_killed_from_outside() => {
            std::thread::sleep(SIGNAL_SPREAD);
            check_interrupt()?;
            disturbed = true;
            failed(
                Status::Crashed,
                format!("killed from outside ({}); the next `run` redoes it", watched.exit_summary()),
            )
        }
        _ if job.solver.is_some() => {
            failed(Status::Crashed, format!("the program failed ({})", watched.exit_summary()))
        }
        _ => failed(Status::Crashed, format!("the process died ({})", watched.exit_summary())),
    };
    // Under such a cap anything can fail, from starting a thread to loading a library.
    let is_capped =
        [Resource::As, Resource::Data].into_iter().any(|resource| getrlimit(resource).current.is_some());
    disturbed |= is_capped && outcome.status == Status::Crashed;
    let record = RunRecord {
        peak_mb: outcome.peak_mb.max(watched.peak_mb),
        settings: job.settings(),
        plugins: job.libraries.clone(),
        outside_solver: job.solver.as_ref().map(|solver| solver.hash()),
        log: watched.log,
        provenance: provenance::now(),
        command: if job.is_control() { String::new() } else { repeat_command(job) },
        ..outcome
    };
    Ok(StoredRun { key: job.key.clone(), limits: job.limits, disturbed, record })
}

/// The strategies in a library, or why it cannot be used. A worker loads it, since loading runs its code.
pub(in crate::lab) fn describe(library: &Path) -> Result<Vec<StrategyFacts>, LabError> {
    let watched = watch(&Request::Describe(library.to_owned()), Path::new("."), LOADING_LIMITS, &mut |_| {})?;
    let trouble = match watched.ending {
        Ending::Answered(Message::Described(strategies)) => return Ok(strategies),
        Ending::Answered(Message::Refused(cause)) => return Err(LabError::Worker(cause)),
        Ending::OverTime => format!("did not load within {} s", LOADING.as_secs()),
        Ending::OverMemory(limit) => format!("took more than {limit:.0} MB to load"),
        _ => format!("crashed while it was loaded ({})", watched.exit_summary()),
    };
    Err(LabError::Worker(format!("the plugin {} {trouble}", library.display())))
}

fn watch(
    request: &Request,
    folder: &Path,
    limits: Limits,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Watched, LabError> {
    let kernel_kills = || system_number("/proc/vmstat", "oom_kill ");
    let kills_before = kernel_kills();
    let worker = Worker::start(request, folder);
    let mut worker = worker.map_err(|error| LabError::Worker(format!("cannot start a worker: {error}")))?;
    let time_limit = Duration::from_secs_f64(limits.seconds);
    let memory_limit = limits.memory_mb.map_or(0.9 * MACHINE.memory_mb as f64, f64::from);
    let mut start = Instant::now();
    let mut deadline = start + time_limit + LOADING;
    let (mut phase, mut peak_mb, mut was_paused) = (None, 0.0, false);
    let (mut last_look, mut awake_since, mut program_exit) = (start, None, None);
    let mut worker_mb = 0.0;
    let ending = loop {
        check_interrupt()?;
        match worker.listen(POLL) {
            Heard::Message(Message::Solving) => {
                (start, deadline) = (Instant::now(), Instant::now() + time_limit)
            }
            Heard::Message(Message::Progress(progress)) => {
                if phase.replace(progress.phase) != Some(progress.phase) {
                    worker.note(&format!("[{:.3} s] {}", start.elapsed().as_secs_f64(), progress.phase));
                }
                on_progress(progress);
            }
            Heard::Message(Message::Verifying) => {
                worker.note(&format!("[{:.3} s] verifying", start.elapsed().as_secs_f64()));
                deadline = Instant::now() + time_limit + VERIFYING;
            }
            Heard::Message(Message::Paused(pause)) => {
                worker.note(&format!("[suspended for {:.1} s]", pause.as_secs_f64()));
                (start, deadline, was_paused) = (start + pause, deadline + pause, true);
            }
            Heard::Message(Message::Holding(held)) => worker_mb = held,
            Heard::Message(Message::ProgramFailed { wait_status, peak_mb: held }) => {
                (program_exit, peak_mb) = (Some(ExitStatus::from_raw(wait_status)), held.max(peak_mb));
                break Ending::Died;
            }
            Heard::Message(answer) => break Ending::Answered(answer),
            Heard::Death => break Ending::Died,
            Heard::Nothing => {}
        }
        worker_mb = worker.peak_mb().unwrap_or(worker_mb);
        peak_mb = worker.solver_peak_mb().unwrap_or(worker_mb);
        if peak_mb > memory_limit {
            break Ending::OverMemory(memory_limit);
        }
        if worker_mb > memory_limit + LISTING_MB {
            break Ending::OverlongOutput(memory_limit + LISTING_MB);
        }
        // The parent may wake from a pause past the deadline. The worker then gets a moment to tell of its own pause,
        // or to hand in the answer that it had in time.
        let now = Instant::now();
        if now - std::mem::replace(&mut last_look, now) >= LEAST_PAUSE {
            awake_since = Some(now);
        }
        if now > deadline && awake_since.is_none_or(|since| now - since > LEAST_PAUSE) && !worker.is_dead() {
            break Ending::OverTime;
        }
    };
    let seconds = start.elapsed().as_secs_f64();
    let machine_ran_out = matches!(ending, Ending::Died) && kernel_kills() > kills_before;
    let (exit, log) = worker.end();
    Ok(Watched {
        ending,
        exit: program_exit.or(exit),
        log,
        seconds,
        peak_mb,
        machine_ran_out,
        was_paused,
        is_program: program_exit.is_some(),
    })
}

impl Watched {
    /// A script whose program a signal ends exits with 128 more than the signal's number.
    fn died_of(&self, signal: Signal) -> bool {
        let passed_on = |exit: ExitStatus| exit.code().filter(|_| self.is_program).map(|code| code - 128);
        self.exit.and_then(|exit| exit.signal().or(passed_on(exit))) == Some(signal.as_raw())
    }

    fn was_refused_memory(&self) -> bool {
        (self.died_of(Signal::KILL) && self.machine_ran_out)
            || (self.died_of(Signal::ABORT) && self.log.contains("memory allocation of"))
    }

    fn was_killed_from_outside(&self) -> bool {
        [Signal::KILL, Signal::TERM, Signal::INT, Signal::HUP].into_iter().any(|signal| self.died_of(signal))
    }

    /// How the process ended, and the last thing that it printed.
    fn exit_summary(&self) -> String {
        let exit = self.exit.map_or("no exit status".into(), |exit| exit.to_string());
        // A program that fails leaves no phases in the log, and its own lines may start as those do.
        let is_note = |line: &str| line.starts_with(if self.is_program { "[suspended" } else { "[" });
        let is_own = |line: &&str| !(line.is_empty() || is_note(line) || line.starts_with("note: run with"));
        match self.log.lines().rfind(is_own) {
            Some(line) => format!("{exit}; it last printed: {line:.200}"),
            None => exit,
        }
    }
}
