//! A route takes room on each of its lightpaths, however short that is. The paper charges only for the links beneath
//! them. This adds a cost for each lit lightpath, so that routes ride fewer and leave more room to others.

#![forbid(unsafe_code)]

use stg2_plugin::{ArcCost, ArcKind, Network, Parameter, Setup, export};

struct Costs {
    hop: f64,
}

impl ArcCost for Costs {
    const NAME: &str = "hop-cost";
    const HELP: &str = "The paper's costs, and more for each lit lightpath of a route";
    const PARAMETERS: &[Parameter] = &[Parameter::real("hop", 2.0, [0.0, 1000.0], "In link costs")];

    fn new(setup: &Setup) -> Self {
        Self { hop: setup.real("hop") }
    }

    fn cost(&mut self, _: &Network, arc: ArcKind, paper: f64) -> f64 {
        match arc {
            ArcKind::Logical(_) => paper + self.hop,
            _ => paper,
        }
    }
}

export!(arc_cost: Costs);

#[test]
fn only_lit_lightpaths_cost_more() {
    let (ring, mut costs) = (stg2_plugin::testing::Ring::new(5), Costs { hop: 0.5 });
    assert_eq!(costs.cost(ring.network(), ArcKind::Logical(&[0, 1]), 2.0), 2.5);
    assert_eq!(costs.cost(ring.network(), ArcKind::Physical { link: 0, used: 3 }, 1.25), 1.25);
}
