//! `stg2-lab availability`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{print, tell_notes};
use crate::availability::{Availability, RateOptions};
use crate::plan::file::PlanFile;
use crate::verify::verify;

/// Bound each demand's availability, from the rates at which links and risks fail and are repaired
#[derive(clap::Args)]
#[command(
    after_help = "The plan is verified first. It says nothing about three failures, or about two with a risk that fails
alone: the lower figure counts those states as down, and the upper one as up.

Examples:
  stg2-lab availability network.plan --mttf-hours 20000 --mttr-hours 12 --json
  stg2-lab availability network.plan --cuts-per-1000km 2 --mttr-hours 12 --rates risks.csv"
)]
pub struct Arguments {
    /// A plan file
    plan: PathBuf,
    #[command(flatten)]
    rates: RateOptions,
    /// How many of the worst demands, events and pairs to name
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Print one JSON object, with every demand
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let file = PlanFile::open(&arguments.plan).map_err(Failure::usage)?;
    let (rates, notes) = arguments.rates.rates(file.instance()).map_err(Failure::usage)?;
    tell_notes(&notes);
    let plan = file.whole().map_err(Failure::usage)?;
    let verdict = verify(&plan).map_err(|violations| {
        Failure::negative(format_args!("{} is {violations}", arguments.plan.display()))
    })?;
    let availability = Availability::new(&plan, &verdict, &rates, arguments.top);
    if arguments.json { print(serde_json::json!(availability)) } else { print(availability) }
}
