//! `stg2-lab import`.

use super::Failure;

/// Convert a network file to an instance
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
