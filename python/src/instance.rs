//! An instance: read, generated or written.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use stg2_lab::internals::binding::{BeyondReach, GivenIds, parse_flags};
use stg2_lab::internals::instance_json;

use crate::errors::Error;
use crate::work::{self, Stop};
use crate::writing::{self, Writer};

#[pyclass(frozen, module = "stg2_lab._native")]
pub struct Instance(pub Arc<stg2_lab::Instance>, pub GivenIds);

impl From<stg2_lab::Instance> for Instance {
    fn from(instance: stg2_lab::Instance) -> Self {
        Self(instance.into(), GivenIds::ALL)
    }
}

#[pymethods]
impl Instance {
    /// The instance in a file of any format, under the file's name or `name`, and the notes on it.
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        flags: Vec<OsString>,
        name: Option<String>,
    ) -> PyResult<(Self, Vec<String>)> {
        work::run(py, move |_: &Stop| {
            let mut loaded = stg2_lab::load(&path, &parse_flags(&flags)?).map_err(Error::input)?;
            loaded.instance.name = name.unwrap_or(loaded.instance.name);
            Ok((Self(loaded.instance.into(), loaded.ids), loaded.notes))
        })
    }

    #[staticmethod]
    fn generate(py: Python<'_>, flags: Vec<OsString>) -> PyResult<Self> {
        work::run(py, move |_: &Stop| {
            Ok(stg2_lab::generate(&parse_flags(&flags)?).map_err(Error::input)?.into())
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        work::run(py, move |_: &Stop| Ok(instance_json::read(text.as_bytes()).map_err(Error::input)?.into()))
    }

    /// The warning on links that are longer than the reach, if there are any.
    fn beyond_reach(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let instance = Arc::clone(&self.0);
        work::run(py, move |_: &Stop| Ok(BeyondReach::of(&instance).warning()))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        writing::to_text(py, self.writer())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        writing::to_file(py, path, self.writer())
    }
}

impl Instance {
    fn writer(&self) -> impl Writer {
        let instance = Arc::clone(&self.0);
        move |out: &mut dyn Write| instance_json::write(&instance, out)
    }
}
