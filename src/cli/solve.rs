//! `stg2-lab solve`.

use super::Failure;
use super::choices::Choices;
use super::delivery::Delivery;
use super::outcome::tell;
use super::output::Output;
use super::progress::Progress;
use super::source::Source;
use crate::engine::{Observer, SolveError};
use crate::network::Instance;
use crate::pipeline::{self, Solution};
use crate::signals::{self, Response};
use crate::strategy::Task;
use crate::wavelengths_needed::{WavelengthsNeeded, without_improvement};

/// Solve one network, and verify the plan
#[derive(clap::Args)]
#[command(after_help = "Exits with 0 for a plan, 1 where there is none, and 2 for bad input.

Examples:
  stg2-lab solve network.json --out network.plan
  stg2-lab solve links.csv --demands demands.csv --variant ch-plus --improve 60 --threads 4
  stg2-lab solve network.gml --generate-demands gravity --reach 900 --set beta=128 --json")]
pub struct Arguments {
    /// A named choice of strategies; `stg2-lab list` shows them [default: ch, or ch-plus with --improve or --moves]
    #[arg(long)]
    variant: Option<String>,
    /// Refuse an instance in which two failures can cut a demand off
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
    let Arguments { variant, strict, mut choices, delivery, source } = arguments;
    let variant = variant.as_deref().unwrap_or(choices.default_variant(Task::Solve));
    let registry = choices.registry()?;
    let mut settings = choices.settings(&registry, variant, Task::Solve)?;
    if strict {
        registry.set(&mut settings, "strict", true).map_err(Failure::usage)?;
    }
    let instance = source.load_with_demands()?;
    let mut inputs = source.files();
    inputs.extend(choices.plugins.iter().map(|plugin| plugin.as_path()));
    let open = |path| Output::open(Some(path), &inputs).map(|output| (output, path));
    let output = delivery.out.as_deref().map(open).transpose()?;
    let outcome = pipeline::solve(&instance, &settings, &registry, &Progress::start());
    if let Err(error @ SolveError::OutOfWavelengths(_)) = &outcome {
        let settings = without_improvement(&settings);
        let run = |instance: &Instance| pipeline::solve(instance, &settings, &registry, &UntilSignal);
        return Err(advise(error, &instance, run));
    }
    delivery.deliver(outcome?, variant, &choices, output, None)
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
