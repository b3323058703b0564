//! What the program and the tests need beyond the public interface. None of it is a promise.

pub use crate::availability::{Availability, Rate, RateOptions, RatesError};
pub use crate::bounds::{Model, node_bound, strong_bound};
pub use crate::cli::main;
pub use crate::formats::instance_json;
pub use crate::lab::{
    Averages, InstanceFacts, ReportOptions, Results, Run, RunRecord, Sampling, Status, Unit,
};
pub use crate::network::Cuts;
pub use crate::network::exposure::{Exposures, first_exposed};
pub use crate::plan::file::PlanFile;
pub use crate::plan::{Move, Row, listing};
pub use crate::plugin::{Role, abi, load_as, locate, registry_with, scaffold, shipped_files};
pub use crate::views::map::Map;
pub use crate::views::{RouteReport, Shown, Summary, export, lookup};
pub use crate::wavelengths_needed::WavelengthsNeeded;

/// Reports of results that no grid made.
pub mod report {
    pub use crate::report::{ReportError, check_folder, compare, summary, widest_interval, write};
}

/// The parts of the engine that the benchmarks time.
pub mod engine {
    pub use crate::construct::paper::Construction;
    pub use crate::engine::{Groups, Problem, Query};
}

/// What the Python package shares with the command line.
pub mod binding {
    pub use crate::bounds::strong_bound_until;
    pub use crate::cli::{Choices, Failure, Output, figures, parse_flags, require_demands};
    pub use crate::formats::GivenIds;
    pub use crate::formats::inspection::BeyondReach;
    pub use crate::growth::{Changes, Growth};
    pub use crate::lab::ConfigFile;
    pub use crate::pipeline::{on_threads, solve_from};
    pub use crate::wavelengths_needed::without_improvement;
}
