//! Runs Slurm's commands so that the user's standing options do not change what they mean.

use std::process::Command;

use crate::lab::LabError;

/// Variables of sbatch that would make it block, or submit something else. The others are the user's to choose.
const SBATCH_MISLEADING: [&str; 5] =
    ["SBATCH_WAIT", "SBATCH_ARRAY_INX", "SBATCH_JOB_NAME", "SBATCH_OUTPUT", "SBATCH_ERROR"];

/// Whether the variable is one that sbatch is left to obey.
pub(super) fn is_standing_option(name: &str) -> bool {
    name.starts_with("SBATCH_") && !SBATCH_MISLEADING.contains(&name)
}

/// What a command printed.
pub(super) struct Answer {
    pub output: String,
    pub messages: String,
}

/// `program`, for `cluster` or else the local one. A standing filter would hide tasks from squeue, which would then be
/// submitted twice, and from scancel, which would leave them.
pub(super) fn slurm(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    for name in std::env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
        let is_filter = name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_");
        if is_filter || name == "SLURM_CLUSTERS" || SBATCH_MISLEADING.contains(&name.as_str()) {
            command.env_remove(name);
        }
    }
    command.args(cluster.map(|cluster| format!("--clusters={cluster}")));
    command
}

pub(super) fn ask(command: &mut Command) -> Result<Answer, LabError> {
    let program = command.get_program().display().to_string();
    let ended = command.output().map_err(|error| {
        LabError::Slurm(format!(
            "cannot run {program}: {error}; Slurm's commands must be on the PATH, as on a login node"
        ))
    })?;
    let [output, messages] =
        [ended.stdout, ended.stderr].map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned());
    match ended.status.success() {
        true => Ok(Answer { output, messages }),
        false => Err(LabError::Slurm(format!(
            "{program} failed: {}",
            if messages.is_empty() { output } else { messages }
        ))),
    }
}

/// The job id in what sbatch printed, and its cluster. Sites print notices around it, and some drop `--parsable`.
pub(super) fn job_id(line: &str) -> Option<(&str, Option<&str>)> {
    let line = line.trim();
    let (rest, separator) =
        line.strip_prefix("Submitted batch job ").map_or((line, ";"), |rest| (rest, " on cluster "));
    let (id, cluster) = rest.split_once(separator).map_or((rest, None), |(id, cluster)| (id, Some(cluster)));
    let is_name = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
    (id.parse::<u32>().is_ok() && cluster.is_none_or(is_name)).then_some((id, cluster))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_id_is_told_from_a_notice() {
        assert_eq!(job_id("17"), Some(("17", None)));
        assert_eq!(job_id("17;far"), Some(("17", Some("far"))));
        assert_eq!(job_id("Submitted batch job 17 on cluster far"), Some(("17", Some("far"))));
        assert_eq!(["Quota: 80", "12; then the hall closes", ""].map(job_id), [None; 3]);
    }
}
