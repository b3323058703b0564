//! `stg2-lab draw`.

use super::Failure;

/// Draw a plan as a map
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
