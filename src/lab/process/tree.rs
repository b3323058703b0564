//! The processes below a worker, as `/proc` shows them: their memory, and their end.
//!
//! The worker adopts every orphan below it, so neither a new session nor a double fork leads out of the tree.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use super::monitor::peak_mb;
use crate::lab::provenance::system_number;

/// The least time between two measurements.
const INTERVAL: Duration = Duration::from_millis(10);
/// Measuring a large tree is slow, and holds up its processes. It is followed by a rest of this many times its length.
const REST: u32 = 10;
/// The most looks for new processes before a kill. Only a process that may not be signalled uses them up.
const MOST_LOOKS: usize = 100;

/// Whether the kernel lists a thread's children, which spares a look at every process of the machine.
static LISTS_CHILDREN: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/thread-self/children").exists());

/// Its start tells it from a later one with the same id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Process {
    id: u32,
    started: u64,
}

pub(super) struct ProcessTree {
    /// It is no member, and must not have been reaped.
    root: u32,
    /// As last seen. They stay members when the root dies.
    members: HashSet<Process>,
    peak_mb: f64,
    next_measurement: Instant,
}

impl ProcessTree {
    pub fn below(root: u32) -> Self {
        Self { root, members: HashSet::new(), peak_mb: 0.0, next_measurement: Instant::now() }
    }

    /// The most that its members have been seen to hold together. A page that several share counts once.
    pub fn peak_mb(&mut self) -> f64 {
        let start = Instant::now();
        if start < self.next_measurement {
            return self.peak_mb;
        }
        self.refresh();
        let peaks: Vec<(u32, f64)> =
            self.members.iter().filter_map(|member| Some((member.id, peak_mb(member.id)?))).collect();
        self.peak_mb = peaks.iter().map(|&(_, peak)| peak).fold(self.peak_mb, f64::max);
        let together = || peaks.iter().filter_map(|&(id, _)| share_mb(id)).sum::<f64>();
        if peaks.iter().map(|(_, peak)| peak).sum::<f64>() > self.peak_mb
            && let first = together()
            && first > self.peak_mb
        {
            // Pages count twice while a process starts or exits, so a new peak takes two readings.
            self.peak_mb = self.peak_mb.max(first.min(together()));
        }
        self.next_measurement = Instant::now() + INTERVAL.max(start.elapsed() * REST);
        self.peak_mb
    }

    /// Kills every member. All are stopped first, so that none starts another process unseen.
    pub fn kill(&mut self) {
        let mut stopped = HashSet::new();
        for _ in 0..MOST_LOOKS {
            self.refresh();
            if self.members.is_subset(&stopped) {
                break;
            }
            self.members.difference(&stopped).for_each(|member| member.signal(Signal::STOP));
            stopped.extend(&self.members);
        }
        self.members.iter().for_each(|member| member.signal(Signal::KILL));
    }

    fn refresh(&mut self) {
        self.members.retain(|member| Process::read(member.id).is_some_and(|(now, _)| now == *member));
        let by_parent = (!*LISTS_CHILDREN).then(children_by_parent);
        let mut parents: Vec<u32> = self.members.iter().map(|member| member.id).chain([self.root]).collect();
        while let Some(parent) = parents.pop() {
            let children = match &by_parent {
                Some(by_parent) => by_parent.get(&parent).cloned().unwrap_or_default(),
                None => listed_children(parent),
            };
            parents.extend(
                children.into_iter().filter(|&child| self.members.insert(child)).map(|child| child.id),
            );
        }
    }
}

impl Process {
    /// The process with this id, and the id of its parent.
    fn read(id: u32) -> Option<(Self, u32)> {
        let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let after_name: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        Some((Self { id, started: after_name.get(19)?.parse().ok()? }, after_name.get(1)?.parse().ok()?))
    }

    /// One that has ended meanwhile needs no signal, so errors are passed over.
    fn signal(self, signal: Signal) {
        let _ = Pid::from_raw(self.id as i32).map(|id| kill_process(id, signal));
    }
}

fn listed_children(parent: u32) -> Vec<Process> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists: String =
        threads.flat_map(|thread| fs::read_to_string(thread.path().join("children"))).collect();
    lists.split_whitespace().filter_map(|id| Some(Process::read(id.parse().ok()?)?.0)).collect()
}

fn children_by_parent() -> HashMap<u32, Vec<Process>> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut by_parent: HashMap<u32, Vec<Process>> = HashMap::new();
    for (child, parent) in
        entries.filter_map(|entry| Process::read(entry.file_name().to_str()?.parse().ok()?))
    {
        by_parent.entry(parent).or_default().push(child);
    }
    by_parent
}

/// A process's resident memory, with each shared page divided among those that share it where the kernel can tell.
fn share_mb(id: u32) -> Option<f64> {
    let share = system_number(&format!("/proc/{id}/smaps_rollup"), "Pss:");
    let kilobytes = share.or_else(|| system_number(&format!("/proc/{id}/status"), "VmRSS"))?;
    Some(kilobytes as f64 / 1024.0)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn a_look_at_every_process_finds_a_child_under_its_parent() {
        let mut child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let found = children_by_parent()[&std::process::id()].iter().any(|process| process.id == child.id());
        child.wait().unwrap();
        assert!(found);
    }
}
