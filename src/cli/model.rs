//! `stg2-lab model`.

use std::path::PathBuf;

use super::Failure;
use super::output::Output;
use super::source::Source;
use crate::bounds::Model;

/// Write the exact model of a tiny instance as an LP file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab model tiny.json --out tiny.lp && highs tiny.lp")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Write the model here, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = Output::open(arguments.out.as_deref(), &arguments.source.files())?;
    let instance = arguments.source.load_with_demands()?;
    let model = Model::new(&instance).map_err(Failure::usage)?;
    output.fill(|out| model.write(out))
}
