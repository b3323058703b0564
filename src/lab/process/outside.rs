//! The worker's side of an outside solver's run: it hands over the instance, times the program, and verifies its listing.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::output::{self, Output, Spool};
use super::protocol::Message;
use super::worker::{Parent, keep, verified};
use super::{launch, monitor};
use crate::formats::instance_json;
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::Job;
use crate::lab::outside::OutsideSolver;
use crate::lab::store::FileKind;
use crate::lab::{RunRecord, Status, files};
use crate::network::Instance;
use crate::plan::Plan;
use crate::shuffle::Shuffle;

/// What a program did.
struct Ran {
    exit: ExitStatus,
    seconds: f64,
    output: Output,
}

/// Makes the run, with the program's copy of the instance in `scratch`. A repeat is verified like the first timing,
/// since a program may fail, and so be quick, only sometimes.
pub(super) fn run(
    (job, solver): (&Job, &OutsideSolver),
    is_repeat: bool,
    given: &Instance,
    scratch: &Path,
    parent: &Parent,
) -> Result<Message, LabError> {
    let settings = job.settings();
    let shuffle = Shuffle::of(given, &settings);
    let instance = shuffle.as_ref().map_or_else(|| given.clone(), |shuffle| shuffle.apply(given));
    let path = scratch.join("instance.json");
    write_instance(job, &instance, &path)?;
    let spool = Spool::new(scratch, &instance).cannot("write to", scratch)?;
    let mut command = Command::new(&solver.program.name);
    command
        .args(solver.arguments(&settings, &path.to_string_lossy()))
        .current_dir(&solver.folder)
        .env("PWD", &solver.folder)
        .stdin(File::open(&path).cannot("read", &path)?);
    let ran =
        solver.check_files().and_then(|()| execute(&mut command, spool, instance, parent)).and_then(|ran| {
            let hint = |cause| {
                format!("{cause} (if the program itself writes that file, list its sources in `files`)")
            };
            solver.check_files().map(|()| ran).map_err(hint)
        });
    let Ran { exit, seconds, output } = match ran {
        Ok(ran) => ran,
        Err(cause) => return Ok(Message::Disturbed(cause)),
    };
    let mut outcome = RunRecord { seconds, peak_mb: monitor::children_peak_mb(), ..RunRecord::default() };
    let failed = |status, reason| RunRecord { status, reason, ..outcome.clone() };
    let record = match output {
        Output::Overlong(reason) => failed(Status::Invalid, reason),
        _ if !exit.success() => {
            return Ok(Message::ProgramFailed { wait_status: exit.into_raw(), peak_mb: outcome.peak_mb });
        }
        Output::Wrong(reason) => failed(Status::Invalid, reason),
        Output::NoPlan(reason) => failed(Status::NoPlan, reason),
        Output::Listing(plan) => {
            // As printed, so that a violation has the numbers that the program knows.
            let plan = Plan { settings, ..*plan };
            outcome.statistics.groups = plan.groups.len();
            let record = verified(&plan, outcome)?;
            if record.status == Status::Ok && job.keep_plan && !is_repeat {
                keep(job, &if let Some(shuffle) = shuffle { shuffle.undo(plan, given) } else { plan })?;
            }
            record
        }
    };
    Ok(Message::Finished(record.into()))
}

/// The program may do as it likes with its copy. A shuffled instance is also stored, so that the run can be repeated.
fn write_instance(job: &Job, instance: &Instance, copy: &Path) -> Result<(), LabError> {
    let mut json = Vec::new();
    instance_json::write(instance, &mut json).and_then(|()| fs::write(copy, &json)).cannot("write", copy)?;
    job.shuffled_instance()
        .map_or(Ok(()), |name| files::write_if_changed(&FileKind::Instances.path(&name), &json))
}

/// Runs the program to its exit, and ends what it leaves running. Fails with the reason why it could not be run.
fn execute(command: &mut Command, spool: Spool, instance: Instance, parent: &Parent) -> Result<Ran, String> {
    let name = Path::new(command.get_program()).display().to_string();
    let cannot = |error: std::io::Error| {
        let is_interpreter = error.kind() == std::io::ErrorKind::NotFound;
        format!(
            "cannot run {name}: {error}{}",
            if is_interpreter { ", which may mean its interpreter" } else { "" }
        )
    };
    let has_ended = AtomicBool::new(false);
    let stopwatch = parent.start_solving();
    let (program, pipe) = launch::start(command).map_err(cannot)?;
    thread::scope(|scope| {
        let reader =
            thread::Builder::new().spawn_scoped(scope, || output::read(pipe, spool, instance, &has_ended));
        let waited = reader.and_then(|reader| Ok((launch::wait_for(program)?, reader)));
        let seconds = stopwatch.read().seconds;
        if waited.as_ref().is_ok_and(|(exit, _)| exit.success()) {
            parent.send(&Message::Verifying);
        }
        drop(launch::end());
        has_ended.store(true, Ordering::Release);
        let (exit, reader) = waited.map_err(cannot)?;
        let output = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(Ran { exit, seconds, output })
    })
}
