//! `stg2-lab export`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::Output;
use crate::formats::instance_json;
use crate::plan::file::PlanFile;
use crate::plan::listing;

/// Write a plan in another format
#[derive(clap::Args)]
pub struct Arguments {
    /// A plan file
    plan: PathBuf,
    /// What to write
    #[arg(long, value_enum)]
    format: Format,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The whole plan as text, for independent checkers
    Listing,
    /// The instance as it was solved
    Instance,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let file = PlanFile::open(&arguments.plan).map_err(Failure::usage)?;
    let output = Output::open(arguments.out.as_deref())?;
    match arguments.format {
        Format::Instance => output.fill(|out| instance_json::write(file.instance(), out)),
        Format::Listing => {
            let plan = file.whole().map_err(Failure::usage)?;
            output.fill(|out| listing::write(&plan, out))
        }
    }
}
