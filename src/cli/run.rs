//! `stg2-lab run`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};

use super::Failure;
use super::outcome::{notify, print, tell};
use super::report::publish;
use crate::lab::{ConfigFile, Execution, Executor, Experiment, Results, Selection, Store};
use crate::report;
use crate::text::count;

/// Run a config's grid of experiments, and write its tables, plots and report
///
/// Finished runs are stored, so running a config again makes only the runs that are missing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab run configs/ablation.toml
  stg2-lab run configs/paper.toml --dry-run
  stg2-lab run configs/paper.toml --executor slurm --out /shared/paper")]
pub struct Arguments {
    /// The config, a TOML file; `stg2-lab init` writes some to start from
    config: PathBuf,
    #[command(flatten)]
    grid: GridFlags,
}

/// How a config's grid is run.
#[derive(clap::Args)]
pub struct GridFlags {
    /// Check the config and list its runs, without making any
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    overrides: Overrides,
}

/// The flags that take the place of a config's keys.
#[derive(clap::Args)]
pub struct Overrides {
    /// The results folder (default: the config's `out`, else results/NAME for NAME.toml)
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time; more than 1 compete for the machine, which distorts times
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// In place of the config's time limit for a run; a variant's own limit stays
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<NonZeroU32>,
    /// In place of the config's memory limit for a run; a variant's own limit stays
    #[arg(long, value_name = "MB")]
    memory_limit: Option<NonZeroU32>,
    /// Where the runs are made (default: the config's `executor`, else local)
    #[arg(long, value_enum)]
    executor: Option<Executor>,
    /// With Slurm, wait until the jobs have ended, and submit each next wave
    #[arg(long)]
    pub wait: bool,
}

impl Overrides {
    /// The config with these flags applied, and its results folder.
    pub fn apply(&self, mut file: ConfigFile) -> (ConfigFile, PathBuf) {
        let config = &mut file.config;
        config.jobs = self.jobs.or(config.jobs);
        config.time_limit_seconds =
            self.time_limit.map(|limit| limit.get().into()).or(config.time_limit_seconds);
        config.memory_limit_mb = self.memory_limit.or(config.memory_limit_mb);
        config.executor = self.executor.unwrap_or(config.executor);
        let folder = self.out.clone().unwrap_or_else(|| file.results_folder());
        (file, folder)
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    arguments.grid.run(ConfigFile::read(&arguments.config)?)
}

impl GridFlags {
    pub fn run(&self, file: ConfigFile) -> Result<(), Failure> {
        let (file, folder) = self.overrides.apply(file);
        let mut experiment = Experiment::new(&file, &notify)?;
        report::check_folder(&folder).map_err(Failure::usage)?;
        let execution = Execution {
            selection: self.selection,
            waits: self.overrides.wait,
            widest_interval: report::widest_interval,
            notify: &notify,
        };
        if self.dry_run {
            return print(experiment.preview(&folder, execution)?);
        }
        let store = Store::create(&folder)?;
        let queued = experiment.execute(&store, execution)?;
        if queued > 0 {
            if file.config.precision_percent.is_some() {
                tell(
                    "once these have ended, the same command submits the next wave, if one is needed; --wait does so itself",
                );
            }
            tell(format_args!(
                "you may log out; `stg2-lab status`, `report` and `cancel` take {}",
                folder.display()
            ));
            return print(format_args!("{} in Slurm's queue", count(queued, "run")));
        }
        refuse_faults(&publish(&store)?, &folder, self.selection)
    }
}

/// Fails if a run crashed, gave an invalid plan, or did not finish.
pub fn refuse_faults(results: &Results, folder: &Path, selection: Selection) -> Result<(), Failure> {
    let see = format!("`stg2-lab status {}` says why", folder.display());
    let faults =
        results.runs.iter().flat_map(|run| &run.record).filter(|record| record.status.is_fault()).count();
    if faults > 0 {
        return Err(Failure::negative(format_args!(
            "{} crashed or gave an invalid plan; {see}",
            count(faults, "run")
        )));
    }
    if selection.shard.is_none() && results.runs.iter().any(|run| run.record.is_none()) {
        return Err(Failure::negative(format_args!("some runs did not finish; {see}")));
    }
    Ok(())
}
