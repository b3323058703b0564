//! Adjacent failures first. Two failed links at one node leave its traffic the fewest ways out, so the lightpaths that
//! such a scenario lights are needed whatever else is decided. Planning those scenarios first lets all others reuse
//! them. Within each class the paper's order holds: the most unplanned groups first.

#![forbid(unsafe_code)]

use std::cmp::Reverse;

use stg2_plugin::{Network, Ordering, Parameter, Pending, Setup, export};

struct Order {
    adjacent_last: bool,
}

impl Ordering for Order {
    const NAME: &str = "adjacent-first";
    const HELP: &str = "Scenarios whose failed links share a node come first";
    const PARAMETERS: &[Parameter] = &[Parameter::choice("place", &["first", "last"], "Where they go")];
    const KNOWS_EVENTS: bool = true;

    fn new(setup: &Setup) -> Self {
        Self { adjacent_last: setup.choice("place") == "last" }
    }

    fn arrange(&mut self, network: &Network, scenarios: &mut [Pending]) {
        let ends =
            |event: u32| network.links_down(event).flat_map(|link| network.links()[link as usize].ends);
        scenarios.sort_by_cached_key(|scenario| {
            let adjacent = ends(scenario.first).any(|end| ends(scenario.last).any(|other| other == end));
            (adjacent == self.adjacent_last, Reverse(scenario.unplanned))
        });
    }
}

export!(ordering: Order);

#[test]
fn neighbouring_links_come_before_a_busier_scenario() {
    let ring = stg2_plugin::testing::Ring::new(4);
    let (opposite, adjacent) =
        (Pending { first: 0, last: 2, unplanned: 9 }, Pending { first: 1, last: 2, unplanned: 1 });
    let mut scenarios = [opposite, adjacent];
    ring.make(Order::PARAMETERS, Order::new).arrange(ring.network(), &mut scenarios);
    assert_eq!(scenarios, [adjacent, opposite]);
}

#[test]
fn a_duct_is_adjacent_by_any_of_its_links() {
    let mut ring = stg2_plugin::testing::Ring::new(8);
    let duct = ring.add_risk(&[0, 4]);
    let (far, adjacent) =
        (Pending { first: 2, last: duct, unplanned: 9 }, Pending { first: 5, last: duct, unplanned: 1 });
    let mut scenarios = [far, adjacent];
    ring.make(Order::PARAMETERS, Order::new).arrange(ring.network(), &mut scenarios);
    assert_eq!(scenarios, [adjacent, far]);
}
