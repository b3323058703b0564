//! `stg2-lab status`.

use super::Failure;

/// Show which runs of a result folder are done, failed and left
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
