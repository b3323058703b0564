//! No bound may exceed the lightpaths of a valid plan.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::strong_bound;
use stg2_lab::{Instance, Registry, Silent, verify};

use crate::examples::{network, tiny_instances};

/// A budget with which `ch-plus` repeats exactly.
const IMPROVEMENT: [(&str, &str); 2] = [("improve_moves", "200"), ("improve_seconds", "0")];

/// The lightpaths of a verified plan.
fn solve(instance: &Instance, variant: &str, changes: &[(&str, &str)]) -> u64 {
    let registry = Registry::default();
    let mut settings = registry.variant(variant).unwrap();
    for &(key, value) in changes {
        registry.set(&mut settings, key, value).unwrap();
    }
    let solved = stg2_lab::solve(instance, &settings, &registry, &Silent);
    let plan = solved.unwrap_or_else(|error| panic!("{}: {error}", instance.name)).plan;
    assert!(verify(&plan).is_ok(), "{}", instance.name);
    plan.lightpaths.len() as u64
}

/// Few nodes, so that parallel links, bridges and parted demands are common; some lengths are 0 or beyond the reach.
fn random_multigraph(seed: u64) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let nodes = random.random_range(2..9);
    let mut draw = |most: u32, sizes: &[u64]| -> Vec<(u32, u32, u64)> {
        let count = random.random_range(1..=most);
        let tie = |_| {
            let first = random.random_range(0..nodes);
            (
                first,
                (first + random.random_range(1..nodes)) % nodes,
                sizes[random.random_range(0..sizes.len())],
            )
        };
        (0..count).map(tie).collect()
    };
    let links = draw(3 * nodes, &[0, 30, 50, 70, 100, 100, 101]);
    network(100, &links, &draw(10, &[1, 10, 34, 50, 51, 100]))
}

#[test]
fn the_optimum_of_a_tiny_instance_lies_between_the_bound_and_the_heuristics() {
    let instances = tiny_instances();
    assert!(instances.len() >= 12);
    for (instance, optimum) in instances {
        assert!(strong_bound(&instance, 1).lower_bound <= optimum, "{}", instance.name);
        assert!(optimum <= solve(&instance, "ch", &[]), "{}", instance.name);
        assert!(optimum <= solve(&instance, "ch-plus", &IMPROVEMENT), "{}", instance.name);
    }
}

#[test]
fn no_plan_for_a_random_multigraph_has_fewer_lightpaths_than_the_bound() {
    let mut met = 0;
    for seed in 0..150 {
        let instance = random_multigraph(seed);
        let (bound, lightpaths) = (strong_bound(&instance, 1).lower_bound, solve(&instance, "ch", &[]));
        assert!(bound <= lightpaths, "seed {seed}: the bound is {bound}, but a plan has {lightpaths}");
        met += u32::from(bound == lightpaths && bound > 0);
    }
    assert!(met >= 30, "only {met} plans meet the bound, so one that is too high could pass");
}

#[test]
fn a_bound_repeats_and_more_effort_never_lowers_it() {
    for instance in (200..210).map(random_multigraph) {
        let bounds = [0, 1, 2].map(|effort| strong_bound(&instance, effort));
        assert!(bounds.is_sorted_by_key(|bound| bound.lower_bound));
        assert_eq!(bounds[1], strong_bound(&instance, 1));
    }
}
