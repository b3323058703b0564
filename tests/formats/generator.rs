//! Generated networks and demands.

use std::collections::{BTreeMap, BTreeSet};

use stg2_lab::internals::instance_json;
use stg2_lab::options::{ClassMix, Family, Order, SiteFailures};
use stg2_lab::{Instance, Mbps, Metres, Recipe, generate};

fn sized(nodes: usize, links: usize, demands: usize) -> Recipe {
    Recipe { nodes, links: Some(links), demands: Some(demands), ..Recipe::default() }
}

fn sizes(instance: &Instance) -> (usize, usize, usize) {
    let distinct: BTreeSet<_> = instance.links.iter().map(|link| BTreeSet::from(link.ends)).collect();
    (instance.nodes.len(), distinct.len(), instance.demands.len())
}

/// Labels each node with the least node that it is joined to without the `failed` links.
fn components(instance: &Instance, failed: [usize; 2]) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..instance.nodes.len()).collect();
    for (_, link) in instance.links.iter().enumerate().filter(|(index, _)| !failed.contains(index)) {
        let [a, b] = link.ends.map(|end| labels[end.index()]);
        labels.iter_mut().filter(|label| **label == a.max(b)).for_each(|label| *label = a.min(b));
    }
    labels
}

#[test]
fn surrogates_have_exactly_the_sizes_of_the_papers_networks() {
    for (nodes, links, demands) in [
        (1000, 1928, 10020),
        (1200, 2365, 10390),
        (1600, 3091, 10070),
        (2000, 3083, 12980),
        (2200, 3052, 11054),
        (2600, 3027, 10930),
    ] {
        let instance = generate(&sized(nodes, links, demands)).unwrap();
        assert_eq!(sizes(&instance), (nodes, links, demands));
        let pairs: BTreeSet<_> = instance.demands.iter().map(|demand| demand.pair()).collect();
        assert_eq!(pairs.len(), demands.div_ceil(10));
    }
}

#[test]
fn no_two_failures_part_the_terminals_of_a_surrogate() {
    for (seed, (nodes, links)) in (0..).zip([(4, 6), (6, 9), (12, 23), (12, 50), (30, 36), (25, 48)]) {
        let instance =
            generate(&Recipe { seed, demands_per_pair: Some(1), ..sized(nodes, links, 6) }).unwrap();
        for failed in (0..links).flat_map(|first| (0..first).map(move |second| [first, second])) {
            let labels = components(&instance, failed);
            assert!(
                instance
                    .demands
                    .iter()
                    .all(|demand| labels[demand.terminals[0].index()] == labels[demand.terminals[1].index()])
            );
        }
    }
}

#[test]
fn every_possible_small_size_is_made() {
    for (family, extra) in [(Family::Surrogate, 2), (Family::Ring, 0)] {
        for nodes in 4..=12 {
            for links in nodes + extra..=nodes * (nodes - 1) / 2 {
                let instance = generate(&Recipe { family, ..sized(nodes, links, 100) }).unwrap();
                assert_eq!(sizes(&instance), (nodes, links, 100));
            }
        }
    }
}

#[test]
fn a_grid_has_rows_and_columns_and_no_link_beyond_the_reach() {
    let grid = |reach| {
        generate(&Recipe { family: Family::Grid, nodes: 12, side: Some(300.0), reach, ..Recipe::default() })
            .unwrap()
    };
    // Three rows of three links, and four columns of two.
    assert_eq!(grid(600.0).links.iter().map(|link| link.length).collect::<Vec<_>>(), [Metres(100_000); 17]);
    assert!(grid(80.0).links.iter().all(|link| link.length == Metres(80_000)));
}

#[test]
fn shuffling_changes_only_the_order_of_the_demands() {
    let together = generate(&sized(20, 38, 200)).unwrap();
    let mut shuffled = generate(&Recipe { order: Order::Shuffled, ..sized(20, 38, 200) }).unwrap();
    assert_eq!(together.demands.chunk_by(|a, b| a.pair() == b.pair()).count(), 20);
    assert_ne!(shuffled, together);
    shuffled.demands.sort_by_key(|demand| demand.name[1..].parse::<usize>().unwrap());
    assert_eq!(shuffled, together);
}

#[test]
fn a_mix_draws_its_sizes_by_their_weights() {
    let instance = generate(&Recipe { mix: "2.5:3,40G".parse().unwrap(), ..sized(100, 193, 4000) }).unwrap();
    let mut counts = BTreeMap::new();
    instance.demands.iter().for_each(|demand| *counts.entry(demand.volume).or_insert(0) += 1);
    assert_eq!(counts.keys().collect::<Vec<_>>(), [&Mbps(2_500), &Mbps(40_000)]);
    assert!((900..1100).contains(&counts[&Mbps(40_000)]));
}

/// Published experiments name their instances by recipe, so a change to these digests breaks a promise.
#[test]
fn a_recipe_gives_the_same_bytes_on_every_platform_and_in_every_version() {
    let digest = |family, seed| {
        let recipe = Recipe {
            family,
            seed,
            nodes: 50,
            mix: "mixed".parse().unwrap(),
            order: Order::Shuffled,
            ..Recipe::default()
        };
        let mut written = Vec::new();
        instance_json::write(&generate(&recipe).unwrap(), &mut written).unwrap();
        blake3::hash(&written).to_hex()[..12].to_owned()
    };
    assert_eq!(
        [Family::Surrogate, Family::Ring, Family::Grid].map(|family| digest(family, 1)),
        ["c9cb14de9cf8", "0ddfb86c7e27", "b5667d1277db"]
    );
    assert_ne!(digest(Family::Surrogate, 2), digest(Family::Surrogate, 1));
}

#[test]
fn impossible_recipes_are_refused_with_the_range_that_works() {
    for (recipe, phrase) in [
        (sized(3, 3, 1), "nodes must be 4 to 30000"),
        (sized(10, 11, 1), "at least 12 links"),
        (sized(10, 46, 1), "at most 45"),
        (Recipe { family: Family::Grid, ..sized(9, 13, 1) }, "has 12 links"),
        (Recipe { demands_per_pair: Some(2), ..sized(4, 6, 13) }, "at least 3 demands per pair"),
        (Recipe { capacity: 5.0, ..Recipe::default() }, "above the capacity"),
        (Recipe { wavelengths: 0, ..Recipe::default() }, "1 to 1024"),
        (Recipe { side: Some(f64::NAN), ..Recipe::default() }, "the side must be"),
    ] {
        let message = generate(&recipe).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

fn under_conditions() -> Recipe {
    Recipe {
        ducts: 12,
        fail_sites: SiteFailures::Alone,
        survive_mix: Some("0:1,2:3".parse().unwrap()),
        taken_share: 0.25,
        max_stretch: Some(1.5),
        ..sized(30, 58, 400)
    }
}

#[test]
fn conditions_are_as_asked_and_leave_the_network_and_its_demands_as_they_are() {
    let mut instance = generate(&under_conditions()).unwrap();
    let (ducts, sites) = instance.risks.split_at(12);
    assert_eq!(ducts.iter().map(|duct| &duct.links).collect::<BTreeSet<_>>().len(), 12);
    for duct in ducts {
        let ends: Vec<_> = duct.links.iter().map(|link| instance.links[link.index()].ends).collect();
        assert!((2..=3).contains(&ends.len()) && !duct.alone);
        assert!(ends[0].iter().any(|node| ends.iter().all(|ends| ends.contains(node))));
    }
    assert!(sites.len() == 30 && sites.iter().all(|site| site.alone && site.nodes.len() == 1));
    let of_class = |class| instance.demands.iter().filter(|demand| demand.survive == class).count();
    assert!((70..130).contains(&of_class(0)) && of_class(1) == 0);
    instance.risks.clear();
    for link in &mut instance.links {
        assert_eq!(std::mem::take(&mut link.taken).len(), 30);
    }
    for demand in &mut instance.demands {
        assert!(demand.max_working_length.take().is_some());
        demand.survive = 2;
    }
    assert_eq!(instance, generate(&sized(30, 58, 400)).unwrap());
}

#[test]
fn more_ducts_and_a_greater_share_keep_the_earlier_ones() {
    let fewer = generate(&under_conditions()).unwrap();
    let more = generate(&Recipe { ducts: 20, taken_share: 0.5, ..under_conditions() }).unwrap();
    assert_eq!((&fewer.risks[..12], &fewer.demands), (&more.risks[..12], &more.demands));
    for (before, after) in fewer.links.iter().zip(&more.links) {
        assert!(before.taken.iter().all(|wavelength| after.taken.contains(wavelength)));
    }
}

#[test]
fn conditions_that_cannot_be_met_are_refused() {
    for (recipe, phrase) in [
        (Recipe { ducts: 5, family: Family::Ring, ..sized(4, 4, 1) }, "only 4 different ducts"),
        (Recipe { taken_share: 1.5, ..under_conditions() }, "0 to 1"),
        (Recipe { max_stretch: Some(0.5), ..under_conditions() }, "at least 1"),
    ] {
        assert!(generate(&recipe).unwrap_err().to_string().contains(phrase), "{phrase}");
    }
    assert!(["3", "0:0", "1,1", ""].iter().all(|mix| mix.parse::<ClassMix>().is_err()));
}
