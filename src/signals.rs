//! What Ctrl-C, SIGTERM and SIGHUP do to a command. However it ends, it leaves no unfinished file behind.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;

use rustix::process::Signal;

use crate::atomic_file;

/// How shells report Ctrl-C.
pub const INTERRUPTED: u8 = 130;
/// How long work that does not look at [`is_stop_asked`], such as a strong bound, may hold up [`Response::StopSoon`].
const PATIENCE: Duration = Duration::from_secs(3);

/// What a signal does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Response {
    /// It ends the process.
    Exit,
    /// It asks the work to stop, and ends the process shortly after, or at a second one.
    StopSoon,
    /// It asks the work to stop, and only a second one ends the process.
    StopWhenReady,
}

static RESPONSE: Mutex<Response> = Mutex::new(Response::Exit);
static STOP: AtomicBool = AtomicBool::new(false);

/// Sets what signals do from now on. Under `nohup`, a hang-up stays ignored.
pub fn respond(response: Response) {
    static CAUGHT: Once = Once::new();
    *RESPONSE.lock().unwrap_or_else(PoisonError::into_inner) = response;
    CAUGHT.call_once(|| {
        let under_nohup = ignore(Signal::HUP);
        // Without the handler these signals end the process at once, which harms no finished file.
        let _ = ctrlc::set_handler(handle);
        if under_nohup {
            ignore(Signal::HUP);
        }
    });
}

fn handle() {
    let is_second = STOP.swap(true, Ordering::Relaxed);
    let response = || *RESPONSE.lock().unwrap_or_else(PoisonError::into_inner);
    let exit_unless_ready = move || {
        std::thread::sleep(PATIENCE);
        if response() != Response::StopWhenReady {
            atomic_file::abandon_all_and_exit(INTERRUPTED.into());
        }
    };
    let goes_on = match response() {
        _ if is_second => false,
        Response::Exit => false,
        Response::StopSoon => std::thread::Builder::new().spawn(exit_unless_ready).is_ok(),
        Response::StopWhenReady => true,
    };
    if !goes_on {
        atomic_file::abandon_all_and_exit(INTERRUPTED.into());
    }
}

pub fn is_stop_asked() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// Makes a write beyond `ulimit -f` fail like one to a full disk, where it would kill the process without a word.
pub fn survive_file_size_limit() {
    ignore(Signal::XFSZ);
}

/// Ignores `signal` from now on, here and in children. Returns whether it was ignored already.
#[allow(unsafe_code)]
fn ignore(signal: Signal) -> bool {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(signal.as_raw(), libc::SIG_IGN) == libc::SIG_IGN }
}
