//! `stg2-lab list`.

use super::Failure;

/// List strategies, variants and parameters
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
