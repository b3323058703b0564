//! What an array asks Slurm for: the needs of its runs, and the user's own options on top.

use std::collections::BTreeMap;
use std::process::Command;

use super::commands::{is_standing_option, slurm};
use crate::lab::config::SlurmOptions;
use crate::lab::grid::{Job, hash};

/// For the process that watches a run, and for what a run takes between two looks.
const SPARE_MB: u64 = 256;
/// The ways to ask for memory, of which sbatch takes only one: as options, and as variables.
const MEMORY: [(&str, &str); 3] = [
    ("--mem", "SBATCH_MEM_PER_NODE"),
    ("--mem-per-cpu", "SBATCH_MEM_PER_CPU"),
    ("--mem-per-gpu", "SBATCH_MEM_PER_GPU"),
];
/// Finding the tasks and their logs again depends on these, so the user's are left out.
const RESERVED: [(&str, &str); 5] =
    [("--array", "-a"), ("--job-name", "-J"), ("--output", "-o"), ("--error", "-e"), ("--chdir", "-D")];

/// What a part of the grid needs. Parts that agree on it share an array.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Needs {
    cores: u32,
    memory_mb: Option<u64>,
    pub seconds: u64,
}

impl Needs {
    pub fn of(part: &[Job]) -> Self {
        let memory = |job: &Job| job.limits.memory_mb.map(|limit| u64::from(limit) + SPARE_MB);
        // Room to load and verify, so that the run's own limit strikes before Slurm's.
        let seconds = |job: &Job| ((job.limits.seconds * 1.25) as u64 + 60) * job.timings() as u64;
        Self {
            cores: part.iter().map(Job::threads).max().unwrap_or(1),
            memory_mb: part.iter().try_fold(0, |most, job| Some(memory(job)?.max(most))),
            seconds: part.iter().map(seconds).sum(),
        }
    }
}

/// The config's `[slurm]` table, with the options that stg2-lab must know of taken apart.
pub(super) struct Request<'a> {
    pub config: &'a SlurmOptions,
    /// From the options, or else from the environment.
    pub clusters: Option<String>,
    dependency: Option<String>,
    options: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Request<'a> {
    pub fn new(config: &'a SlurmOptions) -> Self {
        // "-M far" is meant as two words, and "--comment=two words" as one.
        let words = config.options.iter().flat_map(|option| match option.split_once(' ') {
            Some((name, value)) if name.starts_with('-') && !name.contains('=') => vec![name, value.trim()],
            _ => vec![option.as_str()],
        });
        let mut options: Vec<String> = words.map(String::from).collect();
        let standing =
            || ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].iter().find_map(|name| std::env::var(name).ok());
        let clusters =
            take(&mut options, ("--clusters", "-M")).or_else(|| take(&mut options, ("--cluster", "-M")));
        let clusters = clusters.or_else(standing).filter(|clusters| !clusters.is_empty());
        let dependency = take(&mut options, ("--dependency", "-d"));
        let mut unused: Vec<&str> =
            RESERVED.into_iter().filter_map(|names| take(&mut options, names).map(|_| names.0)).collect();
        unused.extend(
            options.extract_if(.., |option| ["--wait", "-W"].contains(&option.as_str())).map(|_| "--wait"),
        );
        let warning =
            |name| format!("warning: {name} in `slurm.options` is left out, since stg2-lab sets that itself");
        Self { config, clusters, dependency, options, warnings: unused.into_iter().map(warning).collect() }
    }

    /// All that decides where and how a task runs, beside its needs. A queued task with another summary is outdated.
    pub fn summary(&self) -> String {
        let SlurmOptions { partition, account, setup, .. } = self.config;
        let standing: BTreeMap<_, _> =
            std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_standing_option)).collect();
        // Only their hash is stored, since a variable may hold a secret.
        let standing = hash(format!("{standing:?}").as_bytes());
        format!(
            "{:?}",
            (partition, account, setup, &self.clusters, &self.dependency, &self.options, standing)
        )
    }

    /// sbatch with all options for an array called `name`. `after` is the array that it must wait for, and its cluster.
    pub fn sbatch(
        &self,
        name: &str,
        tasks: usize,
        needs: Needs,
        after: Option<(&str, Option<&str>)>,
    ) -> Command {
        let mut command =
            slurm("sbatch", after.and_then(|(_, cluster)| cluster).or(self.clusters.as_deref()));
        let is_option = |name: &str| self.options.iter().any(|option| option.split('=').next() == Some(name));
        let has_own_memory = MEMORY.iter().any(|(name, _)| is_option(name));
        if has_own_memory || needs.memory_mb.is_some() {
            MEMORY.iter().for_each(|(_, variable)| _ = command.env_remove(variable));
        }
        let after = after.map(|(id, _)| format!("afterany:{id}"));
        let dependency =
            self.dependency.iter().cloned().chain(after).reduce(|own, ours| format!("{own},{ours}"));
        let throttle = self.config.max_parallel.map_or(String::new(), |most| format!("%{most}"));
        command
            .args(["--nodes=1", "--ntasks=1"])
            .arg(format!("--cpus-per-task={}", needs.cores))
            .arg(format!("--time={}", needs.seconds.div_ceil(60) + 1))
            .args(needs.memory_mb.filter(|_| !has_own_memory).map(|memory| format!("--mem={memory}M")))
            .args(self.config.partition.iter().map(|partition| format!("--partition={partition}")))
            .args(self.config.account.iter().map(|account| format!("--account={account}")))
            .args(dependency.map(|dependency| format!("--dependency={dependency}")))
            .args(&self.options)
            .args(["--parsable", "--output=%a.log", "--open-mode=append"])
            .arg(format!("--job-name={name}"))
            .arg(format!("--array=0-{}{throttle}", tasks - 1));
        command
    }
}

/// Removes an option with a value, in any of its four spellings, and gives its last value.
fn take(options: &mut Vec<String>, (long, short): (&str, &str)) -> Option<String> {
    let mut found = None;
    let mut words = std::mem::take(options).into_iter();
    while let Some(word) = words.next() {
        let attached = word
            .strip_prefix(long)
            .and_then(|rest| rest.strip_prefix('='))
            .or_else(|| word.strip_prefix(short));
        match attached {
            _ if word == long || word == short => found = words.next(),
            Some(value) => found = Some(value.to_owned()),
            None => options.push(word),
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_is_found_in_each_spelling_and_the_others_stay() {
        for spelling in
            [&["--clusters=far"][..], &["--clusters", "far"], &["-Mfar"], &["-M", "far"], &["-M far"]]
        {
            let options = [&["--comment=a b"], spelling, &["--cluster-constraint=x", "-J", "mine"]].concat();
            let config = SlurmOptions {
                options: options.into_iter().map(String::from).collect(),
                ..Default::default()
            };
            let request = Request::new(&config);
            assert_eq!(request.clusters.as_deref(), Some("far"));
            assert_eq!(request.options, ["--comment=a b", "--cluster-constraint=x"]);
            assert!(request.warnings.concat().contains("--job-name"));
        }
    }
}
