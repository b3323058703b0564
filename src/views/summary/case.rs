//! The example that a summary gives for a figure.

use std::fmt;

use serde::Serialize;

use crate::network::{DemandId, Failure, Instance, Metres};
use crate::text::printable;
use crate::views::itinerary::{failed_names, names};

/// A demand in a scenario, with the length of its route there.
#[derive(Serialize)]
pub struct NamedCase {
    demand: String,
    source: String,
    target: String,
    failed: Vec<String>,
    length_km: f64,
    #[serde(skip)]
    when: String,
}

impl NamedCase {
    pub fn new(instance: &Instance, demand: DemandId, failure: Failure, length: Metres) -> Self {
        let demand = &instance.demands[demand.index()];
        let [source, target] = names(instance, demand.terminals).map(str::to_owned);
        let failed = failed_names(instance, failure).into_iter().map(str::to_owned).collect();
        let when = failure.describe(instance);
        Self { demand: demand.name.clone(), source, target, failed, length_km: length.km(), when }
    }
}

impl fmt::Display for NamedCase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { demand, source, target, length_km, when, .. } = self;
        out.write_str(&printable(&format!("{demand} ({source} to {target}) runs {length_km:.1} km {when}")))
    }
}
