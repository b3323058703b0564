//! `stg2-lab schema`.

use super::Failure;

/// Print the JSON Schema of configs
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
