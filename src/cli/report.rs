//! `stg2-lab report`, and the ending that it shares with the other commands on a results folder.

use std::path::{Path, PathBuf};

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
    let render = |results: &Results, folder: &Path| {
        report::write(results, folder).map(drop).map_err(|error| error.to_string())
    };
    let results = store.publish(&render, &notify)?;
    print(report::summary(&results).trim_end())?;
    tell(format_args!("see report.html, runs.csv, tables/ and plots/ in {}", store.folder().display()));
    Ok(results)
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
