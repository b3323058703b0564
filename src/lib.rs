//! Survivable traffic grooming under double-link failures.

#[doc(hidden)]
pub mod atomic_file;
#[doc(hidden)]
pub mod bounds;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod improve;
#[doc(hidden)]
pub mod lab;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod plugin;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod solver;
#[doc(hidden)]
pub mod strategy;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod verify;
#[doc(hidden)]
pub mod views;
