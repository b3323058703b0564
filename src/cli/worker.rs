//! `stg2-lab worker`.

use super::Failure;

/// Carry out runs for `run`
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
