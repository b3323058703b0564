//! How `solve` and `improve` end: the plan is verified, saved and summed up.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;

use super::Failure;
use super::choices::Choices;
use super::outcome::{print, tell, tell_notes, tell_warnings};
use super::output::Output;
use crate::bounds::{node_bound, strong_bound};
use crate::engine::SolveError;
use crate::pipeline::{Solution, on_threads};
use crate::plan::file;
use crate::signals;
use crate::verify::verify;
use crate::views::Summary;

#[derive(clap::Args)]
pub struct Delivery {
    /// Save the plan here
    #[arg(long, value_name = "PLAN")]
    pub out: Option<PathBuf>,
    /// Print one JSON object, not the summary
    #[arg(long)]
    json: bool,
    /// Do not verify the plan; the result is marked as unverified
    #[arg(long)]
    pub no_verify: bool,
    /// The lower bound for the gap: the node bound is instant, the strong one takes seconds
    #[arg(long, value_name = "KIND", default_value = "node")]
    bound: Bound,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Bound {
    Node,
    Strong,
}

/// A section that follows the summary.
pub struct Appendix {
    pub text: String,
    /// Its key and value in the JSON object.
    pub json: (&'static str, serde_json::Value),
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Instance(_) | SolveError::Settings(_) | SolveError::TooLarge(_) => Self::usage(error),
            SolveError::Interrupted => Self::interrupted(error),
            _ => Self::negative(error),
        }
    }
}

impl Delivery {
    /// Verifies the solution, writes it to the opened `output`, and prints the result.
    pub fn deliver(
        &self,
        solution: Solution,
        variant: &str,
        choices: &Choices,
        output: Option<(Output<'_>, &Path)>,
        appendix: Option<Appendix>,
    ) -> Result<(), Failure> {
        let Solution { plan, statistics } = &solution;
        let start = Instant::now();
        if !self.no_verify {
            on_threads(&plan.settings, || verify(plan))?
                .map_err(|violations| Failure::negative(format_args!("the plan is {violations}")))?;
        }
        let verify_seconds = start.elapsed().as_secs_f64();
        if signals::is_stop_asked() {
            tell("note: a signal ended the work early, and this is the best plan so far");
        }
        // Standard output holds the plan alone, or the summary would damage it.
        let is_piped = matches!(output, Some((Output::Standard, _)));
        let print = |result: String| {
            if is_piped {
                tell(result);
                return Ok(());
            }
            print(result)
        };
        let mut saved = Ok(());
        if let Some((output, path)) = output {
            saved = on_threads(&plan.settings, || {
                output.save_plan(|out: &mut dyn Write| file::write(plan, out))
            })?;
            saved.iter().for_each(|()| tell(format_args!("saved {}", path.display())));
        }
        let lower_bound = match self.bound {
            Bound::Node => node_bound(&plan.instance),
            Bound::Strong => strong_bound(&plan.instance, 1).lower_bound,
        };
        let summary = on_threads(&plan.settings, || match self.no_verify {
            true => Summary::without_stretch(plan, lower_bound),
            false => Summary::new(plan, lower_bound),
        })?;
        tell_notes(&statistics.notes);
        tell_warnings(summary.warnings());
        let (seconds, threads) = (statistics.seconds.total(), plan.settings.integer("threads"));
        let printed = if self.json {
            let mut figures = figures(&solution, variant, &summary, verify_seconds);
            figures["verified"] = (!self.no_verify).into();
            if let Some(Appendix { json: (key, value), .. }) = appendix {
                figures[key] = value;
            }
            print(figures.to_string())
        } else {
            let scenarios = plan.instance.scenario_count();
            let verdict = match self.no_verify {
                true => "The plan and its count are unverified".into(),
                false => format!("Verified in all {scenarios} scenarios"),
            };
            let threads = crate::text::count(threads as usize, "thread");
            let appendix =
                appendix.map(|appendix| format!("{}\n", appendix.text.trim_end())).unwrap_or_default();
            print(format!(
                "{summary}\n{appendix}{verdict}. Made by {variant}{} in {seconds:.2} s on {threads}.",
                choices.clause()
            ))
        };
        // The process is about to end, and freeing millions of routes one by one would only delay that.
        std::mem::forget(solution);
        saved.and(printed)
    }
}

/// What `--json` prints of a solution that was verified in `verify_seconds`.
pub fn figures(
    solution: &Solution,
    variant: &str,
    summary: &Summary,
    verify_seconds: f64,
) -> serde_json::Value {
    let Solution { plan, statistics } = solution;
    let mut figures = json!({
        "instance": plan.instance.name, "variant": variant,
        "threads": plan.settings.integer("threads"), "seed": plan.settings.integer("seed"),
        "lightpaths": plan.lightpaths.len(), "verified": true, "lower_bound": summary.lower_bound(),
        "constructed": statistics.constructed, "groups": plan.groups.len(), "decisions": statistics.decisions,
        "sifted": statistics.sifted, "searches": statistics.searches, "labels": statistics.labels,
        "retries": statistics.retries, "physical_labels": statistics.physical_labels,
        "rounds": statistics.rounds, "sweeps": statistics.sweeps,
        "seconds": statistics.seconds.total(), "level2_seconds": statistics.seconds.level2,
        "verify_seconds": verify_seconds, "phase_seconds": statistics.seconds, "rules": statistics.rules,
        "moves": statistics.moves, "summary": summary,
        "unserved_demands": summary.unserved_demands(),
    });
    for key in ["new_lightpaths", "working_stretch", "backup_stretch"] {
        if let Some(value) = figures["summary"].get(key).cloned() {
            figures[key] = value;
        }
    }
    figures
}
