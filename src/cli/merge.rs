//! `stg2-lab merge`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::notify;
use super::report::publish;
use crate::{lab, report};

/// Join results folders, such as the shards of one grid, and write the report of them all
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab merge shard-1 shard-2 --out results/paper")]
pub struct Arguments {
    /// The results folders; they stay as they are
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder to merge into: a new one, or a results folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    report::check_folder(&arguments.out).map_err(Failure::usage)?;
    publish(&lab::merge(&arguments.folders, &arguments.out, &notify)?).map(drop)
}
