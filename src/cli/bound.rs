//! `stg2-lab bound`.

use super::Failure;
use super::outcome::print;
use super::source::Source;
use crate::bounds::strong_bound;

/// Prove how few lightpaths any plan can have
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab bound network.json --effort 5 --json")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Work up to N times as long, for a bound at least as high; 0 gives the node bound alone
    #[arg(long, value_name = "N", default_value_t = 1)]
    effort: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let bound = strong_bound(&arguments.source.load_with_demands()?, arguments.effort);
    if arguments.json { print(serde_json::json!(bound)) } else { print(bound) }
}
