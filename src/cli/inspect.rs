//! `stg2-lab inspect`.

use super::Failure;
use super::outcome::{print, tell_notes, tell_warnings};
use super::output::Output;
use super::source::Source;
use crate::formats::inspection::inspect;

/// Describe a network before solving it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab inspect network.gml
  stg2-lab inspect links.csv --demands demands.csv --reach 900 --json")]
pub struct Arguments {
    /// Print one JSON object, with every cut and every link beyond the reach
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (inspection, notes) =
        inspect(&arguments.source.file, &arguments.source.options).map_err(Failure::usage)?;
    tell_notes(&notes);
    tell_warnings(inspection.warning());
    if !arguments.json {
        return print(inspection);
    }
    Output::Standard.fill(|out| {
        serde_json::to_writer_pretty(&mut *out, &inspection)?;
        writeln!(out)
    })
}
