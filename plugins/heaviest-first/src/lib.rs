//! A large group with a long way to go needs room on many lightpaths, and is the hardest to fit late. Its volume times the
//! links of its working route says how much it will need.

#![forbid(unsafe_code)]

use stg2_plugin::{GroupOrder, Network, Parameter, Setup, Unrouted, export};

struct Order {
    power: f64,
}

impl GroupOrder for Order {
    const NAME: &str = "heaviest-first";
    const HELP: &str = "By volume times the links of the working route";
    const PARAMETERS: &[Parameter] = &[Parameter::real(
        "power",
        1.0,
        [-4.0, 4.0],
        "The exponent of the links; with 0 it is the paper's order",
    )];
    const KNOWS_EVENTS: bool = true;

    fn new(setup: &Setup) -> Self {
        Self { power: setup.real("power") }
    }

    fn is_fixed(&self) -> bool {
        self.power == 0.0
    }

    fn rank(&mut self, _: &Network, groups: &[Unrouted], priorities: &mut [f64]) {
        for (priority, group) in priorities.iter_mut().zip(groups) {
            // In the working scenario no group has a route yet, and the volume decides.
            let links = f64::from(group.working_links.max(1));
            *priority = group.request.demand.volume as f64 * links.powf(self.power);
        }
    }
}

export!(group_order: Order);

#[test]
fn a_small_group_with_a_long_route_can_go_before_a_large_one() {
    let group = |volume, working_links| {
        let mut group = Unrouted { working_links, ..Unrouted::default() };
        group.request.demand.volume = volume;
        group
    };
    let (ring, mut priorities) = (stg2_plugin::testing::Ring::new(5), [0.0; 2]);
    Order { power: 1.0 }.rank(ring.network(), &[group(100, 1), group(40, 3)], &mut priorities);
    assert_eq!(priorities, [100.0, 120.0]);
}
