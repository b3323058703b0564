//! Moves that did not pay. Their names and weights are still accepted, and they propose nothing.

use crate::strategy::Strategy;

pub const RETIRED: [&str; 2] = ["split", "ruin"];

pub fn retired() -> Vec<Strategy> {
    RETIRED
        .map(|name| {
            super::weighted(name, "Removed, since it saved nothing; it has no effect", [0.0; 2], |_| None)
        })
        .into()
}
