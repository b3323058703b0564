//! Plugins, from their source to their runs. Each is a real library, built by cargo or the C compiler.

mod bad_answers;
mod bad_libraries;
mod building;
mod check;
mod declarations;
mod events;
mod examples;
mod interface;
mod moves;
mod support;
