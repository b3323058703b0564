//! `stg2-lab bound`.

use super::Failure;

/// Prove how few lightpaths any plan can have
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
