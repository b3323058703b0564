//! The research harness: a config becomes a grid of runs, each made by a process of its own and kept in a store.

mod changes;
mod columns;
mod config;
mod error;
mod excerpt;
mod execute;
mod files;
mod grid;
mod init;
mod load;
mod local;
mod merge;
mod outside;
mod process;
mod progress;
mod provenance;
mod results;
mod run_record;
mod selection;
pub mod slurm;
mod status;
mod store;
mod timing;
mod tune;

pub use config::{Averages, ConfigFile, Executor, Margins, ReportOptions, schema};
pub use error::LabError;
pub use excerpt::ExcerptFlags;
pub use execute::Execution;
pub use grid::Experiment;
pub use init::{Placed, init};
pub use merge::merge;
pub use process::serve;
pub use results::{Excerpt, InstanceFacts, Results, Run, Sampling, Unit, mismatch};
pub use run_record::{Machine, Provenance, RunRecord, Status, Timing};
pub use selection::Selection;
pub use status::Overview;
pub use store::Store;
use tune::Values;
pub use tune::{Halt, Tried, TunedParameter, Tuner, Tuning};

/// Takes a line for the user: a note, a warning or progress.
pub type Notify<'a> = &'a (dyn Fn(&str) + Sync);
