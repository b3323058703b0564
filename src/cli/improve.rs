//! `stg2-lab improve`.

use super::Failure;

/// Go on improving a saved plan
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("not built yet"))
}
