//! `stg2-lab report`.

use super::Failure;

/// Rebuild the tables, plots and report of a result folder
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
