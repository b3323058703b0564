//! The harness, tested through the real program.

mod configs;
mod faults;
mod folders;
mod grids;
mod limits;
mod resuming;
mod shipping;
mod support;
mod terminal;
