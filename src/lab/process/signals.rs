//! Ctrl-C and its kin become a flag, and a limit on file size becomes an error like a full disk.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustix::process::Signal;

use crate::lab::LabError;

static STOP: AtomicBool = AtomicBool::new(false);
/// How long work that does not look at the flag, such as a strong bound, may go on before the process just ends.
const PATIENCE: Duration = Duration::from_secs(3);

/// Ignores `signal` from now on, here and in children. Returns whether it was ignored already.
#[allow(unsafe_code)]
fn ignore(signal: Signal) -> bool {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(signal.as_raw(), libc::SIG_IGN) == libc::SIG_IGN }
}

/// From now on Ctrl-C, SIGTERM and SIGHUP make [`check`] fail.
pub fn catch() {
    let under_nohup = ignore(Signal::HUP);
    // Without the handler these signals end the process at once, which the store bears too.
    let _ = ctrlc::set_handler(|| {
        STOP.store(true, Ordering::Relaxed);
        std::thread::sleep(PATIENCE);
        std::process::exit(130);
    });
    if under_nohup {
        ignore(Signal::HUP);
    }
}

/// Makes a write beyond `ulimit -f` fail, where it would kill the process without a word.
pub fn survive_file_size_limit() {
    ignore(Signal::XFSZ);
}

pub(in crate::lab) fn check() -> Result<(), LabError> {
    if STOP.load(Ordering::Relaxed) { Err(LabError::Interrupted) } else { Ok(()) }
}
