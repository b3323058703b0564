//! `stg2-lab import`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::tell_warnings;
use super::output::Output;
use super::source::Source;
use crate::formats::inspection::BeyondReach;
use crate::formats::instance_json;

/// Convert a network file to an instance
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab import links.csv --demands demands.csv --reach 900 --out network.json
  stg2-lab import Surfnet.graphml --generate-demands gravity --out surfnet.json")]
pub struct Arguments {
    /// Where to write the instance (default: standard output)
    #[arg(long, value_name = "INSTANCE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = Output::open(arguments.out.as_deref(), &arguments.source.files())?;
    let instance = arguments.source.load()?;
    tell_warnings(BeyondReach::of(&instance).warning());
    output.fill(|out| instance_json::write(&instance, out))
}
