//! The records of the benchmark, from `best-known.csv`.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

const TABLE: &str = include_str!("../../experiments/benchmark/best-known.csv");

/// The optimum of an instance lies between these two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BestKnown {
    /// The fewest of any verified plan.
    pub lightpaths: u64,
    pub lower_bound: u64,
}

#[derive(Deserialize)]
struct Row {
    instance: String,
    lightpaths: u64,
    lower_bound: u64,
}

pub(super) fn of(name: &str) -> Option<BestKnown> {
    static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
        let rows = csv::Reader::from_reader(TABLE.as_bytes()).into_deserialize();
        rows.collect::<Result<_, _>>().expect("best-known.csv is compiled in, and a test reads it")
    });
    let row = ROWS.iter().find(|row| row.instance == name)?;
    Some(BestKnown { lightpaths: row.lightpaths, lower_bound: row.lower_bound })
}

impl BestKnown {
    /// By how much a plan is worse than the best, as a share of the best. It is below 0 for a new record.
    pub fn excess(self, lightpaths: f64) -> f64 {
        lightpaths / self.lightpaths as f64 - 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::super::definitions;
    use crate::bounds::node_bound;

    #[test]
    fn every_instance_has_a_plan_above_its_bound_and_that_is_no_less_than_the_node_bound() {
        for definition in definitions() {
            let best = definition.best_known().expect(&definition.name);
            assert!(best.lower_bound <= best.lightpaths, "{}", definition.name);
            if definition.topology.is_none() && definition.is_in("small") {
                assert!(node_bound(&definition.instance().unwrap()) <= best.lower_bound);
            }
        }
    }
}
