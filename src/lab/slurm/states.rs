//! What Slurm's job states and reasons mean for someone who waits.

/// Where a submitted run stands that has no record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::lab) enum TaskState {
    /// With Slurm's reason for the wait.
    Queued(String),
    Running,
    Suspended,
    /// Its task has left the queue, and this is why.
    Ended(String),
}

/// Why waiting alone will not start a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::lab) enum Obstacle {
    /// Somebody has to release it, or to open its partition.
    Held,
    /// It asks for what the site does not give.
    Request,
}

/// A reason that holds one of these means [`Obstacle::Request`]. The last three are limits of accounts and QOS.
#[rustfmt::skip]
const UNMET_REQUESTS: [&str; 15] = [
    "PartitionTimeLimit", "PartitionConfig", "PartitionMinNodes", "PartitionMaxNodes", "DependencyNeverSatisfied",
    "BadConstraints", "InvalidAccount", "InvalidQOS", "AccountNotAllowed", "QOSNotAllowed", "ReservationDeleted",
    "MaxMemPerLimit", "PerJob", "PerNode", "QOSMin",
];
/// The same for [`Obstacle::Held`], in lower case.
const HOLDS: [&str; 6] =
    ["held", "hold", "special_exit", "partitiondown", "partitioninactive", "partitionnodelimit"];

impl TaskState {
    /// From squeue's state and reason. A state that is not known here counts as queued, so nothing is submitted twice.
    pub(super) fn of(state: &str, reason: &str) -> Self {
        let ended = |cause: &str| Self::Ended(cause.into());
        match state {
            "PENDING" => Self::Queued(reason.into()),
            "RUNNING" | "CONFIGURING" | "COMPLETING" | "RESIZING" | "SIGNALING" | "STAGE_OUT" => {
                Self::Running
            }
            "SUSPENDED" | "STOPPED" => Self::Suspended,
            "COMPLETED" | "FAILED" | "REVOKED" => ended(""),
            "CANCELLED" => ended("was cancelled"),
            "TIMEOUT" => ended("hit Slurm's time limit"),
            "DEADLINE" => ended("missed its deadline"),
            "OUT_OF_MEMORY" => ended("ran out of the memory that Slurm gave it"),
            "PREEMPTED" => ended("was preempted"),
            "NODE_FAIL" | "BOOT_FAIL" => ended("lost its node"),
            _ if reason == "None" => Self::Queued(state.into()),
            _ => Self::Queued(format!("{state}, {reason}")),
        }
    }

    pub fn is_active(&self) -> bool {
        !matches!(self, Self::Ended(_))
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        let Self::Queued(reason) = self else { return None };
        if UNMET_REQUESTS.iter().any(|part| reason.contains(part)) {
            return Some(Obstacle::Request);
        }
        // An account's "usage threshold" holds no job.
        let reason = reason.to_lowercase().replace("threshold", "");
        HOLDS.iter().any(|part| reason.contains(part)).then_some(Obstacle::Held)
    }

    /// What a user should know of a task in the queue.
    pub fn detail(&self) -> String {
        match (self, self.obstacle()) {
            (Self::Queued(reason), None) => format!("Slurm's reason: {reason}"),
            (Self::Queued(reason), Some(Obstacle::Held)) => {
                format!(
                    "Slurm's reason: {reason}; it cannot start until it is released, or its partition is usable"
                )
            }
            (Self::Queued(reason), Some(Obstacle::Request)) => format!(
                "Slurm's reason: {reason}; it can never start as it was submitted, so change the limits or [slurm] in \
                 the config and run that again"
            ),
            (Self::Suspended, _) => "Slurm has suspended its job; the pause counts for no limit".into(),
            (Self::Running, _) => String::new(),
            (Self::Ended(cause), _) => cause.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_one_job_never_passes_and_a_limit_on_all_does() {
        let obstacle = |state, reason| TaskState::of(state, reason).obstacle();
        assert_eq!(obstacle("PENDING", "QOSMaxWallDurationPerJobLimit"), Some(Obstacle::Request));
        assert_eq!(obstacle("PENDING", "launch failed requeued held"), Some(Obstacle::Held));
        assert_eq!(obstacle("REQUEUE_HOLD", "None"), Some(Obstacle::Held));
        for reason in [
            "QOSMaxJobsPerUserLimit",
            "AssocGrpCpuLimit",
            "QOSUsageThreshold",
            "JobArrayTaskLimit",
            "Dependency",
        ] {
            assert_eq!(obstacle("PENDING", reason), None, "{reason}");
        }
    }
}
