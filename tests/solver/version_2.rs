//! Risks, protection classes, limits on length, taken wavelengths and installed lightpaths.

use stg2_lab::*;

use crate::support::{
    CHOICES, attempt, mesh, network, random_network, settings, solved, surrogate, with_version_2,
};

#[test]
fn every_choice_of_strategies_gives_valid_plans_with_all_new_fields_mixed() {
    let (mut plans, mut pinned) = (0, 0);
    for seed in 0..380 {
        let instance = with_version_2(random_network(seed / 2, [12, 130][seed as usize % 2]), seed);
        let shuffle = ["none", "all", "none"][seed as usize % 3];
        let choice = format!("{} shuffle={shuffle}", CHOICES[seed as usize % CHOICES.len()]);
        match attempt(&instance, &Registry::default(), &choice) {
            Ok(solution) => {
                assert!(
                    solution.plan.lightpaths.len() as u64 >= internals::node_bound(&instance),
                    "seed {seed}"
                );
                plans += 1;
                pinned += instance.demands.iter().filter(|demand| demand.working.is_some()).count();
            }
            Err(SolveError::OutOfWavelengths(_)) => assert_eq!(instance.wavelengths, 12, "seed {seed}"),
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(plans > 330 && pinned > 100, "{plans} plans, {pinned} pinned");
}

#[test]
fn a_demand_gets_one_lightpath_more_for_each_event_that_it_must_survive() {
    for variant in ["ch", "ch-fast", "ch-plus improve_moves=200"] {
        let counts = [0, 1, 2].map(|survive| {
            let mut instance = mesh(4, &[(0, 1, 100)]);
            instance.demands[0].survive = survive;
            solved(&instance, variant).plan.lightpaths.len()
        });
        assert_eq!(counts, [1, 2, 3], "{variant}");
    }
}

#[test]
fn two_fibres_in_one_duct_do_not_protect_each_other() {
    let mut instance = network(4, 100, &[(0, 1, 10), (0, 1, 10), (0, 2, 40), (2, 1, 40)], &[(0, 1, 100)]);
    instance.demands[0].survive = 1;
    let links = |instance: &Instance| {
        solved(instance, "ch").plan.lightpaths.iter().map(|lightpath| lightpath.links.len()).max()
    };
    assert_eq!(links(&instance), Some(1));
    instance.risks.push(Risk::new("duct", vec![LinkId(0), LinkId(1)], Vec::new()));
    assert_eq!(links(&instance), Some(2));
}

#[test]
fn a_limit_on_length_holds_until_no_path_is_that_short() {
    // The fewest links, 90 km, are the cheapest way. The way over node 2 has 20 km.
    let mut instance = network(4, 100, &[(0, 1, 90), (0, 2, 10), (2, 1, 10)], &[(0, 1, 10)]);
    for (limit, working_links) in [(90, 1), (89, 2), (20, 2), (19, 1)] {
        instance.demands[0].max_length = Some(Metres(1000 * limit));
        for variant in ["ch", "ch-fast", "ch-plus improve_seconds=0"] {
            let plan = solved(&instance, variant).plan;
            let links = |scenario| plan.links_of(plan.route_of(GroupId(0), scenario)).count();
            assert_eq!((links(Scenario::Working), links(Scenario::Single(LinkId(1)))), (working_links, 1));
        }
    }
}

#[test]
fn a_short_path_without_a_free_wavelength_does_not_lift_the_limit() {
    let mut instance = network(2, 100, &[(0, 1, 10), (0, 2, 30), (2, 1, 30)], &[(0, 1, 10)]);
    (instance.links[0].taken, instance.demands[0].max_working_length) = (vec![0, 1], Some(Metres(20_000)));
    let error = attempt(&instance, &Registry::default(), "ch").unwrap_err().to_string();
    assert!(error.contains("no route of at most 20 km") && error.contains("e0"), "{error}");
    instance.links[0].taken = vec![0];
    assert_eq!(solved(&instance, "ch").plan.lightpaths[0], Lightpath::new(1, vec![LinkId(0)]));
}

#[test]
fn installed_lightpaths_are_filled_and_stay_even_where_nothing_needs_them() {
    let mut instance = mesh(4, &[(0, 1, 40), (0, 1, 40)]);
    let plan = solved(&instance, "ch").plan;
    instance.installed = plan.lightpaths;
    instance.installed.push(Lightpath::new(7, vec![LinkId(5)]));
    for variant in ["ch", "ch-fast", "ch-plus improve_moves=300"] {
        assert_eq!(solved(&instance, variant).plan.lightpaths, instance.installed, "{variant}");
    }
}

#[test]
fn short_routes_are_shorter_than_the_same_variants_without() {
    let instance = surrogate(60, 110, "mixed");
    let lengths = |choice: &str| {
        let plan = solved(&instance, choice).plan;
        let length = |route| length(&plan, route);
        let backups: Vec<f64> = plan.singles.iter().flatten().map(|taken| length(taken.route)).collect();
        [plan.working.iter().copied().map(length).sum(), backups.iter().sum::<f64>() / backups.len() as f64]
    };
    for variant in ["ch-fast", "ch-plus improve_seconds=0"] {
        let [short, plain] = [true, false].map(|on| lengths(&format!("{variant} short_routes={on}")));
        assert!(short[0] <= plain[0] && short[1] < plain[1], "{variant}: {short:?} against {plain:?}");
    }
}

#[test]
fn after_improvement_backups_get_shorter_and_no_lightpath_is_added() {
    let (registry, mut shortened) = (Registry::default(), 0);
    for seed in 0..4 {
        let instance = surrogate(20 + 4 * seed, 40 + 4 * seed, "mixed");
        let instance = if seed % 2 == 0 { instance } else { with_version_2(instance, seed as u64) };
        let built = solved(&instance, "ch").plan;
        let [short, plain] = [true, false].map(|on| {
            let settings = settings(&registry, &format!("ch-plus improve_moves=300 short_routes={on}"));
            improve(built.clone(), &settings, &registry, &Silent).unwrap().plan
        });
        assert!(verify(&short).unwrap().lightpaths <= plain.lightpaths.len());
        for (one, other) in short.singles.iter().flatten().zip(plain.singles.iter().flatten()) {
            assert!(length(&short, one.route) <= length(&plain, other.route));
            shortened += usize::from(length(&short, one.route) < length(&plain, other.route));
        }
    }
    assert!(shortened > 50, "{shortened}");
}

fn length(plan: &Plan, route: RouteId) -> f64 {
    plan.links_of(route).map(|link| plan.instance.links[link.index()].length).sum::<Metres>().km()
}
