//! `stg2-lab completions`.

use super::Failure;

/// Print a shell's completion script
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
