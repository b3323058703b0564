use stg2_lab::internals::engine::{Construction, Groups, Problem};
use stg2_lab::*;

use crate::support::{attempt, network, solved};

const EVERY_VARIANT: [&str; 8] =
    ["ch", "ch threads=3", "ch-d", "ch-b", "ch-r", "ch-r-dp", "ch-fast", "ch-plus improve_moves=50"];

fn assert_optimum(instance: &Instance, optimum: usize) {
    for choice in EVERY_VARIANT {
        assert_eq!(solved(instance, choice).plan.lightpaths.len(), optimum, "{choice}");
    }
}

#[test]
fn three_parallel_fibres_need_all_the_traffic_on_each() {
    let fibres = [(0, 1, 10); 3];
    assert_optimum(&network(1, 100, &fibres, &[(0, 1, 60), (1, 0, 40)]), 3);
    assert_optimum(&network(2, 100, &fibres, &[(0, 1, 60), (1, 0, 60)]), 6);
}

#[test]
fn one_demand_on_four_meshed_nodes_needs_three_disjoint_lightpaths() {
    let links = [(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (1, 3, 1), (2, 3, 1)];
    assert_optimum(&network(4, 100, &links, &[(0, 1, 10)]), 3);
    // With a reach of one link, the two detours take two lightpaths each.
    for choice in ["ch", "ch-plus improve_moves=50"] {
        assert_eq!(solved(&network(4, 1, &links, &[(0, 1, 10)]), choice).plan.lightpaths.len(), 5);
    }
}

#[test]
fn a_ring_is_protected_against_one_failure_and_cut_by_two() {
    let ring = network(4, 100, &[(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 0, 1)], &[(0, 1, 10)]);
    assert_optimum(&ring, 2);
    let plan = solved(&ring, "ch").plan;
    let links =
        |scenario| plan.links_of(plan.route_of(GroupId(0), scenario)).map(|link| link.0).collect::<Vec<_>>();
    assert_eq!(links(Scenario::Double(LinkId(1), LinkId(2))), [0]);
    assert_eq!(links(Scenario::Single(LinkId(0))), [3, 2, 1]);
    assert_eq!(plan.route_of(GroupId(0), Scenario::Double(LinkId(2), LinkId(0))), RouteId::CUT_OFF);
    let refusal = attempt(&ring, &Registry::default(), "ch strict=true").unwrap_err();
    assert!(
        matches!(&refusal, SolveError::Exposed(why) if why.contains("d0") && why.contains("e0")),
        "{refusal}"
    );
}

#[test]
fn a_path_of_exactly_the_reach_is_one_lightpath_and_a_longer_link_is_none() {
    assert_optimum(&network(1, 100, &[(0, 1, 60), (1, 2, 40)], &[(0, 2, 10)]), 1);
    assert_optimum(&network(1, 99, &[(0, 1, 60), (1, 2, 40)], &[(0, 2, 10)]), 2);
    assert_optimum(&network(1, 59, &[(0, 1, 60), (1, 2, 40)], &[(0, 2, 10)]), 0);
}

#[test]
fn every_wavelength_is_used_and_one_more_demand_is_refused_by_name() {
    for wavelengths in [1, 63, 64, 65, 128, 129, 1024] {
        let filled =
            |demands: u32| network(wavelengths, 100, &[(0, 1, 1)], &vec![(0, 1, 100); demands as usize]);
        let used: Vec<u32> = solved(&filled(wavelengths), "ch")
            .plan
            .lightpaths
            .iter()
            .map(|lightpath| lightpath.wavelength)
            .collect();
        assert_eq!(used, (0..wavelengths).collect::<Vec<_>>());
        for choice in ["ch", "ch-plus improve_moves=1"] {
            let refusal =
                attempt(&filled(wavelengths + 1), &Registry::default(), choice).unwrap_err().to_string();
            assert!(
                refusal.contains(&format!("demand d{wavelengths} ")) && refusal.contains("each: e0."),
                "{refusal}"
            );
        }
    }
}

#[test]
fn a_working_route_that_rule_1_hides_is_found_on_a_retry() {
    // The cheapest way from 0 to 2 is the lightpath 0-1-2, but then the only way on to 3 meets node 1 again.
    let links = [(0, 1, 1), (1, 2, 1), (0, 4, 1), (4, 5, 1), (5, 2, 1), (2, 1, 1), (1, 3, 1)];
    let instance = network(1, 3, &links, &[(0, 2, 50), (2, 3, 45), (0, 3, 40)]);
    let registry = Registry::default();
    let problem = Problem::new(&instance, &registry.variant("ch").unwrap(), &registry).unwrap();
    let mut run = Construction::new(&problem, Groups::aggregate(&problem).unwrap(), &Silent).unwrap();
    run.plan_working().unwrap();
    let links: Vec<u32> = run.state.network.links_of(run.state.own(GroupId(2))).map(|link| link.0).collect();
    assert_eq!(links, [2, 3, 4, 5, 6]);
}

#[test]
fn a_search_that_reaches_its_limit_is_retried_and_counted() {
    let solution = solved(&crate::support::surrogate(20, 38, "uniform"), "ch dominance=none label_limit=100");
    assert!(solution.statistics.retries > 0);
}
