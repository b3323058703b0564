//! Solving, improving and bounding.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Instant;

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use stg2_lab::internals::binding::{
    Choices, figures, on_threads, parse_flags, require_demands, strong_bound_until,
};
use stg2_lab::internals::{Summary, node_bound};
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

    fn solve(&self, py: Python<'_>, instance: &Instance) -> PyResult<Outcome> {
        let instance = with_demands(instance)?;
        self.deliver(py, move |settings, registry, stop| stg2_lab::solve(&instance, settings, registry, stop))
    }

    fn improve(&self, py: Python<'_>, plan: &Plan) -> PyResult<Outcome> {
        let plan = Arc::clone(&plan.plan);
        self.deliver(py, move |settings, registry, stop| {
            stg2_lab::improve(Arc::unwrap_or_clone(plan), settings, registry, stop)
        })
    }
}

impl Solver {
    /// Makes a solution, and verifies it.
    fn deliver(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&Settings, &Registry, &Stop) -> Result<Solution, SolveError> + Send + 'static,
    ) -> PyResult<Outcome> {
        let Self { variant, registry, settings, .. } = self.clone();
        let ((plan, figures, notes), interruption) = work::run_and_keep(py, move |stop: &Stop| {
            let solution = make(&settings, &registry, stop)?;
            stop.wait_for_result();
            let start = Instant::now();
            let verdict = on_threads(&settings, || stg2_lab::verify(&solution.plan))?;
            let verdict = verdict.map_err(|violations| Error::from(&violations))?;
            let verify_seconds = start.elapsed().as_secs_f64();
            let summary = Summary::new(&solution.plan, node_bound(&solution.plan.instance));
            let figures = figures(&solution, &variant, &summary, verify_seconds).to_string();
            let notes = [solution.statistics.notes, summary.warnings()].concat();
            Ok((Plan::verified(solution.plan, verdict), figures, notes))
        })?;
        Ok((plan, figures, notes, interruption.map(|exception| exception.into_value(py))))
    }
}

#[pyfunction]
pub fn bound(py: Python<'_>, instance: &Instance, effort: u32) -> PyResult<u64> {
    let instance = with_demands(instance)?;
    work::run(py, move |stop: &Stop| {
        Ok(strong_bound_until(&instance, effort, &|| stop.interrupted()).lower_bound)
    })
}

fn with_demands(Instance(instance): &Instance) -> Result<Arc<stg2_lab::Instance>, Error> {
    require_demands(instance, &instance.name)?;
    Ok(Arc::clone(instance))
}
