//! `stg2-lab export`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{tell, tell_notes};
use super::plan_source::PlanSource;
use crate::formats::instance_json;
use crate::plan::listing;
use crate::views::export::{GeoJson, tables, write_json};

/// Write a plan as tables, JSON, GeoJSON or a listing
#[derive(clap::Args)]
#[command(after_help = "All formats but listing and instance verify the plan first.

Examples:
  stg2-lab export network.plan --format lightpaths --out lightpaths.csv
  stg2-lab export network.plan --format routes --failures 2 --out routes.csv
  stg2-lab export network.plan --format listing | other-checker")]
pub struct Arguments {
    /// What to write
    #[arg(long, value_enum)]
    format: Format,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// For routes and json: the most failures in the scenarios written, 0, 1 (the default) or 2
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=2))]
    failures: Option<u8>,
    #[command(flatten)]
    source: PlanSource,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// CSV, a row for each lightpath
    Lightpaths,
    /// CSV, a row for each node
    Transponders,
    /// CSV, a row for each link
    Wavelengths,
    /// CSV, a row for each demand and each scenario that moves it
    Routes,
    /// CSV, a row for each demand, which --demands reads back
    Demands,
    /// All of those, and the summary, as one object
    Json,
    /// Nodes, links and lightpaths for GIS tools
    Geojson,
    /// The whole plan as text, for independent checkers
    Listing,
    /// The instance as it was solved
    Instance,
}

pub fn run(Arguments { format, out, failures, source }: Arguments) -> Result<(), Failure> {
    if failures.is_some() && !matches!(format, Format::Routes | Format::Json) {
        return Err(Failure::usage("--failures goes only with --format routes or json"));
    }
    let failures = failures.unwrap_or(1);
    let file = source.open()?;
    let output = source.output(out.as_deref())?;
    let plan = match format {
        Format::Instance => return output.fill(|out| instance_json::write(file.instance(), out)),
        _ => file.whole().map_err(Failure::usage)?,
    };
    if let Format::Listing = format {
        return output.fill(|out| listing::write(&plan, out));
    }
    let shown = source.check(&plan)?;
    match format {
        Format::Lightpaths => output.fill(|out| tables::lightpaths(&shown, out)),
        Format::Transponders => output.fill(|out| tables::transponders(&shown, out)),
        Format::Wavelengths => output.fill(|out| tables::wavelengths(&shown, out)),
        Format::Routes => output.fill(|out| tables::routes(&shown, failures, out)),
        Format::Demands => {
            if plan.instance.demands.iter().any(|demand| demand.working.is_some()) {
                tell("note: the table leaves out which routes are pinned; `solve --from` keeps them");
            }
            output.fill(|out| tables::demands(&shown, out))
        }
        Format::Geojson => {
            let features = GeoJson::new(&shown).map_err(Failure::usage)?;
            tell_notes(features.notes());
            output.fill(|out| features.write(out))
        }
        _ => output.fill(|out| write_json(&shown, failures, out)),
    }
}
