//! What makes the heuristic fast: the shortcuts that must change no decision, and the quick search, which may.

use stg2_lab::*;

use crate::support::{
    attempt, listing, network, random_network, settings, solved, surrogate, with_version_2,
};

/// The labels that each rule removed, and the wavelengths that it struck.
fn strikes(solution: &Solution) -> Vec<(u64, u64)> {
    solution.statistics.rules.values().map(|tally| (tally.removed, tally.struck)).collect()
}

#[test]
fn with_all_shortcuts_off_one_thread_makes_the_same_plan_from_the_same_labels() {
    let choices = [
        "ch",
        "ch-d ordering=random",
        "ch-b reuse=best-fit twins=false",
        "ch-r dominance=rule-1,rule-2",
        "ch dominance=rule-2,rule-3,rule-1 reuse=own-first",
        "ch-fast",
        "ch-plus improve_seconds=0",
        "ch group-order=longest-first arc-cost=kilometres wavelength=random",
        "ch-fast group-order=most-constrained-first arc-cost=absolute-load",
        "ch-plus improve_moves=20 group-order=longest-first wavelength=most-used",
        "ch group-order=most-constrained-first",
    ];
    // Few wavelengths, at which rule 3 lapses or they run out, and one to three words of them.
    let small = (0..210).map(|seed| random_network(seed, [4, 6, 9, 64, 65, 129][seed as usize % 6]));
    let large = std::iter::repeat_n(surrogate(40, 60, "mixed"), choices.len());
    let (mut plans, mut struck) = (0, 0);
    for (instance, choice) in small.chain(large).zip(choices.iter().cycle()) {
        let run = |on| attempt(&instance, &Registry::default(), &format!("{choice} shortcuts={on}"));
        match [true, false].map(run) {
            [Ok(quick), Ok(plain)] => {
                assert!(listing(&quick.plan) == listing(&plain.plan), "{choice} on {instance:?}");
                assert_eq!(quick.statistics.labels, plain.statistics.labels, "{choice}");
                assert_eq!(strikes(&quick), strikes(&plain), "{choice}");
                assert!(plain.statistics.sifted == 0 || *choice == "ch-fast");
                plans += 1;
                struck += plain.statistics.rules["rule-2"].struck;
            }
            [Err(quick), Err(plain)] => assert_eq!(quick.to_string(), plain.to_string()),
            _ => panic!("{choice} finds a plan only one way on {instance:?}"),
        }
    }
    assert!(plans > 150 && struck > 0, "{plans} plans, {struck} struck");
}

#[test]
fn screening_leaves_out_only_scenarios_in_which_reuse_would_take_the_usual_routes() {
    let (mut opened, mut all) = (0, 0);
    for instance in (0..60).map(|seed| random_network(seed, 64)).chain([surrogate(40, 60, "mixed")]) {
        for reuse in ["first-fit", "own-first"] {
            let [screened, whole] = ["rows", "none"]
                .map(|screening| solved(&instance, &format!("ch reuse={reuse} screening={screening}")));
            assert!(listing(&screened.plan) == listing(&whole.plan), "{reuse} on {instance:?}");
            opened += screened.statistics.decisions;
            all += whole.statistics.decisions;
        }
    }
    assert!(opened < all);
}

/// A generated network whose demands have these volumes in turn, in Gbps, and some of which two cuts can part.
fn with_volumes(nodes: usize, links: usize, pairs: usize, volumes: &[u64]) -> Instance {
    let (links, demands, demands_per_pair) = (Some(links), Some(3 * pairs), Some(3));
    let mut instance =
        generate(&Recipe { nodes, links, demands, demands_per_pair, ..Recipe::default() }).unwrap();
    for (demand, gbps) in instance.demands.iter_mut().zip(volumes.iter().cycle()) {
        demand.volume = Mbps(1000 * gbps);
    }
    instance.nodes.push(Node::new("spur"));
    let spur = NodeId(nodes as u32);
    instance.links.push(Link::new("bridge", [NodeId(0), spur], Metres(1000)));
    instance.demands.push(Demand::new("exposed", [NodeId(1), spur], Mbps(1000 * volumes[0])));
    instance
}

#[test]
fn batch_reuse_decides_exactly_as_one_scenario_at_a_time_does() {
    // One binary digit of room, two, and seven; chains of links; and more links than one tile has lanes.
    for instance in [
        with_volumes(60, 115, 12, &[100]),
        with_volumes(220, 330, 14, &[30, 60, 30, 30]),
        with_volumes(290, 560, 9, &[7, 55, 100, 46, 21]),
    ] {
        for choice in
            ["ch", "ch ordering=random twins=false group-order=longest-first", "ch-fast level2=scenarios"]
        {
            let [sifted, plain] =
                ["true", "false"].map(|on| solved(&instance, &format!("{choice} shortcuts={on}")));
            assert!(
                sifted.statistics.sifted > sifted.statistics.decisions / 4,
                "{choice}: {:?}",
                sifted.statistics
            );
            assert_eq!(plain.statistics.sifted, 0);
            assert!(
                listing(&sifted.plan) == listing(&plain.plan),
                "{choice} on {} links",
                instance.links.len()
            );
        }
    }
}

#[test]
fn the_index_finds_the_same_routes_where_working_routes_have_dozens_of_lightpaths() {
    // A ladder with a lightpath for each link, and demands from end to end.
    let rails = (0..48).map(|node| (node, node + 2, 100));
    let links: Vec<_> = rails.chain((0..25).map(|rung| (2 * rung, 2 * rung + 1, 100))).collect();
    for gbps in [100, 30] {
        let instance = network(64, 100, &links, &[(0, 49, gbps), (1, 48, gbps), (2, 45, 100)]);
        for choice in ["ch", "ch-fast"] {
            let [quick, plain] =
                ["true", "false"].map(|on| solved(&instance, &format!("{choice} shortcuts={on}")));
            assert!(
                quick.plan.routes[quick.plan.working[0].index()].lightpaths.len() > 20
                    && quick.statistics.sifted > 0
            );
            assert!(listing(&quick.plan) == listing(&plain.plan), "{choice}");
        }
    }
}

#[test]
fn a_workers_search_makes_the_labels_of_the_plain_way() {
    use stg2_lab::internals::engine::{Construction, Groups, Problem, Query};
    let (instance, registry) = (surrogate(40, 76, "mixed"), Registry::default());
    // Whole estimates, none, and ones for which the shortcut gives up.
    for choice in ["ch", "ch-b", "ch arc-cost=kilometres", "ch arc-cost=expected-load"] {
        let [quick, plain] = ["true", "false"].map(|on| {
            let problem =
                Problem::new(&instance, &settings(&registry, &format!("{choice} shortcuts={on}")), &registry)
                    .unwrap();
            let mut run = Construction::new(&problem, Groups::aggregate(&problem).unwrap(), &Silent).unwrap();
            run.plan_working().and_then(|()| run.plan_singles()).unwrap();
            let (Construction { state, mut router, .. }, mut found) = (run, Vec::new());
            for second in 0..76 {
                router.scenario.open(&state, Failure::Double(EventId((second + 7) % 76), EventId(second)));
                for place in 0..router.scenario.moves().len() {
                    let [mut before, mut after] = [(); 2].map(|()| Statistics::default());
                    router.search.report(&mut before);
                    let path = router
                        .search
                        .find(&Query { most_new: 0, ..Query::backup(&state, &router.scenario, place) })
                        .unwrap();
                    router.search.report(&mut after);
                    let removed = after.rules["rule-1"].removed - before.rules["rule-1"].removed;
                    found.push(path.map(|path| (path, after.labels - before.labels, removed)));
                }
            }
            found
        });
        assert!(quick == plain && quick.iter().flatten().count() > 100, "{choice}");
    }
}

#[test]
fn workers_beside_batch_reuse_repeat_a_valid_plan() {
    let instance = with_volumes(150, 280, 30, &[50, 100]);
    for choice in [
        "ch threads=2 round_work=2000",
        "ch-fast level2=scenarios threads=5 round_work=500 short_routes=false",
    ] {
        let [first, second] = [(); 2].map(|()| solved(&instance, choice));
        assert!(
            first.statistics.sifted > 0 && first.statistics.rounds > 3,
            "{choice}: {:?}",
            first.statistics
        );
        assert!(listing(&first.plan) == listing(&second.plan), "{choice}");
    }
}

#[test]
fn the_quick_search_makes_fewer_labels_and_about_as_many_lightpaths() {
    let instance = surrogate(100, 190, "uniform");
    let [labeling, quick] = ["ch", "ch search=quick"].map(|choice| solved(&instance, choice));
    assert!(quick.statistics.labels < labeling.statistics.labels);
    assert!(100 * quick.plan.lightpaths.len() <= 105 * labeling.plan.lightpaths.len());
}

#[test]
fn where_no_wavelength_runs_through_the_quick_search_leaves_the_route_to_labeling() {
    // The first three demands leave only wavelength 1 free on 1-2, and only wavelength 0 on 2-3.
    let links = [(1, 2, 1), (2, 3, 1), (3, 4, 1)];
    let instance = network(2, 100, &links, &[(1, 2, 100), (3, 4, 100), (2, 4, 100), (1, 3, 100)]);
    let plan = solved(&instance, "ch-fast").plan;
    assert_eq!(plan.lightpaths.len(), 5);
}

#[test]
fn shortcuts_and_screening_change_no_decision_with_risks_classes_and_limits() {
    let small = (0..40).map(|seed| with_version_2(random_network(seed, 64), seed));
    let large = (0..4).map(|seed| with_version_2(with_volumes(100, 190, 14, &[50, 100, 50]), seed));
    let mut sifted = 0;
    for instance in small.chain(large) {
        for choice in ["ch", "ch reuse=own-first"] {
            let [quick, screened, plain] = ["shortcuts=true", "screening=rows", "shortcuts=false"]
                .map(|change| solved(&instance, &format!("{choice} {change}")));
            assert!(listing(&quick.plan) == listing(&plain.plan), "{choice} on {instance:?}");
            assert!(listing(&screened.plan) == listing(&plain.plan), "{choice} on {instance:?}");
            sifted += quick.statistics.sifted;
        }
    }
    assert!(sifted > 1000, "{sifted}");
}
