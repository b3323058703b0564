//! Reports, from results that are made up so that every figure can be worked out by hand.

mod compare;
mod folder;
mod grid;
mod paper;
mod plots;
mod simulation;
mod tables;
mod verdicts;
