//! `stg2-lab plugin`.

use super::Failure;

/// Write, build and check plugins
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
