//! The harness, tested through the real program.

mod benchmark;
mod conditions;
mod configs;
mod excerpts;
mod faults;
mod folders;
mod grids;
mod limits;
mod outputs;
mod outside;
mod resuming;
mod sampling;
mod shipping;
mod slurm;
mod support;
mod terminal;
mod timing;
mod tuning;
