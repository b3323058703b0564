//! `stg2-lab report`, and the ending that it shares with the other commands on a results folder.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{print, tell};
use crate::lab::{LabError, Results, Store};
use crate::report;

/// Rebuild the tables, plots and report of a results folder without solving, also for an unfinished grid
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab report results/ablation")]
pub struct Arguments {
    /// The results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    publish(&Store::reopen(&arguments.folder)?).map(drop)
}

/// Brings the folder's outputs up to date, and prints the summary.
pub(super) fn publish(store: &Store) -> Result<Results, Failure> {
    store.publish(&notify, |results| {
        let written = report::write(&results, store.folder()).map_err(Failure::usage)?;
        written.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
        print(report::summary(&results).trim_end())?;
        tell(format_args!("see {}, with runs.csv, tables/ and plots/ beside it", written.page.display()));
        Ok(results)
    })?
}

pub(super) fn notify(line: &str) {
    tell(line);
}

impl From<LabError> for Failure {
    fn from(error: LabError) -> Self {
        match error {
            LabError::Interrupted => Self::interrupted(error),
            _ => Self::usage(error),
        }
    }
}
