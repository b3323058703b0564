//! `stg2-lab inspect`.

use super::Failure;

/// Describe a network before solving it
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
