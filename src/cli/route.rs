//! `stg2-lab route`.

use super::Failure;

/// Show where demands go when links fail
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
