//! `stg2-lab solve`.

use super::Failure;

/// Solve one network, and verify the plan
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
