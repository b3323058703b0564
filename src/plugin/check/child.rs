//! Runs one trial in a child process, and says how a child that gives no result has ended.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::trial::{Subject, Trial};
use crate::plugin::probe;
use crate::text::printable;

/// Parent and child talk through files in one folder, since a plugin may print to the pipes.
const JOB: &str = "job.json";
const RESULT: &str = "result.json";
const LOG: &str = "log";
const SHOWN_OF_LOG: u64 = 300;

/// What one trial may take, as the user has said.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct LimitOptions {
    /// The longest that one trial may take [default: 20, and 600 on a network of yours]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: Option<u32>,
    /// The most memory that one trial may hold [default: 1024, and 4096 on a network of yours]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: Option<u32>,
}

impl LimitOptions {
    pub fn of(self, trial: &Trial) -> Limits {
        let (seconds, megabytes) = if matches!(trial, Trial::Network(_)) { (600, 4096) } else { (20, 1024) };
        Limits {
            time_limit: self.time_limit.unwrap_or(seconds),
            memory_limit: self.memory_limit.unwrap_or(megabytes),
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    time_limit: u32,
    memory_limit: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    /// As bytes, because a path need not be text.
    pub library: std::ffi::OsString,
    pub strategy: String,
    pub changes: Vec<(String, String)>,
    pub limits: Limits,
    pub trial: Trial,
}

impl Job {
    /// The trial's result, or what went wrong in words.
    pub fn run<T: DeserializeOwned>(&self) -> Result<T, String> {
        self.supervise().unwrap_or_else(|error| Err(format!("the trial could not be run: {error}")))
    }

    fn supervise<T: DeserializeOwned>(&self) -> io::Result<Result<T, String>> {
        let folder = tempfile::tempdir()?;
        let file = |name| folder.path().join(name);
        fs::write(file(JOB), serde_json::to_vec(self)?)?;
        let log = File::create(file(LOG))?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["plugin", "trial"]).arg(folder.path()).env("RUST_BACKTRACE", "0");
        let mut child = command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn()?;
        let ending = self.watch(&mut child)?;
        let result = fs::read(file(RESULT)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Ok(result.unwrap_or_else(|| Err(ending + &end_of_log(&file(LOG)).unwrap_or_default())))
    }

    /// Waits until the child has ended or is ended, and gives the explanation in case it has left no result.
    fn watch(&self, child: &mut Child) -> io::Result<String> {
        let (start, Limits { time_limit, memory_limit }) = (Instant::now(), self.limits);
        let excess = loop {
            if let Some(status) = child.try_wait()? {
                return Ok(format!("it crashed the process ({status})"));
            }
            if start.elapsed() > Duration::from_secs(time_limit.into()) {
                break format!("it hangs, or needs more than the {time_limit} s of --time-limit");
            }
            if resident_mb(child).is_some_and(|held| held > memory_limit.into()) {
                break format!("it took more memory than the {memory_limit} MB of --memory-limit");
            }
            std::thread::sleep(Duration::from_millis(5));
        };
        child.kill()?;
        child.wait().map(|_| excess)
    }
}

fn resident_mb(child: &Child) -> Option<u64> {
    let figures = fs::read_to_string(format!("/proc/{}/statm", child.id())).ok()?;
    let pages: u64 = figures.split(' ').nth(1)?.parse().ok()?;
    Some((pages * rustix::param::page_size() as u64) >> 20)
}

fn end_of_log(log: &Path) -> Option<String> {
    let (mut log, mut end) = (File::open(log).ok()?, Vec::new());
    log.seek(SeekFrom::Start(log.metadata().ok()?.len().saturating_sub(SHOWN_OF_LOG))).ok()?;
    log.read_to_end(&mut end).ok()?;
    let words = String::from_utf8_lossy(&end).split_whitespace().collect::<Vec<_>>().join(" ");
    (!words.is_empty()).then(|| format!("; its last output: {}", printable(&words)))
}

/// The child's side: makes the trial that its parent has put in `folder`.
pub fn serve_trial(folder: &Path) -> io::Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(folder.join(JOB))?)?;
    // The parent enforces the limits. These wider ones hold if it dies, or looks too late.
    let Limits { time_limit, memory_limit } = job.limits;
    probe::confine(time_limit.saturating_add(5), 2 * u64::from(memory_limit) + 1024);
    let subject = Subject::new(&PathBuf::from(job.library), &job.strategy, &job.changes);
    fs::write(folder.join(RESULT), serde_json::to_vec(&subject.and_then(|subject| subject.run(job.trial)))?)
}
