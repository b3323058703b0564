//! Solving, improving and bounding.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Instant;

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use stg2_lab::internals::binding::{
    Changes, Choices, Growth, figures, on_threads, parse_flags, require_demands, solve_from,
    strong_bound_until, without_improvement,
};
use stg2_lab::internals::{Summary, WavelengthsNeeded, node_bound};
use stg2_lab::{Observer, Registry, Settings, Solution, SolveError, Task};

use crate::errors::Error;
use crate::instance::Instance;
use crate::plan::Plan;
use crate::work::{self, Stop};

/// A variant with the user's settings and plugins. It is made first, so that its warnings come before the work.
#[derive(Clone)]
#[pyclass(frozen, module = "stg2_lab._native")]
pub struct Solver {
    variant: String,
    registry: Registry,
    settings: Settings,
    #[pyo3(get)]
    warnings: Vec<String>,
}

/// A verified plan, what `--json` prints of it, the notes on it, and the exception that ended improvement early.
type Outcome = (Plan, String, Vec<String>, Option<Py<PyBaseException>>);

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python<'_>, variant: Option<String>, flags: Vec<OsString>, has_plan: bool) -> PyResult<Self> {
        work::run(py, move |_: &Stop| {
            let task = if has_plan { Task::Improve } else { Task::Solve };
            let mut choices: Choices = parse_flags(&flags)?;
            let variant = variant.unwrap_or_else(|| choices.default_variant(task).into());
            let registry = choices.registry()?;
            let (settings, warnings) = choices.settings_and_warnings(&registry, &variant, task)?;
            Ok(Self { variant, registry, settings, warnings })
        })
    }

    fn solve(&self, py: Python<'_>, instance: &Instance, earlier: Option<&Plan>) -> PyResult<Outcome> {
        let (ids, instance) = (instance.1, with_demands(instance)?);
        let earlier = earlier.map(|earlier| Arc::clone(&earlier.plan));
        self.deliver(py, move |settings, registry, stop| {
            let Some(earlier) = earlier else {
                let run = |instance: &_, settings: &_| stg2_lab::solve(instance, settings, registry, stop);
                return Ok((solve_or_advise(&instance, settings, run)?, None));
            };
            let growth = Growth::new(Arc::unwrap_or_clone(instance), ids, &earlier)
                .map_err(|error| Error::Input(format!("cannot start from that plan: {error}")))?;
            let run = |instance: &_, settings: &_| {
                solve_from(instance, Some(&growth.precedent), settings, registry, stop)
            };
            let mut solution = solve_or_advise(&growth.instance, settings, run)?;
            let changes = Changes::new(&growth, &solution.plan);
            solution.statistics.notes.extend(growth.warnings);
            Ok((solution, Some(changes)))
        })
    }

    fn improve(&self, py: Python<'_>, plan: &Plan) -> PyResult<Outcome> {
        let plan = Arc::clone(&plan.plan);
        self.deliver(py, move |settings, registry, stop| {
            Ok((stg2_lab::improve(Arc::unwrap_or_clone(plan), settings, registry, stop)?, None))
        })
    }
}

impl Solver {
    /// Makes a solution, with its changes against an earlier plan if it has one, and verifies it.
    fn deliver(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&Settings, &Registry, &Stop) -> Result<(Solution, Option<Changes>), Error>
        + Send
        + 'static,
    ) -> PyResult<Outcome> {
        let Self { variant, registry, settings, .. } = self.clone();
        let ((plan, figures, notes), interruption) = work::run_and_keep(py, move |stop: &Stop| {
            let (solution, changes) = make(&settings, &registry, stop)?;
            stop.wait_for_result();
            let start = Instant::now();
            let verdict = on_threads(&settings, || stg2_lab::verify(&solution.plan))?;
            let verdict = verdict.map_err(|violations| Error::from(&violations))?;
            let verify_seconds = start.elapsed().as_secs_f64();
            let summary = Summary::new(&solution.plan, node_bound(&solution.plan.instance));
            let mut figures = figures(&solution, &variant, &summary, verify_seconds);
            if let Some(changes) = changes {
                figures["changes"] = changes.json();
            }
            let notes = [solution.statistics.notes, summary.warnings()].concat();
            Ok((Plan::verified(solution.plan, verdict), figures.to_string(), notes))
        })?;
        Ok((plan, figures, notes, interruption.map(|exception| exception.into_value(py))))
    }
}

/// The solution of `run`. Where the wavelengths run out, the error says with how many it succeeds.
fn solve_or_advise(
    instance: &stg2_lab::Instance,
    settings: &Settings,
    run: impl Fn(&stg2_lab::Instance, &Settings) -> Result<Solution, SolveError>,
) -> Result<Solution, Error> {
    run(instance, settings).map_err(|error| {
        let SolveError::OutOfWavelengths(_) = error else { return error.into() };
        let settings = without_improvement(settings);
        let advice = WavelengthsNeeded::find(instance, |instance| run(instance, &settings));
        Error::NoPlan(format!("{error}\n{advice}"))
    })
}

#[pyfunction]
pub fn bound(py: Python<'_>, instance: &Instance, effort: u32) -> PyResult<u64> {
    let instance = with_demands(instance)?;
    work::run(py, move |stop: &Stop| {
        Ok(strong_bound_until(&instance, effort, &|| stop.interrupted()).lower_bound)
    })
}

fn with_demands(Instance(instance, _): &Instance) -> Result<Arc<stg2_lab::Instance>, Error> {
    require_demands(instance, &instance.name)?;
    Ok(Arc::clone(instance))
}
