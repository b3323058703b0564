//! `stg2-lab run`.

use super::Failure;

/// Run a config's grid of experiments, and write its tables, plots and report
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
