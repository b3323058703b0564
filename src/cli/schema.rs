//! `stg2-lab schema`.

use super::Failure;
use super::outcome::print;
use crate::lab;

/// Print the JSON Schema of configs, with which editors check and complete them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab schema > config.schema.json")]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    print(format_args!("{:#}", lab::schema()))
}
