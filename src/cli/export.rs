//! `stg2-lab export`.

use super::Failure;

/// Write a plan in another format
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
