//! Lower bounds and the exact model.

mod commands;
mod examples;
mod known_values;
mod model;
mod validity;
