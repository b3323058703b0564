//! The verifier against the literal oracle, on solved plans with seeded faults.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::EventId;
use stg2_lab::internals::{Move, Row};
use stg2_lab::{Constraint, GroupId, LinkId, Mbps, Plan, RouteId, Scenario, verify};

use crate::examples::{on_threads, random_plan};
use crate::oracle::{broken_scenarios, route};

/// Mostly a route that the group takes somewhere, since others fail for the dull reason that their ends are wrong.
fn some_route(plan: &Plan, group: GroupId, random: &mut ChaCha8Rng) -> RouteId {
    let all = plan.singles.iter().flatten().chain(plan.doubles.rows.iter().flat_map(Row::all_moves));
    let own: Vec<RouteId> = all.filter(|entry| entry.group == group).map(|entry| entry.route).collect();
    match random.random_range(0..10) {
        0 => RouteId::CUT_OFF,
        1 => RouteId::all(plan.routes.len()).nth(random.random_range(0..30)).unwrap_or(RouteId::CUT_OFF),
        _ => own.choose(random).copied().unwrap_or(plan.working[group.index()]),
    }
}

/// Reroutes, drops or adds one entry of a list. `likely` are groups that may belong in it.
fn disturb(plan: &Plan, moves: &[Move], likely: &[Move], random: &mut ChaCha8Rng) -> Vec<Move> {
    let mut routes: BTreeMap<GroupId, RouteId> =
        moves.iter().map(|entry| (entry.group, entry.route)).collect();
    let any = GroupId::new(random.random_range(0..plan.groups.len()));
    let group = [moves, likely]
        .concat()
        .choose(random)
        .filter(|_| random.random_bool(0.9))
        .map_or(any, |entry| entry.group);
    if random.random_bool(0.2) {
        routes.remove(&group);
    } else {
        routes.insert(group, some_route(plan, group, random));
    }
    routes.into_iter().map(|(group, route)| Move { group, route }).collect()
}

/// Rebuilds the rows from lists by first and second link, less those that no twin stands for.
fn store(plan: &mut Plan, lists: BTreeMap<[EventId; 2], Vec<Move>>) {
    let twin = plan.doubles.twin.clone();
    plan.doubles.rows.fill(Row::default());
    for ([first, second], moves) in lists {
        let is_scenario = first != second || twin.iter().filter(|&&twin| twin == first).count() > 1;
        if is_scenario && twin[first.index()] == first && twin[second.index()] == second {
            plan.doubles.rows[second.index()].push(first, &moves);
        }
    }
}

fn mutate(plan: &mut Plan, random: &mut ChaCha8Rng) {
    let links = plan.instance.links.len();
    let [one, other] = [(); 2].map(|()| LinkId::new(random.random_range(0..links)));
    let [first, second] = [one, other].map(|link| plan.doubles.twin[link.index()]);
    let rows = EventId::all(links).zip(&plan.doubles.rows);
    let lists = rows
        .flat_map(|(second, row)| row.iter().map(move |(first, moves)| ([first, second], moves.to_vec())));
    let mut lists: BTreeMap<_, _> = lists.collect();
    match random.random_range(0..12) {
        0 => {
            let group = GroupId::new(random.random_range(0..plan.groups.len()));
            plan.working[group.index()] = some_route(plan, group, random);
        }
        1 | 2 => plan.singles[one.index()] = disturb(plan, &plan.singles[one.index()], &[], random),
        3 | 4 => plan.doubles.twin.iter_mut().filter(|twin| **twin == first).for_each(|twin| *twin = second),
        5 => {
            // A demand grows as far as its group allows, which only the scenarios can find fault with.
            let (group, demands) = (plan.groups.choose(random).unwrap(), &mut plan.instance.demands);
            let volume: Mbps = group.demands.iter().map(|demand| demands[demand.index()].volume).sum();
            demands[group.demands[0].index()].volume.0 +=
                random.random_range(0..=plan.instance.capacity.0 - volume.0);
        }
        _ => {
            let listed = lists.entry([first, second]).or_default();
            *listed = disturb(plan, listed, &plan.singles[second.index()], random);
        }
    }
    store(plan, lists);
}

#[test]
fn the_verifier_blames_the_same_scenarios_as_the_literal_oracle() {
    let (mut valid, mut with_twins, mut at_level_2) = (0, 0, BTreeSet::new());
    for seed in 0..60 {
        let (mut plan, mut random) = (random_plan(seed), ChaCha8Rng::seed_from_u64(seed));
        with_twins +=
            usize::from(plan.doubles.twin.iter().enumerate().any(|(link, twin)| link != twin.index()));
        for step in 0..60 {
            let mut mutant = plan.clone();
            mutate(&mut mutant, &mut random);
            let expected = broken_scenarios(&mutant);
            let Err(violations) = verify(&mutant) else {
                assert_eq!(expected, BTreeSet::new(), "seed {seed}, step {step}");
                // Valid mutants are kept, so that plans drift away from what the solver would make.
                (plan, valid) = (mutant, valid + 1);
                continue;
            };
            let blamed: BTreeSet<_> =
                violations.iter().map(|violation| violation.scenario.unwrap()).collect();
            let is_cut_short = violations.iter().len() == 10 && blamed.is_subset(&expected);
            assert!(
                blamed == expected || is_cut_short,
                "seed {seed}, step {step}: {expected:?}, {violations}"
            );
            let doubles = violations
                .iter()
                .filter(|violation| matches!(violation.scenario, Some(Scenario::Double(..))));
            at_level_2.extend(doubles.map(|violation| violation.constraint));
        }
    }
    use Constraint::{Capacity, ConsistentRouting, FailedLink, Service};
    assert_eq!(at_level_2, [Service, FailedLink, ConsistentRouting, Capacity].into());
    assert!((300..3000).contains(&valid) && with_twins > 20, "{valid} valid, {with_twins} with twins");
}

#[test]
fn the_first_violations_are_the_same_on_any_number_of_threads() {
    let mut full_reports = 0;
    for seed in 0..12 {
        let mut plan = random_plan(seed);
        plan.doubles.rows.fill(Row::default());
        let alone = on_threads(1, || verify(&plan));
        full_reports += usize::from(alone.as_ref().is_err_and(|violations| violations.iter().len() == 10));
        assert_eq!(on_threads(7, || verify(&plan)), alone);
    }
    assert!(full_reports > 5);
}

#[test]
fn the_verdict_counts_the_demands_that_some_scenario_cuts_off() {
    for plan in (0..30).map(random_plan) {
        let links = || LinkId::all(plan.instance.links.len());
        let pairs = links().flat_map(|first| links().map(move |second| Scenario::Double(first, second)));
        let is_exposed =
            |group| pairs.clone().any(|scenario| route(&plan, group, scenario) == Some(RouteId::CUT_OFF));
        let exposed = (0..plan.groups.len()).filter(|&group| is_exposed(group));
        let exposed: usize = exposed.map(|group| plan.groups[group].demands.len()).sum();
        assert_eq!(verify(&plan).unwrap().exposed_demands, exposed);
    }
}
