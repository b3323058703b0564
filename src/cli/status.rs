//! `stg2-lab status`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{notify, print};
use crate::lab::{Overview, Store};

/// Show what is done, failed and left in a results folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab status results/ablation --runs")]
pub struct Arguments {
    /// The results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// List every run, with the file of its record
    #[arg(long)]
    runs: bool,
    /// Print the counts and every run as JSON
    #[arg(long, conflicts_with = "runs")]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let overview = Overview::of(&Store::open(&arguments.folder)?, &notify)?;
    if arguments.json {
        print(serde_json::to_string_pretty(&overview).map_err(Failure::usage)?)
    } else if arguments.runs {
        print(overview.each_run())
    } else {
        print(overview)
    }
}
