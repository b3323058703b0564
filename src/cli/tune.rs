//! `stg2-lab tune`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{notify, print, tell};
use super::report::publish;
use super::run::{Overrides, refuse_faults};
use crate::lab::{ConfigFile, Execution, Halt, Selection, Store, Tuner};
use crate::report;
use crate::text::count;

/// Search for the best settings by iterated racing, and judge the winner on instances that the search never saw
///
/// Finished runs are stored, so the same command goes on where it was stopped. The winner is written as tuned.toml.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab tune configs/tune.toml
  stg2-lab tune configs/tune.toml --executor slurm --wait --out /shared/tune")]
pub struct Arguments {
    /// A config with a [tune] table; `stg2-lab init` writes configs/tune.toml
    config: PathBuf,
    /// Check the config and say what would be tuned, without making any run
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    overrides: Overrides,
}

pub fn run(Arguments { config, dry_run, overrides }: Arguments) -> Result<(), Failure> {
    let (file, folder) = overrides.apply(ConfigFile::read(&config)?);
    let tuner = Tuner::new(&file, &notify)?;
    report::check_folder(&folder).map_err(Failure::usage)?;
    if dry_run {
        return print(tuner.preview());
    }
    let store = Store::create(&folder)?;
    let (selection, widest_interval) = (Selection::default(), report::widest_interval);
    let tuned = match tuner
        .tune(&store, Execution { selection, waits: overrides.wait, widest_interval, notify: &notify })
    {
        Ok(tuned) => tuned,
        Err(Halt::Failed(error)) => return Err(error.into()),
        Err(Halt::Queued(runs)) => {
            tell("once these have ended, the same command submits the next step; --wait does so itself");
            return print(format_args!("{} in Slurm's queue", count(runs, "run")));
        }
    };
    tell(format_args!("the winner is the last variant of {}", tuned.config.display()));
    refuse_faults(&publish(&store)?, &folder, selection)?;
    match tuned.faults {
        0 if tuned.has_plans => Ok(()),
        0 => Err(Failure::negative("no candidate found a plan, so the races had nothing to go by")),
        faults => Err(Failure::negative(format_args!(
            "{} of candidates crashed or gave an invalid plan",
            count(faults, "run")
        ))),
    }
}
