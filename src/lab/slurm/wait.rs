//! `--wait`: follows a submission until its runs have left the queue, and adds the rest as room frees.

use std::collections::HashSet;
use std::time::Duration;

use super::queue::{Task, active_tasks};
use super::states::{Obstacle, TaskState};
use super::{Submission, arrays};
use crate::lab::error::{LabError, check_interrupt};
use crate::text::count;

/// Failed looks at the queue in a row after which waiting is given up.
const MOST_FAILED_LOOKS: u32 = 10;
/// Looks at tasks that have made their runs. On a node that hangs, such a task stays in the queue for good.
const MOST_IDLE_LOOKS: u32 = 4;

impl Submission<'_> {
    /// Waits only for the tasks that make its own runs. It fails where none of them can ever start.
    pub fn wait(mut self) -> Result<(), LabError> {
        let (mut said, mut failed_looks, mut idle_looks, mut told) = (0, 0, 0, HashSet::new());
        let mut submitted = arrays(self.store)?;
        // The controller is shared, so the looks grow rarer: from one a second to one in 5 s after a minute, and in 30 s.
        for tenths in (10..300).step_by(2).chain(std::iter::repeat(300)) {
            match active_tasks(&submitted) {
                Ok(mut tasks) => {
                    tasks.retain(|task| task.jobs().iter().any(|job| self.wanted.contains(&job.key)));
                    idle_looks = if self.have_finished(&tasks) { idle_looks + 1 } else { 0 };
                    if (tasks.is_empty() || idle_looks > MOST_IDLE_LOOKS) && self.is_complete() {
                        break;
                    }
                    if tasks.len() != said {
                        (self.notify)(&format!("waiting for {}", count(tasks.len(), "task")));
                    }
                    self.tell_of_obstacles(&tasks, &mut told)?;
                    (said, failed_looks) = (tasks.len(), 0);
                }
                Err(error) if failed_looks == MOST_FAILED_LOOKS => return Err(error),
                Err(_) => failed_looks += 1,
            }
            for _ in 0..tenths {
                check_interrupt()?;
                std::thread::sleep(Duration::from_millis(100));
            }
            if !self.is_complete() && failed_looks == 0 {
                self.submit()?;
                submitted = arrays(self.store)?;
            }
        }
        Ok(())
    }

    fn have_finished(&self, tasks: &[Task]) -> bool {
        let mut jobs = tasks.iter().flat_map(Task::jobs);
        jobs.all(|job| self.store.record_state(job).is_ok_and(|state| state.is_settled()))
    }

    fn tell_of_obstacles(&self, tasks: &[Task], told: &mut HashSet<String>) -> Result<(), LabError> {
        let name = |task: &Task| format!("job {}_{}", task.job_id, task.index);
        if let Some(first) = tasks.first()
            && tasks.iter().all(|task| task.state.obstacle() == Some(Obstacle::Request))
        {
            let left = count(tasks.len(), "task");
            return Err(LabError::Slurm(format!(
                "gave up on {left}, such as {}. {}",
                name(first),
                first.state.detail()
            )));
        }
        let is_notable = |task: &&Task| task.state.obstacle().is_some() || task.state == TaskState::Suspended;
        for task in tasks.iter().filter(is_notable).filter(|task| told.insert(task.state.detail())) {
            (self.notify)(&format!("warning: {}: {}", name(task), task.state.detail()));
        }
        Ok(())
    }
}
