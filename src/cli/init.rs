//! `stg2-lab init`.

use super::Failure;

/// Write the shipped configs and all that they need
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
