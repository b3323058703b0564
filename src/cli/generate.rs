//! `stg2-lab generate`.

use super::Failure;

/// Make a seeded instance
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
