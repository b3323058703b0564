//! A run is a process of its own: the worker makes it, and its parent holds it to its limits.

mod child;
mod launch;
mod monitor;
mod output;
mod outside;
mod protocol;
mod repeat_command;
mod supervise;
mod tree;
mod worker;

pub(super) use child::program;
pub(super) use protocol::Progress;
pub(super) use supervise::{describe, make_run};
pub use worker::serve;
