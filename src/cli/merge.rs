//! `stg2-lab merge`.

use super::Failure;

/// Merge result folders into one
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
