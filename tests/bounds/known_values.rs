//! Bounds on networks where they can be worked out on paper.

use stg2_lab::internals::{node_bound, strong_bound};
use stg2_lab::{LightpathId, Mbps, Metres};

use crate::examples::{complete, duct, install, network};

#[test]
fn a_terminal_needs_a_lightpath_for_each_failure_that_it_survives_and_one_more() {
    for (links, lightpaths) in [(1, 1), (2, 2), (3, 3), (6, 3)] {
        assert_eq!(node_bound(&network(100, &vec![(0, 1, 50); links], &[(0, 1, 1)])), lightpaths);
    }
}

#[test]
fn more_links_share_the_spare_lightpaths() {
    for (links, lightpaths) in [(3, 12), (4, 8), (6, 6)] {
        assert_eq!(node_bound(&network(100, &vec![(0, 1, 50); links], &[(0, 1, 100); 4])), lightpaths);
    }
}

#[test]
fn demands_are_not_split_to_fill_wavelengths() {
    assert_eq!(node_bound(&network(100, &[(0, 1, 50)], &[(0, 1, 51); 4])), 4);
    assert_eq!(node_bound(&network(100, &[(0, 1, 50)], &[(0, 1, 50); 4])), 2);
    assert_eq!(node_bound(&network(100, &[(0, 1, 50)], &[(0, 1, 34); 5])), 3);
}

#[test]
fn the_reach_forces_stops_even_where_the_distance_alone_would_allow_fewer() {
    let chain = [(0, 1, 60), (1, 2, 60), (2, 3, 60), (3, 4, 0)];
    for (reach, lightpaths) in [(100, 3), (120, 2), (179, 2), (180, 1)] {
        assert_eq!(node_bound(&network(reach, &chain, &[(0, 4, 100)])), lightpaths);
    }
}

#[test]
fn a_longer_way_with_fewer_stops_is_found() {
    // The short way takes three lightpaths and the long one two; with two ends spare at each terminal, that makes 3.
    let ways = [(0, 1, 51), (1, 2, 51), (2, 3, 51), (0, 4, 100), (4, 3, 100)];
    assert_eq!(node_bound(&network(100, &ways, &[(0, 3, 100)])), 3);
}

#[test]
fn links_beyond_the_reach_protect_nothing_and_parted_demands_need_nothing() {
    let links = [(0, 1, 50), (0, 1, 500), (0, 1, 500), (1, 2, 500)];
    assert_eq!(strong_bound(&network(100, &links, &[(0, 1, 10), (0, 2, 100)]), 1).lower_bound, 1);
    assert_eq!(strong_bound(&network(100, &links, &[(0, 2, 100)]), 1).lower_bound, 0);
    assert_eq!(strong_bound(&network(100, &[], &[]), 1).lower_bound, 0);
}

#[test]
fn cuts_find_the_spare_lightpaths_between_the_terminals() {
    let chain = [&[(0, 1, 100); 4][..], &[(1, 2, 100); 3], &[(2, 3, 100); 4]].concat();
    let instance = network(100, &chain, &[(0, 3, 100)]);
    let bound = strong_bound(&instance, 1);
    assert_eq!((bound.node_bound, bound.lower_bound), (5, 9));
    assert_eq!(strong_bound(&instance, 0).lower_bound, 5);
}

#[test]
fn a_bound_that_is_met_exactly_is_not_rounded_past_when_paths_are_too_many_to_list() {
    assert_eq!(strong_bound(&network(1000, &complete(9), &[(0, 1, 100); 6]), 1).lower_bound, 8);
}

#[test]
fn the_largest_and_smallest_units_give_the_same_bound() {
    for (length, volume) in [(Metres::MAX, Mbps(1_000_000_000)), (Metres(0), Mbps(1))] {
        let mut instance = network(0, &[(0, 1, 0); 3], &[(0, 1, 1); 2]);
        (instance.reach, instance.capacity) = (length, volume);
        instance.links.iter_mut().for_each(|link| link.length = length);
        instance.demands.iter_mut().for_each(|demand| demand.volume = volume);
        assert_eq!(strong_bound(&instance, 1).lower_bound, 6);
    }
}

#[test]
fn a_demand_needs_spare_lightpaths_only_for_the_events_of_its_class() {
    for (classes, lightpaths) in [([0, 0], 2), ([1, 1], 3), ([2, 2], 6), ([0, 2], 4)] {
        let mut instance = network(100, &[(0, 1, 50); 3], &[(0, 1, 100); 2]);
        instance.demands.iter_mut().zip(classes).for_each(|(demand, class)| demand.survive = class);
        assert_eq!(strong_bound(&instance, 1).lower_bound, lightpaths, "{classes:?}");
    }
}

#[test]
fn links_in_a_duct_count_as_one_unless_it_fails_alone_or_cuts_the_demands_off() {
    for (links, alone, lightpaths) in [(&[0, 1][..], false, 6), (&[0, 1], true, 4), (&[0, 1, 2, 3], false, 4)]
    {
        let mut instance = network(100, &[(0, 1, 50); 4], &[(0, 1, 100); 2]);
        instance.risks.push(duct(links, alone));
        assert_eq!((node_bound(&instance), strong_bound(&instance, 1).lower_bound), (lightpaths, lightpaths));
    }
}

#[test]
fn installed_lightpaths_count_and_those_that_fail_together_spare_no_others() {
    let mut instance = network(100, &[(0, 1, 50), (0, 1, 50), (0, 1, 50), (2, 3, 50)], &[]);
    [0, 0, 0, 0, 3].iter().for_each(|&link| install(&mut instance, &[link]));
    assert_eq!(strong_bound(&instance, 1).lower_bound, 5);
    instance.demands = network(100, &[], &[(0, 1, 10)]).demands;
    assert_eq!(node_bound(&instance), 7);
}

#[test]
fn the_cut_bound_adds_what_must_be_lit_to_what_is_installed_elsewhere() {
    let chain = [&[(0, 1, 100); 4][..], &[(1, 2, 100); 3], &[(2, 3, 100); 4], &[(1, 4, 100)]].concat();
    let mut instance = network(100, &chain, &[(0, 3, 100)]);
    (0..2).for_each(|_| install(&mut instance, &[11]));
    assert_eq!(strong_bound(&instance, 1).lower_bound, 9 + 2);
}

#[test]
fn a_pinned_route_fills_the_ends_where_it_changes_lightpath() {
    let mut instance = network(100, &[(0, 1, 50), (1, 2, 50)], &[(0, 2, 100), (0, 1, 100), (1, 2, 100)]);
    (0..2).for_each(|link| install(&mut instance, &[link]));
    assert_eq!(node_bound(&instance), 3);
    instance.demands[0].working = Some(vec![LightpathId(0), LightpathId(1)]);
    assert_eq!(node_bound(&instance), 4);
}
