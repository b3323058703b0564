//! Where a writer of the library sends its bytes: to a file, or to a string for Python.

use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use stg2_lab::internals::binding::Output;

use crate::errors::Error;
use crate::work::{self, Stop};

pub trait Writer: FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static {}
impl<Closure: FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static> Writer for Closure {}

/// The file appears whole or not at all. A signal waits for that, so that no draft is left.
pub fn to_file(py: Python<'_>, path: PathBuf, write: impl Writer) -> PyResult<()> {
    work::run(py, move |stop: &Stop| {
        let output = Output::at(&path)?;
        stop.wait_for_result();
        Ok(output.fill(write)?)
    })
}

pub fn to_text(py: Python<'_>, write: impl Writer) -> PyResult<String> {
    work::run(py, |_: &Stop| {
        let mut bytes = Vec::new();
        let text = write(&mut bytes).and_then(|()| String::from_utf8(bytes).map_err(io::Error::other));
        text.map_err(|error| Error::Other(error.to_string()))
    })
}

#[pyfunction]
pub fn write_text(py: Python<'_>, path: PathBuf, text: String) -> PyResult<()> {
    to_file(py, path, move |out: &mut dyn Write| out.write_all(text.as_bytes()))
}
