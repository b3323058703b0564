//! `stg2-lab compare`.

use super::Failure;

/// Set two result folders side by side
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
