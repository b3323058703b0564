//! What an outside solver prints, read as it comes so that no output can fill a disk.

use std::io::{self, BufReader, Read};
use std::os::fd::AsRawFd;
use std::process::ChildStdout;
use std::sync::atomic::{AtomicBool, Ordering};

use super::launch;
use crate::network::Instance;
use crate::plan::Plan;
use crate::plan::listing;

/// This much is taken in before any of it is parsed, so that parsing does not lengthen the program's time.
const BUFFER_BYTES: u64 = 128 << 20;
/// A program that found no plan prints this word, and may go on with its reason.
const NO_PLAN: &str = "no-plan";
const MOST_REASON_LETTERS: usize = 200;

/// What the output came to.
pub(super) enum Output {
    Listing(Box<Plan>),
    NoPlan(String),
    /// It is complete, and no listing.
    Wrong(String),
    /// It was no listing and went on, so the program was killed.
    Overlong(String),
}

/// The program's standard output. It ends with the program, even if a process that could not be killed holds it open.
struct Pipe<'a> {
    pipe: ChildStdout,
    has_program_ended: &'a AtomicBool,
    is_exhausted: bool,
}

/// Reads until the output ends or is found wrong.
pub(super) fn read(pipe: ChildStdout, instance: Instance, has_program_ended: &AtomicBool) -> Output {
    let mut pipe = Pipe { pipe, has_program_ended, is_exhausted: false };
    let mut start = Vec::new();
    if let Err(error) = pipe.by_ref().take(BUFFER_BYTES).read_to_end(&mut start) {
        launch::kill();
        return Output::Overlong(format!("cannot read its output: {error}"));
    }
    if pipe.is_exhausted {
        if start.trim_ascii().is_empty() {
            return Output::Wrong("the program printed no listing".into());
        }
        if let Some(reason) = start.trim_ascii().strip_prefix(NO_PLAN.as_bytes()) {
            let reason = String::from_utf8_lossy(reason.trim_ascii());
            let colon = if reason.is_empty() { "" } else { ": " };
            return Output::NoPlan(format!("the program found no plan{colon}{reason:.MOST_REASON_LETTERS$}"));
        }
    }
    let parsed =
        listing::read(instance, &mut BufReader::with_capacity(1 << 18, start.as_slice().chain(&mut pipe)));
    match parsed.map_err(|error| format!("in the program's output, {error}")) {
        Ok(plan) => Output::Listing(plan.into()),
        Err(reason) if pipe.is_exhausted => Output::Wrong(reason),
        Err(reason) => {
            launch::kill();
            Output::Overlong(format!("{reason}; it was stopped after {} MB or more", BUFFER_BYTES >> 20))
        }
    }
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.is_exhausted {
            // Asked first, so that all which the program wrote is in the pipe by the time of the look.
            let has_ended = self.has_program_ended.load(Ordering::Acquire);
            if self.is_ready()? {
                let length = self.pipe.read(buffer)?;
                self.is_exhausted = length == 0 && !buffer.is_empty();
                return Ok(length);
            }
            self.is_exhausted = has_ended;
        }
        Ok(0)
    }
}

impl Pipe<'_> {
    /// Whether a read would return at once, after a short wait for that.
    #[allow(unsafe_code)]
    fn is_ready(&self) -> io::Result<bool> {
        const WAIT_MILLISECONDS: i32 = 100;
        let mut request = libc::pollfd { fd: self.pipe.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: the call gets the one request that it is told of, and only fills that in.
        match unsafe { libc::poll(&mut request, 1, WAIT_MILLISECONDS) } {
            ..0 => Err(io::Error::last_os_error()),
            ready => Ok(ready > 0),
        }
    }
}
