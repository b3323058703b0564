//! `stg2-lab verify`.

use super::Failure;

/// Check a plan, or another solver's listing, in every scenario
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
