//! The summary of a plan, and its warnings.

use serde_json::json;
use stg2_lab::internals::Summary;
use stg2_lab::{EventId, Failure, Instance, Metres, NodeId, verify};

use crate::examples::{from_listing, instance, kite_plan, on_threads, random_plan, solved};
use crate::oracle::distance;
use crate::two_sites::two_site_plan;

fn summary_of(instance: &Instance) -> Summary {
    Summary::new(&solved(instance, "ch"), 0)
}

#[test]
fn the_summary_gives_cost_gap_fullest_links_and_cuts() {
    let expected = "\
Lightpaths     7 (2 working, 5 spare)
Lower bound    5, a gap of 28.6 % of the plan
Fullest links  ab1 (A to B): 2 of 3 wavelengths
               ab2 (A to B): 2 of 3 wavelengths
               am (A to M): 2 of 3 wavelengths
Stretch        working routes: 1.00 times the shortest path on average, 1.00 at most
               backup routes: 1.00 times the shortest path on average, 1.00 at most; 0 % pass a node twice
Planned for    failures of 6 links, one or two at a time; no shared risks or sites
Demands        2 of 3 survive every double link failure
               1 can be cut off by one failure
               no plan could protect these: they lack paths, not wavelengths
Cuts           bd (B to D) alone cuts off 1 demand: d2 (A to D)";
    assert_eq!(Summary::new(&kite_plan(), 5).to_string(), expected);
}

#[test]
fn a_network_that_protects_all_its_demands_gets_no_warning() {
    let links = [("a", 0, 1, 1), ("b", 0, 1, 1), ("c", 0, 1, 1), ("stub", 1, 2, 1), ("long", 0, 2, 999)];
    let summary = summary_of(&instance(&["A", "B", "C"], &links, &[("d", 0, 1, 10)]));
    assert_eq!(summary.warnings(), [""; 0]);
    assert!(!summary.to_string().contains("Cuts"));
}

#[test]
fn a_ring_is_one_cut_with_two_sides() {
    let links = [("ab", 0, 1, 1), ("bc", 1, 2, 1), ("ca", 2, 0, 1)];
    let summary = summary_of(&instance(&["A", "B", "C"], &links, &[("d", 0, 2, 10), ("e", 2, 0, 10)]));
    let cut =
        "any of [ab (A to B), bc (B to C)] with ca (C to A) cuts off 2 demands: d (A to C) and e (C to A)";
    assert!(summary.to_string().ends_with(cut), "{summary}");
    assert!(summary.warnings()[0].starts_with("no plan could protect 2 of 2 demands"));
}

#[test]
fn demands_beyond_the_reach_get_the_shortest_reach_that_serves_and_that_protects_them() {
    let links = [("a", 0, 1, 950), ("b", 0, 1, 700), ("c", 0, 1, 2000), ("d", 0, 1, 800)];
    let summary = summary_of(&instance(&["A", "B", "Island"], &links, &[("d", 0, 1, 10), ("e", 0, 2, 10)]));
    let expected = [
        "0 lightpaths",
        "cuts off 1 of 2 demands even with no failure; --reach 700 would serve them",
        "separate parts, which cuts off 1 of 2 demands",
        "with --reach 950, 1 more demand would survive",
    ];
    let warnings = summary.warnings();
    assert!(
        warnings.len() == 4 && warnings.iter().zip(expected).all(|(all, part)| all.contains(part)),
        "{warnings:?}"
    );
    assert!(summary.to_string().starts_with("Lightpaths     0: NO DEMAND IS SERVED"));
    assert_eq!(json!(summary)["gap_percent"], json!(null));
}

#[test]
fn the_summary_and_the_verifier_agree_on_who_is_protected() {
    for plan in (0..30).map(random_plan).chain([two_site_plan()]) {
        let (verdict, summary) = (verify(&plan).unwrap(), json!(Summary::new(&plan, 0)));
        assert_eq!(summary["survival"]["protected"], verdict.demands - verdict.exposed_demands);
        assert_eq!(summary["survival"]["unserved"], verdict.unserved_demands);
    }
}

#[test]
fn the_summary_tells_of_risks_classes_limits_and_what_is_there_already() {
    let expected = "\
Lightpaths     4 (2 working, 2 spare)
               1 installed, 3 new
Lower bound    4: no plan has fewer lightpaths
Fullest links  ab2 (A to B): 1 of 3 wavelengths, 2 more taken, none left
               ab1 (A to B): 2 of 3 wavelengths
               am (A to M): 1 of 3 wavelengths
Stretch        working routes: 1.00 times the shortest path on average, 1.00 at most
               backup routes: 1.05 times the shortest path on average, 1.18 at most; 0 % pass a node twice
                 worst: d0 (A to B) runs 130.0 km when ab1 fails, where 110.0 km would do
Length limits  0 of 2 hold in every scenario
               1 lifted with no failure
                 worst: d2 (A to D) runs 150.0 km with no failure, for a limit of 100 km
               1 lifted after one failure
                 worst: d1 (B to A) runs 130.0 km when duct fails, for a limit of 120 km
Planned for    failures of 6 links and 1 shared risk, one or two at a time; of 2 sites, only alone
Demands        2 of 3 survive the failures planned for their class
               1 can be cut off by two failures
               no plan could protect these: they lack paths, not wavelengths
               not counted: the unavoidable loss of 2 demands while the site at either end is down
Classes        two failures: 0 of 1 protected
               one failure: 1 of 1 protected
               no protection: 1 of 1 served
Cuts           duct with any of [am (A to M), mb (M to B)] cuts off 1 demand: d0 (A to B)";
    let summary = Summary::new(&two_site_plan(), 4);
    assert_eq!(summary.to_string(), expected);
    assert!(summary.warnings().last().unwrap().contains("lifted for 2 demands"));
    assert_eq!(json!(Summary::without_stretch(&two_site_plan(), 4)).get("backup_stretch"), None);
}

#[test]
fn a_limit_that_only_two_failures_lift_is_reported_for_the_demand_that_has_it() {
    let mut plan = kite_plan();
    plan.instance.demands[0].max_length = Some(Metres(130_000));
    plan.instance.demands[1].max_length = Some(Metres(110_000));
    verify(&plan).unwrap();
    let lifted = &json!(Summary::new(&plan, 0))["lifted_limits"];
    assert_eq!(["working", "one_event", "two_events"].map(|size| &lifted[size]["demands"]), [0, 0, 1]);
    let worst = &lifted["two_events"]["worst"];
    assert_eq!((&worst["demand"], &worst["failed"]), (&json!("d1"), &json!(["ab2", "ab1"])));
}

#[test]
fn a_backup_that_turns_back_passes_a_node_twice_and_no_distance_has_stretch_one() {
    let links = [("ab", 0, 1, 0), ("ba", 1, 0, 10), ("bc", 1, 2, 5)];
    let mut network = instance(&["A", "B", "C"], &links, &[("d", 0, 1, 10)]);
    network.demands[0].survive = 1;
    let listing = "stg2-listing 1\nlightpath 0 0 0\nlightpath 1 0 1 2\nlightpath 2 1 2\ngroup 0 0\n\
                   route 0 0\nroute 1 1 2\nworking 0 0\nsingle 0 0:1\nend\n";
    let summary = json!(Summary::new(&from_listing(network, listing).unwrap(), 0));
    assert_eq!([&summary["working_stretch"]["max"], &summary["backup_stretch"]["mean"]], [1.0, 2.0]);
    assert_eq!(summary["looping_backups_percent"], 100.0);
}

#[test]
fn the_stretch_is_that_of_a_search_for_each_route_on_any_number_of_threads() {
    for plan in (0..30).map(random_plan) {
        let [summary, again] = [1, 3].map(|threads| on_threads(threads, || json!(Summary::new(&plan, 0))));
        assert_eq!(summary, again);
        let terminals = |group: usize| -> [NodeId; 2] {
            plan.instance.demands[plan.groups[group].demands[0].index()].terminals
        };
        let working = plan.working.iter().enumerate().map(|(group, &route)| (group, route, Failure::None));
        let backups = EventId::all(plan.singles.len()).zip(&plan.singles).flat_map(|(event, moves)| {
            moves.iter().map(move |entry| (entry.group.index(), entry.route, Failure::Single(event)))
        });
        for (key, routes) in
            [("working_stretch", Vec::from_iter(working)), ("backup_stretch", backups.collect())]
        {
            let stretches = routes.into_iter().filter_map(|(group, route, failure)| {
                let length: Metres =
                    plan.links_of(route).map(|link| plan.instance.links[link.index()].length).sum();
                Some(length.0 as f64 / distance(&plan.instance, terminals(group), failure)?.0 as f64)
            });
            let stretches: Vec<f64> = stretches.collect();
            assert_eq!(summary[key]["max"].as_f64(), stretches.iter().copied().reduce(f64::max));
            let sum = summary[key]["mean"].as_f64().unwrap_or(0.0) * stretches.len() as f64;
            assert!((sum - stretches.iter().sum::<f64>()).abs() < 1e-9);
        }
    }
}
