//! A worker as its parent sees it: messages, a log, its memory, and an end that leaves no process behind.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use super::launch::DYING;
use super::monitor::peak_mb;
use super::protocol::{Message, Request};
use super::tree::ProcessTree;

/// A log keeps this many bytes of its start, and as many of its end.
const LOG_HALF: usize = 8192;
/// How long the pipes of a dead worker are read. Only a process that a plugin set free holds them open.
const DRAIN: Duration = Duration::from_secs(2);

enum Event {
    Said(Message),
    Printed(Vec<u8>),
}

/// What listening to a worker gave.
pub(super) enum Heard {
    Message(Message),
    Nothing,
    /// The worker is gone, and has no more to say.
    Death,
}

pub(super) struct Worker {
    /// Its standard input stays open for as long as it is to live.
    process: Child,
    events: Receiver<Event>,
    log: Log,
    found_dead: Option<Instant>,
    status: Option<ExitStatus>,
    /// The processes of its outside solver, if it runs one.
    solver: Option<ProcessTree>,
}

/// This program's file. On Linux it stays reachable after a rebuild has replaced it.
pub(in crate::lab) fn program() -> PathBuf {
    let as_called = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let on_path: Vec<PathBuf> = match as_called.components().count() {
        1 => std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
            .map(|folder| folder.join(&as_called))
            .collect(),
        _ => vec![as_called],
    };
    let known = std::env::current_exe().into_iter().chain(["/proc/self/exe".into()]);
    known.chain(on_path.iter().flat_map(std::path::absolute)).find(|path| path.is_file()).unwrap_or_default()
}

impl Worker {
    /// Starts a worker in `folder`. It leads a process group of its own, which Ctrl-C at the terminal does not reach.
    pub fn start(request: &Request, folder: &Path) -> io::Result<Self> {
        let (messages, messages_inlet) = io::pipe()?;
        let (output, output_inlet) = io::pipe()?;
        let process = Command::new(program())
            .arg("worker")
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(messages_inlet)
            .stderr(output_inlet)
            .process_group(0)
            .spawn()?;
        let (sender, events) = mpsc::sync_channel(64);
        let solver = request.scratch().map(|_| ProcessTree::below(process.id()));
        let mut worker =
            Self { process, events, log: Log::default(), found_dead: None, status: None, solver };
        let other_sender = sender.clone();
        thread::Builder::new().spawn(move || forward_messages(messages, &sender))?;
        thread::Builder::new().spawn(move || forward_output(output, &other_sender))?;
        let line = serde_json::to_string(request)? + "\n";
        // A worker that is dead already cannot take the request; its exit status tells why.
        let _ = worker.process.stdin.as_mut().map(|input| input.write_all(line.as_bytes()));
        Ok(worker)
    }

    /// Waits at most `patience` for a message.
    pub fn listen(&mut self, patience: Duration) -> Heard {
        match self.events.recv_timeout(patience) {
            Ok(Event::Said(message)) => return Heard::Message(message),
            Ok(Event::Printed(bytes)) => self.log.add(&bytes),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if self.is_dead() => return Heard::Death,
            Err(RecvTimeoutError::Disconnected) => thread::sleep(patience / 10),
        }
        if self.found_dead.is_none() && self.is_dead() {
            self.kill();
            self.found_dead = Some(Instant::now());
        }
        if self.found_dead.is_some_and(|since| since.elapsed() > DRAIN) {
            Heard::Death
        } else {
            Heard::Nothing
        }
    }

    /// Whether the process has ended. It is not reaped, so its id cannot pass to another.
    pub fn is_dead(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.process)), options), Ok(None))
    }

    pub fn peak_mb(&self) -> Option<f64> {
        peak_mb(self.process.id())
    }

    /// The peak of its outside solver's processes together, if it runs one.
    pub fn solver_peak_mb(&mut self) -> Option<f64> {
        self.solver.as_mut().map(ProcessTree::peak_mb)
    }

    /// Adds a line of the parent's own to the log.
    pub fn note(&mut self, line: &str) {
        self.log.add(format!("{line}\n").as_bytes());
    }

    /// Ends the worker and all that it started. Gives how it ended, and its log.
    pub fn end(mut self) -> (Option<ExitStatus>, String) {
        self.reap();
        let deadline = Instant::now() + DRAIN;
        while let Some(patience) = deadline.checked_duration_since(Instant::now())
            && let Ok(event) = self.events.recv_timeout(patience)
        {
            if let Event::Printed(bytes) = event {
                self.log.add(&bytes);
            }
        }
        (self.status, self.log.text())
    }

    fn kill(&mut self) {
        self.solver.iter_mut().for_each(ProcessTree::kill);
        let _ = kill_process_group(Pid::from_child(&self.process), Signal::KILL);
    }

    fn reap(&mut self) {
        if self.status.is_none() {
            if self.solver.is_some() {
                self.dismiss();
            }
            self.kill();
            self.status = self.process.wait().ok();
        }
    }

    /// Lets the worker end its solver's processes and itself. Only it can reap them, and be sure that none is left.
    fn dismiss(&mut self) {
        self.process.stdin = None;
        let deadline = Instant::now() + DYING;
        while !self.is_dead() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.reap();
    }
}

fn forward_messages(pipe: impl Read, sender: &SyncSender<Event>) {
    let lines = BufReader::new(pipe).lines().map_while(Result::ok);
    let mut messages = lines.filter_map(|line| serde_json::from_str(&line).ok());
    let _ = messages.try_for_each(|message| sender.send(Event::Said(message)));
}

fn forward_output(mut pipe: impl Read, sender: &SyncSender<Event>) {
    let mut buffer = [0; 4096];
    while let Ok(length @ 1..) = pipe.read(&mut buffer)
        && sender.send(Event::Printed(buffer[..length].to_vec())).is_ok()
    {}
}

/// The start and the end of what a worker printed, so that a flood costs the parent no memory.
#[derive(Default)]
struct Log {
    bytes: Vec<u8>,
    left_out: usize,
}

impl Log {
    fn add(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        let excess = self.bytes.len().saturating_sub(2 * LOG_HALF);
        if excess > 0 {
            self.bytes.drain(LOG_HALF..LOG_HALF + excess);
            self.left_out += excess;
        }
    }

    fn text(&self) -> String {
        if self.left_out == 0 {
            return String::from_utf8_lossy(&self.bytes).into_owned();
        }
        let [start, end] = [&self.bytes[..LOG_HALF], &self.bytes[LOG_HALF..]].map(String::from_utf8_lossy);
        format!("{start}\n[{} bytes left out]\n{end}", self.left_out)
    }
}
