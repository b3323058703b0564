//! The readers of network files, the generator, and their commands.

mod commands;
mod fuzz;
mod generator;
mod graphs;
mod instances;
mod limits;
mod support;
mod tables;
mod traffic;
mod workbooks;
