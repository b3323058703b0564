//! The shell command that a record gives for making its run again alone.

use crate::lab::grid::Job;
use crate::lab::store::FileKind;
use crate::strategy::Registry;

/// The command that makes the same run from the store's files, with the settings that differ from the defaults.
pub(super) fn repeat_command(job: &Job) -> String {
    if let Some(solver) = &job.solver {
        let instance = job.shuffled_instance().unwrap_or_else(|| job.instance.clone());
        return solver.shell_command(&job.settings(), &FileKind::Instances.path(&instance));
    }
    let path = |kind: FileKind, hash| kind.path(hash).display().to_string();
    let mut command = format!("stg2-lab solve {}", path(FileKind::Instances, &job.instance));
    command += &format!(" --threads {} --seed {}", job.threads(), job.seed());
    command.extend(job.libraries.iter().map(|hash| format!(" --plugin {}", path(FileKind::Libraries, hash))));
    let defaults = Registry::default().resolve(&Default::default()).unwrap_or_default();
    for (key, value) in job.shared.iter().filter(|(key, _)| !["threads", "seed"].contains(key)) {
        if defaults.get(key) != Some(value) {
            command += &format!(" --set {key}={}", shlex::try_quote(&value.to_string()).unwrap_or_default());
        }
    }
    command
}
