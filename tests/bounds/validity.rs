//! No bound may exceed the lightpaths of a valid plan.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::strong_bound;
use stg2_lab::{GroupId, Instance, Metres, NodeId, Plan, Registry, Scenario, Silent, verify};

use crate::examples::{duct, network, tiny_instances};

/// A budget with which `ch-plus` repeats exactly.
const IMPROVEMENT: [(&str, &str); 2] = [("improve_moves", "200"), ("improve_seconds", "0")];

/// The lightpaths of a verified plan.
fn solve(instance: &Instance, variant: &str, changes: &[(&str, &str)]) -> u64 {
    verified_plan(instance, variant, changes).lightpaths.len() as u64
}

fn verified_plan(instance: &Instance, variant: &str, changes: &[(&str, &str)]) -> Plan {
    let registry = Registry::default();
    let mut settings = registry.variant(variant).unwrap();
    for &(key, value) in changes {
        registry.set(&mut settings, key, value).unwrap();
    }
    let solved = stg2_lab::solve(instance, &settings, &registry, &Silent);
    let plan = solved.unwrap_or_else(|error| panic!("{}: {error}", instance.name)).plan;
    assert!(verify(&plan).is_ok(), "{}", instance.name);
    plan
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

/// The same with ducts, sites, classes, limits on length and taken wavelengths.
fn random_with_risks(seed: u64) -> Instance {
    let (mut instance, mut random) = (random_multigraph(seed), ChaCha8Rng::seed_from_u64(!seed));
    for _ in 0..random.random_range(0..5) {
        let links = Vec::from_iter((0..instance.links.len() as u32).filter(|_| random.random_bool(0.25)));
        let mut risk = duct(&links, random.random_bool(0.4));
        risk.name = format!("risk {}", instance.risks.len());
        if random.random_bool(0.3) {
            risk.nodes.push(NodeId(random.random_range(0..instance.nodes.len() as u32)));
        }
        instance.risks.push(risk);
    }
    for demand in &mut instance.demands {
        demand.survive = random.random_range(0..4).min(2);
        let mut limit = || random.random_bool(0.2).then(|| Metres(random.random_range(0..250_000)));
        (demand.max_length, demand.max_working_length) = (limit(), limit());
    }
    instance
        .links
        .iter_mut()
        .for_each(|link| link.taken = (0..3).filter(|_| random.random_bool(0.2)).collect());
    instance
}

/// The plan's first lightpaths become installed ones, and every other demand that works on those alone is pinned.
fn install_first(plan: &mut Plan, count: usize) {
    plan.instance.installed = plan.lightpaths[..count].to_vec();
    for (group, id) in plan.groups.iter().zip(0..) {
        let Some(route) = plan.route_of(GroupId(id), Scenario::Working).if_routed() else { continue };
        let route = &plan.routes[route.index()].lightpaths;
        if route.iter().all(|lightpath| lightpath.index() < count) {
            for demand in group.demands.iter().filter(|demand| demand.0 % 2 == 0) {
                plan.instance.demands[demand.index()].working = Some(route.clone());
            }
        }
    }
}

#[test]
fn no_plan_with_risks_classes_and_installed_lightpaths_has_fewer_than_the_bound() {
    let mut met = 0;
    for seed in 0..80 {
        let mut plan = verified_plan(&random_with_risks(seed), "ch", &[]);
        let lightpaths = plan.lightpaths.len();
        for installed in [0, lightpaths / 2, lightpaths] {
            install_first(&mut plan, installed);
            assert!(verify(&plan).is_ok(), "seed {seed}");
            let bound = strong_bound(&plan.instance, 1).lower_bound as usize;
            assert!(
                (installed..=lightpaths).contains(&bound),
                "seed {seed}: {installed}, {bound}, {lightpaths}"
            );
            met += u32::from(bound == lightpaths && bound > installed);
        }
    }
    assert!(met >= 30, "only {met} plans meet the bound, so one that is too high could pass");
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
