//! `stg2-lab report`, and the ending that it shares with the other commands on a results folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::Failure;
use super::outcome::{notify, print, tell, tell_notes};
use crate::lab::{ExcerptFlags, LabError, Results, Store};
use crate::report;

/// Rebuild the tables, plots and report of a results folder without solving, also for an unfinished grid
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab report results/ablation
  stg2-lab report results/ablation --baseline ch-r --variants ch-r-dp --instances scarce --out figures")]
pub struct Arguments {
    /// The results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    excerpt: ExcerptFlags,
    /// Write the report into this folder, and leave the results folder's own as it is
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(Arguments { folder, excerpt, out }: Arguments) -> Result<(), Failure> {
    let is_itself = |out: &PathBuf| {
        fs::canonicalize(out).is_ok_and(|out| fs::canonicalize(&folder).is_ok_and(|own| own == out))
    };
    let Some(out) = out.filter(|out| !is_itself(out)) else {
        let store = Store::reopen(&folder)?;
        return store.publish(&notify, |results| write(&results, &excerpt, &folder))?;
    };
    let results = Store::open(&folder)?.results(&notify)?;
    if Store::open(&out).is_ok() {
        return Err(Failure::usage(format_args!(
            "{} holds other results, with a report of their own; choose another --out",
            out.display()
        )));
    }
    report::check_folder(&out).map_err(Failure::usage)?;
    write(&results, &excerpt, &out)
}

/// Brings the folder's outputs up to date, and prints the summary.
pub(super) fn publish(store: &Store) -> Result<Results, Failure> {
    store.publish(&notify, |results| {
        write(&results, &ExcerptFlags::default(), store.folder()).map(|()| results)
    })?
}

/// The summary comes last, so that its verdicts end the output.
fn write(all: &Results, excerpt: &ExcerptFlags, folder: &Path) -> Result<(), Failure> {
    let chosen = excerpt.apply(all)?;
    let shown = chosen.as_ref().unwrap_or(all);
    let written = report::write_excerpt(all, shown, folder).map_err(Failure::usage)?;
    tell_notes(written.notes.iter().chain(&shown.solver_notes()));
    tell(format_args!("see {}, with runs.csv, tables/ and plots/ beside it", written.page.display()));
    print(report::summary(shown).trim_end())
}

impl From<LabError> for Failure {
    fn from(error: LabError) -> Self {
        match error {
            LabError::Interrupted => Self::interrupted(error),
            _ => Self::usage(error),
        }
    }
}
