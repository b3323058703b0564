//! The research harness: a config becomes a grid of runs, each made by a process of its own and kept in a store.

mod results;

pub use results::{
    Averages, InstanceFacts, Machine, Provenance, ReportOptions, Results, Run, RunRecord, Status,
};
