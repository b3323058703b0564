//! `stg2-lab cancel`.

use super::Failure;

/// Cancel the Slurm jobs of a result folder
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
