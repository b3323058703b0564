//! `stg2-lab solve`.

use std::path::{Path, PathBuf};

use super::Failure;
use super::choices::Choices;
use super::delivery::{Appendix, Delivery};
use super::outcome::{tell, tell_warnings};
use super::output::Output;
use super::progress::Progress;
use super::source::Source;
use crate::engine::{Observer, SolveError};
use crate::formats::GivenIds;
use crate::growth::{Changes, Growth};
use crate::network::Instance;
use crate::pipeline::{Solution, solve_from};
use crate::plan::{Plan, file};
use crate::signals::{self, Response};
use crate::strategy::Task;
use crate::wavelengths_needed::{WavelengthsNeeded, without_improvement};

/// Solve one network, and verify the plan
#[derive(clap::Args)]
#[command(after_help = "Exits with 0 for a plan, 1 where there is none, and 2 for bad input.

Examples:
  stg2-lab solve network.json --out network.plan
  stg2-lab solve links.csv --demands demands.csv --variant ch-plus --improve 60 --threads 4
  stg2-lab solve links.csv --demands next-year.csv --from network.plan --out next-year.plan
  stg2-lab solve network.gml --generate-demands gravity --reach 900 --set beta=128 --json")]
pub struct Arguments {
    /// A named choice of strategies; `stg2-lab list` shows them [default: ch, or ch-plus with --improve or --moves]
    #[arg(long)]
    variant: Option<String>,
    /// Keep the lightpaths, working routes and backup routes of this plan, and plan only what they do not cover
    #[arg(long, value_name = "PLAN")]
    from: Option<PathBuf>,
    /// Refuse an instance in which failures that a demand must survive can cut it off
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    delivery: Delivery,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { variant, from, strict, mut choices, delivery, source } = arguments;
    let variant = variant.as_deref().unwrap_or(choices.default_variant(Task::Solve));
    let registry = choices.registry()?;
    let mut settings = choices.settings(&registry, variant, Task::Solve)?;
    if strict {
        registry.set(&mut settings, "strict", true).map_err(Failure::usage)?;
    }
    let (given, ids) = source.load_with_ids()?;
    let mut inputs = source.files();
    inputs.extend(choices.plugins.iter().chain(&from).map(PathBuf::as_path));
    let open = |path| Output::open(Some(path), &inputs).map(|output| (output, path));
    let output = delivery.out.as_deref().map(open).transpose()?;
    let earlier = from
        .as_deref()
        .map(|path| file::read(path).map(|plan| (path, plan)))
        .transpose()
        .map_err(Failure::usage)?;
    let growth = earlier.as_ref().map(|(path, plan)| grow(given.clone(), ids, plan, path)).transpose()?;
    let (instance, precedent) =
        growth.as_ref().map_or((&given, None), |growth| (&growth.instance, Some(&growth.precedent)));

    let outcome = solve_from(instance, precedent, &settings, &registry, &Progress::start());
    if let Err(error @ SolveError::OutOfWavelengths(_)) = &outcome {
        let settings = without_improvement(&settings);
        let run = |instance: &Instance| solve_from(instance, precedent, &settings, &registry, &UntilSignal);
        return Err(advise(error, instance, run));
    }
    let solution = outcome?;
    let changes = growth.as_ref().map(|growth| Changes::new(growth, &solution.plan));
    let appendix =
        changes.map(|changes| Appendix { text: changes.to_string(), json: ("changes", changes.json()) });
    delivery.deliver(solution, variant, &choices, output, appendix)
}

/// Gives `instance` what the plan from `path` has built, and prints the warnings on that.
fn grow<'a>(
    instance: Instance,
    ids: GivenIds,
    earlier: &'a Plan,
    path: &Path,
) -> Result<Growth<'a>, Failure> {
    let growth = Growth::new(instance, ids, earlier)
        .map_err(|error| Failure::usage(format_args!("cannot start from {}: {error}", path.display())))?;
    tell_warnings(&growth.warnings);
    Ok(growth)
}

/// Prints the `error` that the wavelengths ran out, and then with how many `run` succeeds.
fn advise(
    error: &SolveError,
    instance: &Instance,
    run: impl Fn(&Instance) -> Result<Solution, SolveError>,
) -> Failure {
    signals::respond(Response::StopSoon);
    tell(format_args!("error: {error}\nRunning again with more wavelengths; Ctrl-C stops that."));
    tell(WavelengthsNeeded::find(instance, run));
    Failure::negative("")
}

/// Shows nothing, and stops a run at a signal.
struct UntilSignal;

impl Observer for UntilSignal {
    fn interrupted(&self) -> bool {
        signals::is_stop_asked()
    }
}
