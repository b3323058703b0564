//! `stg2-lab model`.

use super::Failure;

/// Write the exact model of a tiny instance as an LP file
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
