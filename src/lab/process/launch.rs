//! An outside solver's program as its worker sees it: its start, its exit, and the end of all that it started.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitOptions, kill_process_group, wait};

use super::tree::ProcessTree;

/// How long killed processes are waited for. Giving back much memory takes a while.
pub(super) const DYING: Duration = Duration::from_secs(5);

/// The program, until it has been ended. It leads a process group, so that its `kill 0` spares the worker.
static PROGRAM: Mutex<Option<Pid>> = Mutex::new(None);

/// Starts the worker's one program. Gives its id and its standard output.
pub(super) fn start(command: &mut Command) -> io::Result<(Pid, ChildStdout)> {
    #[cfg(target_os = "linux")]
    tie_to_worker(command)?;
    let mut program = PROGRAM.lock().unwrap_or_else(PoisonError::into_inner);
    let mut child = command.stdout(Stdio::piped()).process_group(0).spawn()?;
    let id = *program.insert(Pid::from_child(&child));
    Ok((id, child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?))
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn tie_to_worker(command: &mut Command) -> io::Result<()> {
    use rustix::process::{getpid, set_child_subreaper, set_parent_process_death_signal};

    set_child_subreaper(Some(getpid()))?;
    // Under a name of its own the worker outlives `killall -9 stg2-lab`, and ends the program's processes.
    let _ = std::fs::write("/proc/self/comm", "stg2-worker");
    // SAFETY: between fork and exec this makes one system call, and allocates nothing.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
    Ok(())
}

/// Waits until the program exits, and meanwhile reaps the orphans that do.
pub(super) fn wait_for(program: Pid) -> io::Result<ExitStatus> {
    loop {
        match wait(WaitOptions::empty()) {
            Ok(Some((id, status))) if id == program => return Ok(ExitStatus::from_raw(status.as_raw())),
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
    }
}

/// Kills the program and all that it started, and leaves it to [`wait_for`] to notice.
pub(super) fn kill() {
    if let Some(program) = *PROGRAM.lock().unwrap_or_else(PoisonError::into_inner) {
        kill_all(program);
    }
}

/// Kills and reaps whatever is left of the program. No program starts while the result is held.
pub(super) fn end() -> MutexGuard<'static, Option<Pid>> {
    let mut slot = PROGRAM.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(program) = slot.take() else { return slot };
    let deadline = Instant::now() + DYING;
    kill_all(program);
    // The kernel's word that there is no child is the proof that nothing is left.
    while let Ok(reaped) = wait(WaitOptions::NOHANG)
        && Instant::now() < deadline
    {
        if reaped.is_none() {
            ProcessTree::below(std::process::id()).kill();
            std::thread::sleep(Duration::from_millis(1));
        }
    }
    slot
}

fn kill_all(program: Pid) {
    // This alone works without `/proc`.
    let _ = kill_process_group(program, Signal::KILL);
    ProcessTree::below(std::process::id()).kill();
}
