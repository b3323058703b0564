//! `stg2_lab._native`, the private half of the Python package.
//!
//! Keywords arrive as the command's flags, and records leave as JSON. Notes and warnings are returned, so that the
//! Python half can raise them at the caller's line.
#![cfg(feature = "extension")]

mod errors;
mod instance;
mod plan;
mod solving;
mod work;
mod writing;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use stg2_lab::internals::binding::ConfigFile;

    use crate::errors::Error;
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::plan::Plan;
    #[pymodule_export]
    use crate::solving::{Solver, bound};
    #[pymodule_export]
    use crate::writing::write_text;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Where `stg2-lab run` puts the results of `config`, unless it is told otherwise.
    #[pyfunction]
    fn results_folder(config: PathBuf) -> PyResult<PathBuf> {
        Ok(ConfigFile::read(&config).map_err(Error::input)?.results_folder())
    }
}
