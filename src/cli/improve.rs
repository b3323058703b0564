//! `stg2-lab improve`.

use std::path::PathBuf;

use super::Failure;
use super::choices::Choices;
use super::delivery::Delivery;
use super::output::Output;
use super::progress::Progress;
use crate::pipeline;
use crate::plan::file;
use crate::strategy::Task;

/// Go on improving a saved plan
#[derive(clap::Args)]
#[command(
    after_help = "Without --out, the result replaces the plan. It is verified first, and never has more lightpaths.
The settings are those of ch-plus, with 10 s unless you give a budget.

Example:
  stg2-lab improve network.plan --improve 600 --threads 4 --out better.plan"
)]
pub struct Arguments {
    /// A plan file
    plan: PathBuf,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    delivery: Delivery,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { plan: path, mut choices, delivery } = arguments;
    let variant = choices.default_variant(Task::Improve);
    let registry = choices.registry()?;
    let settings = choices.settings(&registry, variant, Task::Improve)?;
    let plan = file::read(&path).map_err(Failure::usage)?;
    let out = delivery.out.as_deref().unwrap_or(&path);
    if delivery.no_verify && delivery.out.is_none() {
        return Err(Failure::usage(
            "an unverified plan does not replace a saved one; pass --out with --no-verify",
        ));
    }
    let output = Output::open(Some(out), &choices.plugins.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
    if matches!(output, Output::Standard)
        && std::fs::canonicalize(out).ok() == std::fs::canonicalize(&path).ok()
    {
        return Err(Failure::usage("standard output goes into the plan itself; send it elsewhere"));
    }
    let solution = pipeline::improve(plan, &settings, &registry, &Progress::start())?;
    delivery.deliver(solution, variant, &choices, Some((output, out)), None)
}
