//! `stg2-lab route`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::print;
use crate::plan::file::PlanFile;
use crate::views::{RouteReport, lookup};

/// Show a demand's route after failures, or all that the failures move, drop and cut off
#[derive(clap::Args)]
#[command(
    after_help = "Name a link or demand by its id, by its two nodes (Aston-Corby), or by its position (#12).
Name a risk by its id, and a site also by its node.
The routes are shown as the plan has them; `stg2-lab verify` checks them.

Examples:
  stg2-lab route network.plan --demand d7 --fail e3,e12
  stg2-lab route network.plan --fail Aston-Corby
  stg2-lab route network.plan --fail 'river duct'"
)]
pub struct Arguments {
    /// A plan file
    plan: PathBuf,
    /// The demand to follow (default: all that move, are dropped or are lost)
    #[arg(long, value_name = "DEMAND", allow_hyphen_values = true)]
    demand: Option<String>,
    /// One or two links, risks or sites, in the order in which they fail (default: none)
    #[arg(long, value_name = "NAME[,NAME]", allow_hyphen_values = true)]
    fail: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let file = PlanFile::open(&arguments.plan).map_err(Failure::usage)?;
    let failure = lookup::failure(file.instance(), &arguments.fail).map_err(Failure::usage)?;
    let demands = arguments.demand.map(|name| lookup::demands(file.instance(), &name));
    let demands = demands.transpose().map_err(Failure::usage)?;
    let scenario = failure.scenario(file.instance());
    let plan = file.only(scenario).map_err(Failure::usage)?;
    let report = RouteReport::new(&plan, failure, demands.as_deref());
    if arguments.json { print(format_args!("{:#}", serde_json::json!(report))) } else { print(report) }
}
