//! The verifier against the literal oracle, on solved plans with seeded faults.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::{Move, Row};
use stg2_lab::{Constraint, EventId, Failure, GroupId, Mbps, Plan, RouteId, verify};

use crate::examples::{on_threads, random_plan};
use crate::oracle::{broken_scenarios, failures, step};
use crate::risky::{random_limit, random_risk, risky_plan};
use Constraint::{Capacity, ConsistentRouting, FailedLink, ProtectionClass, RouteLength, Service};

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

/// Rebuilds the rows from lists by first and second event, less those that stand for no scenario.
fn store(plan: &mut Plan, lists: BTreeMap<[EventId; 2], Vec<Move>>) {
    let twin = plan.doubles.twin.clone();
    plan.doubles.rows.fill(Row::default());
    for ([first, second], moves) in lists {
        let is_scenario = first != second || twin.iter().filter(|&&twin| twin == first).count() > 1;
        let has_lists = |event: EventId| twin[event.index()] == event && !plan.instance.is_alone(event);
        if is_scenario && has_lists(first) && has_lists(second) {
            plan.doubles.rows[second.index()].push(first, &moves);
        }
    }
}

fn mutate(plan: &mut Plan, random: &mut ChaCha8Rng) {
    let (links, events) = (plan.instance.links.len(), plan.instance.event_count());
    let [one, other] = [(); 2].map(|()| EventId::new(random.random_range(0..events)));
    let [first, second] = [one, other].map(|event| plan.doubles.twin[event.index()]);
    let rows = EventId::all(events).zip(&plan.doubles.rows);
    let lists = rows
        .flat_map(|(second, row)| row.iter().map(move |(first, moves)| ([first, second], moves.to_vec())));
    let mut lists: BTreeMap<_, _> = lists.collect();
    match random.random_range(0..if events > links { 16 } else { 12 }) {
        0 => {
            let group = GroupId::new(random.random_range(0..plan.groups.len()));
            plan.working[group.index()] = some_route(plan, group, random);
        }
        1 | 2 => plan.singles[one.index()] = disturb(plan, &plan.singles[one.index()], &[], random),
        3 | 4 if first.max(second).index() < links => {
            plan.doubles.twin.iter_mut().filter(|twin| **twin == first).for_each(|twin| *twin = second)
        }
        5 => {
            // A demand grows as far as its group allows, which only the scenarios can find fault with.
            let (group, demands) = (plan.groups.choose(random).unwrap(), &mut plan.instance.demands);
            let volume: Mbps = group.demands.iter().map(|demand| demands[demand.index()].volume).sum();
            demands[group.demands[0].index()].volume.0 +=
                random.random_range(0..=plan.instance.capacity.0 - volume.0);
        }
        12 => plan.instance.risks[one.index() % (events - links)] = random_risk(&plan.instance, random),
        13..16 => {
            let demands = &plan.groups.choose(random).unwrap().demands;
            let (survive, limit) = (random.random_range(0..12), random_limit(random));
            for demand in demands {
                let demand = &mut plan.instance.demands[demand.index()];
                match survive {
                    0..3 => demand.survive = survive,
                    3 => demand.max_working_length = limit,
                    _ => demand.max_length = limit.or(demand.max_length),
                }
            }
        }
        _ => {
            let listed = lists.entry([first, second]).or_default();
            *listed = disturb(plan, listed, &plan.singles[second.index()], random);
        }
    }
    store(plan, lists);
}

/// Holds the verifier to the oracle on mutants of many plans. Returns the constraints that were broken at level 2.
fn compare_with_oracle(example: fn(u64) -> Plan) -> BTreeSet<Constraint> {
    let (mut valid, mut with_twins, mut at_level_2) = (0, 0, BTreeSet::new());
    for seed in 0..60 {
        let (mut plan, mut random) = (example(seed), ChaCha8Rng::seed_from_u64(seed));
        with_twins +=
            usize::from(plan.doubles.twin.iter().enumerate().any(|(link, twin)| link != twin.index()));
        for step in 0..60 {
            let mut mutant = plan.clone();
            mutate(&mut mutant, &mut random);
            if mutant.instance.validate().is_err() {
                continue;
            }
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
            let doubles = violations.iter().filter(|violation| {
                matches!(violation.scenario.map(Failure::from), Some(Failure::Double(..)))
            });
            at_level_2.extend(doubles.map(|violation| violation.constraint));
        }
    }
    assert!((300..3000).contains(&valid) && with_twins > 20, "{valid} valid, {with_twins} with twins");
    at_level_2
}

#[test]
fn the_verifier_blames_the_same_scenarios_as_the_literal_oracle() {
    assert_eq!(compare_with_oracle(random_plan), [Service, FailedLink, ConsistentRouting, Capacity].into());
}

#[test]
fn it_does_so_too_with_risks_protection_classes_and_limits_on_length() {
    let all = [Service, FailedLink, ConsistentRouting, Capacity, ProtectionClass, RouteLength];
    assert_eq!(compare_with_oracle(risky_plan), all.into());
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
fn the_verdict_counts_the_demands_that_are_cut_off_while_their_terminals_stand() {
    for plan in (0..30).flat_map(|seed| [random_plan(seed), risky_plan(seed)]) {
        let is_exposed = |group: usize| {
            let terminals = plan.instance.demands[plan.groups[group].demands[0].index()].terminals;
            let spares = |event| {
                plan.instance
                    .risk(event)
                    .is_none_or(|risk| !terminals.iter().any(|end| risk.nodes.contains(end)))
            };
            let mut sparing = failures(&plan).into_iter().filter(|failure| failure.events().all(spares));
            sparing.any(|failure| step(&plan, group, failure) == Some((RouteId::CUT_OFF, true)))
        };
        let exposed = (0..plan.groups.len()).filter(|&group| is_exposed(group));
        let exposed: usize = exposed.map(|group| plan.groups[group].demands.len()).sum();
        assert_eq!(verify(&plan).unwrap().exposed_demands, exposed);
    }
}
