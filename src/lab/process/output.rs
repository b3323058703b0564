//! What an outside solver prints.
//!
//! It is spooled and parsed afterwards, so that parsing does not lengthen the program's time. What the spool has no room
//! for is parsed as it comes, so that no output can fill a disk.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::path::Path;
use std::process::ChildStdout;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::fs::statvfs;

use super::launch;
use crate::network::Instance;
use crate::plan::Plan;
use crate::plan::listing::{self, ListingError};

/// The spool's size: the least, and what each scenario adds. A listing for 1,000 nodes has some 120 bytes a scenario.
const LEAST_BYTES: u64 = 16 << 20;
const BYTES_A_SCENARIO: u64 = 1024;
const CHUNK_BYTES: u64 = 1 << 16;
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

/// A file without a name that takes in the output, up to a size that no sound listing is expected to pass.
pub(super) struct Spool {
    file: File,
    most_bytes: u64,
    bytes: u64,
}

impl Spool {
    /// It never takes more than half of the room in `folder`.
    pub fn new(folder: &Path, instance: &Instance) -> io::Result<Self> {
        let room = statvfs(folder).map_or(u64::MAX, |system| system.f_bavail.saturating_mul(system.f_frsize));
        let expected = LEAST_BYTES.saturating_add(instance.scenario_count().saturating_mul(BYTES_A_SCENARIO));
        Ok(Self { file: tempfile::tempfile_in(folder)?, most_bytes: expected.min(room / 2), bytes: 0 })
    }

    /// Takes in the output until it ends or there is no more room. Gives all that was read of it.
    fn fill(mut self, pipe: &mut Pipe<'_>) -> io::Result<impl Read + use<>> {
        let mut chunk = Vec::new();
        while pipe.take(CHUNK_BYTES).read_to_end(&mut chunk)? > 0
            && self.bytes < self.most_bytes
            && self.file.write_all(&chunk).is_ok()
        {
            self.bytes += chunk.len() as u64;
            chunk.clear();
        }
        self.file.rewind()?;
        Ok(self.file.take(self.bytes).chain(io::Cursor::new(chunk)))
    }
}

/// Reads until the output ends or is found wrong.
pub(super) fn read(
    pipe: ChildStdout,
    spool: Spool,
    instance: Instance,
    has_program_ended: &AtomicBool,
) -> Output {
    let mut pipe = Pipe { pipe, has_program_ended, is_exhausted: false };
    match parse(&mut pipe, spool, instance).map_err(|error| format!("in the program's output, {error}")) {
        Ok(output) => output,
        Err(reason) if pipe.is_exhausted => Output::Wrong(reason),
        Err(reason) => {
            launch::kill();
            Output::Overlong(format!("{reason}; the output went on, so the program was stopped"))
        }
    }
}

fn parse(pipe: &mut Pipe<'_>, spool: Spool, instance: Instance) -> Result<Output, ListingError> {
    let spooled = spool.fill(pipe)?;
    let is_whole = pipe.is_exhausted;
    let mut input = BufReader::with_capacity(1 << 18, spooled.chain(pipe));
    let start = input.fill_buf()?;
    if start.is_empty() {
        return Ok(Output::Wrong("the program printed no listing".into()));
    }
    if let Some(reason) = start.trim_ascii().strip_prefix(NO_PLAN.as_bytes()).filter(|_| is_whole) {
        let reason = String::from_utf8_lossy(reason.trim_ascii());
        let colon = if reason.is_empty() { "" } else { ": " };
        return Ok(Output::NoPlan(format!("the program found no plan{colon}{reason:.MOST_REASON_LETTERS$}")));
    }
    listing::read(instance, &mut input).map(|plan| Output::Listing(plan.into()))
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
