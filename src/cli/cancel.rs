//! `stg2-lab cancel`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::print;
use crate::lab::{Store, slurm};
use crate::text::count;

/// Cancel the Slurm jobs of a results folder; finished runs are kept
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab cancel results/paper")]
pub struct Arguments {
    /// The results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Only the jobs whose runs the config no longer wanted when it was last run
    #[arg(long)]
    outdated: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    match slurm::cancel(&Store::open(&arguments.folder)?, arguments.outdated)? {
        0 if arguments.outdated => print("nothing in Slurm's queue is outdated"),
        0 => print("nothing from this folder is in Slurm's queue"),
        tasks => print(format_args!("cancelled {}", count(tasks, "task"))),
    }
}
