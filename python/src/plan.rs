//! A plan, which is verified once, before the first view of it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufReader, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use serde_json::json;
use stg2_lab::internals::binding::parse_flags;
use stg2_lab::internals::listing::{self, ListingError};
use stg2_lab::internals::{Availability, Map, RateOptions, RouteReport, Shown, export, lookup, node_bound};
use stg2_lab::{Verdict, Violations};

use crate::errors::Error;
use crate::instance::Instance;
use crate::work::{self, Stop};
use crate::writing;

#[derive(Clone)]
#[pyclass(frozen, module = "stg2_lab._native")]
pub struct Plan {
    pub plan: Arc<stg2_lab::Plan>,
    verdict: Arc<OnceLock<Result<Verdict, Violations>>>,
}

impl Plan {
    pub fn unverified(plan: stg2_lab::Plan) -> Self {
        Self { plan: plan.into(), verdict: Arc::default() }
    }

    pub fn verified(plan: stg2_lab::Plan, verdict: Verdict) -> Self {
        Self { plan: plan.into(), verdict: Arc::new(Ok(verdict).into()) }
    }

    fn verdict(&self) -> &Result<Verdict, Violations> {
        self.verdict.get_or_init(|| stg2_lab::verify(&self.plan))
    }

    /// What `look` makes of the plan, if that is valid.
    fn view<T: Send + 'static>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&Shown) -> T + Send + 'static,
    ) -> PyResult<T> {
        let this = self.clone();
        work::run(py, move |_: &Stop| {
            let verdict = this.verdict().as_ref()?;
            Ok(look(&Shown::verified(&this.plan, node_bound(&this.plan.instance), verdict)))
        })
    }
}

#[pymethods]
impl Plan {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        work::run(py, move |_: &Stop| stg2_lab::read_plan(&path).map(Self::unverified).map_err(Error::input))
    }

    #[staticmethod]
    fn read_listing(py: Python<'_>, path: PathBuf, instance: &Instance) -> PyResult<Self> {
        let instance = Arc::clone(&instance.0);
        work::run(py, move |_: &Stop| {
            let input = File::open(&path).map(BufReader::new).map_err(ListingError::from);
            let plan = input.and_then(|mut input| listing::read(Arc::unwrap_or_clone(instance), &mut input));
            plan.map(Self::unverified).map_err(|error| match error {
                ListingError::Unreadable(_) => Error::Input(format!("{}: {error}", path.display())),
                ListingError::Malformed { .. } => {
                    Error::InvalidPlan(format!("invalid: {}, {error}", path.display()))
                }
            })
        })
    }

    fn instance(&self) -> Instance {
        self.plan.instance.clone().into()
    }

    fn settings(&self) -> String {
        json!(self.plan.settings).to_string()
    }

    /// The name of the instance, and the number of lightpaths if the plan is known to be valid.
    fn headline(&self) -> (&str, Option<usize>) {
        let verdict = self.verdict.get().and_then(|verdict| verdict.as_ref().ok());
        (&self.plan.instance.name, verdict.map(|verdict| verdict.lightpaths))
    }

    fn violations(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let this = self.clone();
        work::run(py, move |_: &Stop| {
            let violations = this.verdict().as_ref().err().into_iter().flat_map(Violations::iter);
            Ok(violations.map(ToString::to_string).collect())
        })
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |shown| json!(shown.summary()).to_string())
    }

    fn equipment(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |shown| export::equipment(shown).to_string())
    }

    /// Scripts ask for thousands of routes, and each takes less time than starting a thread.
    fn route(&self, py: Python<'_>, demand: Option<&str>, fail: Vec<String>) -> PyResult<String> {
        if !matches!(self.verdict.get(), Some(Ok(_))) {
            self.view(py, |_| ())?;
        }
        let plan = &*self.plan;
        py.detach(|| {
            let failure = lookup::failure(&plan.instance, &fail).map_err(Error::input)?;
            let demands = demand.map(|name| lookup::demands(&plan.instance, name));
            let demands = demands.transpose().map_err(Error::input)?;
            Ok(json!(RouteReport::new(plan, failure, demands.as_deref())).to_string())
        })
    }

    /// The figures, and the notes on the rates.
    fn availability(
        &self,
        py: Python<'_>,
        flags: Vec<OsString>,
        top: usize,
    ) -> PyResult<(String, Vec<String>)> {
        let this = self.clone();
        work::run(py, move |_: &Stop| {
            let options: RateOptions = parse_flags(&flags)?;
            let (rates, notes) = options.rates(&this.plan.instance).map_err(Error::input)?;
            let availability = Availability::new(&this.plan, this.verdict().as_ref()?, &rates, top);
            Ok((json!(availability).to_string(), notes))
        })
    }

    /// The drawing, and the notes on it.
    fn svg(&self, py: Python<'_>) -> PyResult<(String, Vec<String>)> {
        self.view(py, |shown| {
            let map = Map::new(shown);
            (map.svg(), map.notes().to_vec())
        })
    }

    /// The web page with at most `route_bytes` of routes, and the notes on it.
    fn html(&self, py: Python<'_>, route_bytes: usize) -> PyResult<(String, Vec<String>)> {
        self.view(py, move |shown| {
            let map = Map::new(shown);
            let (page, left_out) = map.html(route_bytes);
            (page, map.notes().iter().cloned().chain(left_out).collect())
        })
    }

    fn listing(&self, py: Python<'_>) -> PyResult<String> {
        let plan = Arc::clone(&self.plan);
        writing::to_text(py, move |out: &mut dyn Write| listing::write(&plan, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let plan = Arc::clone(&self.plan);
        writing::to_file(py, path, move |out: &mut dyn Write| stg2_lab::write_plan(&plan, out))
    }
}
