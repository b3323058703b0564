//! Loads a library in a throw-away process first, because its start-up code may crash, hang or eat memory.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;

use rustix::process::{Pid, Resource, Rlimit, WaitOptions, setrlimit, waitpid};

use super::{PluginError, descriptor};

const SECONDS: u32 = 10;
const MEGABYTES: u64 = 2048;
/// An exit status that a library which calls `exit` is unlikely to choose.
const SURVIVED: i32 = 73;

/// Fails if loading ends or stalls a process. An orderly refusal is left for the real load to report.
pub fn survives_loading(library: &Path) -> Result<(), PluginError> {
    let status = load_in_child(library)
        .map_err(|cause| PluginError::refused(library, format_args!("no process to try it in: {cause}")))?;
    let cause = match (status.code(), status.signal()) {
        (Some(SURVIVED), _) => return Ok(()),
        (_, Some(libc::SIGALRM)) => format!("it was still loading after {SECONDS} s"),
        _ => format!("it ended the process while being loaded ({status})"),
    };
    Err(PluginError::refused(library, format_args!("{cause}; check its start-up code, or build it again")))
}

/// Forks rather than starts a program, so that it works in any binary that links this crate.
fn load_in_child(library: &Path) -> io::Result<ExitStatus> {
    let child = {
        let _no_load_under_way = descriptor::loader_lock();
        // SAFETY: the child takes no lock but the allocator's and the loader's, which the C library resets on a fork.
        unsafe { libc::fork() }
    };
    if child < 0 {
        return Err(io::Error::last_os_error());
    }
    let Some(child) = Pid::from_raw(child) else {
        confine(SECONDS, MEGABYTES);
        let _ = std::panic::catch_unwind(|| descriptor::read_unlocked(library, super::Role::Itself).is_ok());
        // SAFETY: `_exit` runs none of the clean-up that belongs to the parent.
        unsafe { libc::_exit(SURVIVED) }
    };
    let ended = rustix::io::retry_on_intr(|| waitpid(Some(child), WaitOptions::empty()))?;
    ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw())).ok_or(io::ErrorKind::NotFound.into())
}

/// Ends this process after `seconds`, caps its heap and forbids core files. A lower cap that is in force stays.
pub fn confine(seconds: u32, megabytes: u64) {
    for (resource, limit) in [(Resource::Data, megabytes << 20), (Resource::Core, 0)] {
        let _ = setrlimit(resource, Rlimit { current: Some(limit), maximum: Some(limit) });
    }
    // SAFETY: `alarm` has no precondition.
    unsafe { libc::alarm(seconds) };
}
