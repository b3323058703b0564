//! The heuristic, its strategies and the improvement, held against the verifier and against values worked out by hand.

mod commands;
mod cuts;
mod fast;
mod growth;
mod improvement;
mod known_values;
mod layout;
mod obedience;
mod pinned;
mod properties;
mod shortage;
mod shortcuts;
mod strategies;
mod support;
mod version_2;
