//! `stg2-lab generate`.

use std::path::PathBuf;

use super::Failure;
use super::output::Output;
use crate::formats::instance_json;
use crate::network::generate::{Recipe, generate};

/// Make a seeded instance
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab generate --nodes 1000 --links 1928 --demands 10020 --out surrogate-1000.json
  stg2-lab generate --family ring --nodes 20 --mix mixed --seed 7
  stg2-lab generate --nodes 100 --ducts 30 --fail-sites --max-stretch 1.5")]
pub struct Arguments {
    #[command(flatten)]
    recipe: Recipe,
    /// Where to write the instance (default: standard output)
    #[arg(long, value_name = "INSTANCE")]
    out: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = Output::open(arguments.out.as_deref(), &[])?;
    let instance = generate(&arguments.recipe).map_err(Failure::usage)?;
    output.fill(|out| instance_json::write(&instance, out))
}
