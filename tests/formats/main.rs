//! The readers of network files, the generator, and their commands.

mod commands;
mod details;
mod doubts;
mod fuzz;
mod generator;
mod graphs;
mod instances;
mod limits;
mod lists;
mod risks;
mod support;
mod tables;
mod tools;
mod traffic;
mod version_2;
mod workbooks;
