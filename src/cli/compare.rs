//! `stg2-lab compare`.

use std::path::{Path, PathBuf};

use super::Failure;
use super::outcome::{notify, print};
use crate::lab::Store;
use crate::report;

/// Set two results folders side by side
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab compare results/before results/after")]
pub struct Arguments {
    /// The results folder to compare with
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The other results folder
    #[arg(value_name = "B")]
    second: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let read = |folder: &Path| Store::open(folder)?.results(&notify);
    let (mut first, mut second) = (read(&arguments.first)?, read(&arguments.second)?);
    if first.title == second.title {
        first.title = arguments.first.display().to_string();
        second.title = arguments.second.display().to_string();
    }
    print(report::compare(&first, &second).trim_end())
}
