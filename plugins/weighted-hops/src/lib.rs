//! Weighted hops, as in weighted A*. With a weight of 1 this is the paper's bound, the fewest links to the target. A
//! larger weight draws the search straight to the target: it makes fewer labels, but overestimates and so may miss the
//! cheapest route.

#![forbid(unsafe_code)]

use std::collections::VecDeque;

use stg2_plugin::{Bound, COST_UNIT, Cost, Network, Parameter, Setup, export};

struct Estimator {
    hop: Cost,
}

impl Bound for Estimator {
    const NAME: &str = "weighted-hops";
    const HELP: &str = "The fewest links to the target, times a weight";
    const PARAMETERS: &[Parameter] =
        &[Parameter::real("weight", 1.0, [0.1, 100.0], "Above 1 it overestimates")];

    fn new(setup: &Setup) -> Self {
        Self { hop: (setup.real("weight") * f64::from(COST_UNIT)) as Cost }
    }

    fn estimate(&mut self, network: &Network, target: u32, costs: &mut [Cost]) {
        let mut frontier = VecDeque::from([target]);
        while let Some(node) = frontier.pop_front() {
            for next in network.neighbours(node) {
                if next.node != target && costs[next.node as usize] == 0 {
                    costs[next.node as usize] = costs[node as usize] + self.hop;
                    frontier.push_back(next.node);
                }
            }
        }
    }
}

export!(bound: Estimator);

#[test]
fn hops_are_counted_the_short_way_round() {
    let ring = stg2_plugin::testing::Ring::new(5);
    let mut costs = [0; 5];
    Estimator { hop: 10 }.estimate(ring.network(), 1, &mut costs);
    assert_eq!(costs, [10, 0, 10, 20, 20]);
}
