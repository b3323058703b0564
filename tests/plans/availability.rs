//! Availability against closed forms, against a sum over all scenarios, and against a simulation in time.

use std::collections::BTreeMap;
use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use stg2_lab::internals::{Availability, Rate};
use stg2_lab::{EventId, Failure, Plan, RouteId, verify};
use tempfile::TempDir;

use crate::commands;
use crate::examples::{file_bytes, instance, solved};
use crate::oracle::{failures, route_in};
use crate::risky::{ducted_plan, risky_plan};

const MINUTES_A_YEAR: f64 = 525_600.0;

fn availability<'a>(plan: &'a Plan, rates: &[Rate]) -> Availability<'a> {
    Availability::new(plan, &verify(plan).unwrap(), rates, usize::MAX)
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-11 * expected, "{found} is not {expected}");
}

/// A demand that survives so many events, over links of 100 km, 200 km and so on between its terminals.
fn parallel(links: usize, survive: u8) -> Plan {
    let links = &[("near", 0, 1, 100), ("middle", 0, 1, 200), ("far", 0, 1, 300)][..links];
    let mut network = instance(&["A", "B"], links, &[("d", 0, 1, 10)]);
    network.demands[0].survive = survive;
    solved(&network, "ch")
}

#[test]
fn parallel_links_give_the_figures_of_the_textbook() {
    let (up, down) = (0.9f64, 0.1f64);
    for (links, survive, lower, upper) in [
        (1, 2, up, up),
        (2, 0, up, up),
        (2, 2, 1.0 - down.powi(2), 1.0 - down.powi(2)),
        (3, 2, 1.0 - down.powi(3), 1.0),
        (3, 0, up, up + down.powi(3)),
        // Of six orders of two failures: the working link and then the backup, or any other and then the working link.
        (3, 1, 1.0 - 1.5 * up * down.powi(2) - down.powi(3), 1.0 - 1.5 * up * down.powi(2)),
    ] {
        let plan = parallel(links, survive);
        let found = availability(&plan, &vec![Rate { mttf_hours: 90.0, mttr_hours: 10.0 }; links]);
        assert_close(found.demands[0].lower, lower);
        assert_close(found.demands[0].upper, upper);
    }
}

#[test]
fn links_in_series_multiply_and_a_demand_without_a_path_is_never_up() {
    let links = [("ab", 0, 1, 100), ("bc", 1, 2, 100)];
    let plan = solved(&instance(&["A", "B", "C", "D"], &links, &[("ac", 0, 2, 10), ("ad", 0, 3, 10)]), "ch");
    let found = availability(
        &plan,
        &[(99.0, 1.0), (16.0, 4.0)].map(|(mttf_hours, mttr_hours)| Rate { mttf_hours, mttr_hours }),
    );
    assert_close(found.demands[0].lower, 0.99 * 0.8);
    assert_eq!((found.demands[1].lower, found.demands[1].upper, found.worst), (0.0, 0.0, vec![1, 0]));
}

#[test]
fn downtime_keeps_its_digits_where_availability_rounds_to_1() {
    let plan = parallel(3, 2);
    let found = availability(&plan, &[Rate { mttf_hours: 1e9 - 1.0, mttr_hours: 1.0 }; 3]);
    assert_close(found.unplanned, 1e-27);
    assert_close(found.demands[0].most_downtime_minutes, 1e-27 * MINUTES_A_YEAR);
}

fn random_rates(plan: &Plan, random: &mut ChaCha8Rng) -> Vec<Rate> {
    let events = plan.instance.event_count();
    let mut rate = || {
        let mttr_hours = [1.0, 4.0, 20.0][random.random_range(0..3)];
        Rate { mttf_hours: mttr_hours * events as f64 * random.random_range(0.5..2.0), mttr_hours }
    };
    (0..events).map(|_| rate()).collect()
}

fn is_down(plan: &Plan, demand: usize, failure: Failure) -> bool {
    let group = plan.groups.iter().position(|group| group.demands.iter().any(|id| id.index() == demand));
    route_in(plan, group.unwrap(), failure) == Some(RouteId::CUT_OFF)
}

fn probability(rates: &[Rate], failure: Failure) -> f64 {
    let share = |(event, rate): (EventId, &Rate)| {
        let is_down = failure.events().any(|failed| failed == event);
        (if is_down { rate.mttr_hours } else { rate.mttf_hours }) / (rate.mttr_hours + rate.mttf_hours)
    };
    let repairs: Vec<f64> = failure.events().map(|event| rates[event.index()].mttr_hours).collect();
    let order = if let [first, second] = repairs[..] { first / (first + second) } else { 1.0 };
    order * EventId::all(rates.len()).zip(rates).map(share).product::<f64>()
}

#[test]
fn figures_and_costs_are_sums_over_all_scenarios() {
    let mut pairs_seen = 0;
    for seed in 0..30 {
        let mut plan = risky_plan(seed);
        let instance = &mut plan.instance;
        let names = instance.links.iter_mut().map(|link| &mut link.name);
        let names = names.chain(instance.risks.iter_mut().map(|risk| &mut risk.name));
        names.enumerate().for_each(|(event, name)| *name = event.to_string());
        let rates = random_rates(&plan, &mut ChaCha8Rng::seed_from_u64(seed));
        let found = availability(&plan, &rates);
        let mut costs: BTreeMap<Vec<u32>, f64> = BTreeMap::new();
        for (demand, figures) in found.demands.iter().enumerate() {
            let (mut up, mut down) = (0.0, 0.0);
            for failure in failures(&plan) {
                let (probability, is_lost) = (probability(&rates, failure), is_down(&plan, demand, failure));
                *(if is_lost { &mut down } else { &mut up }) += probability;
                if is_lost && !is_down(&plan, demand, Failure::None) {
                    let fatal =
                        failure.events().filter(|&event| is_down(&plan, demand, Failure::Single(event)));
                    let mut blamed: Vec<Vec<u32>> = fatal.map(|event| vec![event.0]).collect();
                    blamed.extend(blamed.is_empty().then(|| failure.events().map(|event| event.0).collect()));
                    for mut events in blamed {
                        events.sort_unstable();
                        *costs.entry(events).or_default() += probability * figures.gbps * MINUTES_A_YEAR;
                    }
                }
            }
            assert_close(figures.lower, up);
            assert_close(figures.upper, 1.0 - down);
            assert_close(figures.upper - figures.lower, found.unplanned);
        }
        assert_eq!(found.events.len() + found.pairs.len(), costs.len(), "seed {seed}");
        for cost in found.events.iter().chain(&found.pairs) {
            assert_close(
                cost.gbps_minutes,
                costs[&Vec::from_iter(cost.failed.iter().map(|name| name.parse().unwrap()))],
            );
        }
        let few = Availability::new(&plan, &verify(&plan).unwrap(), &rates, 2).pairs;
        assert!(found.pairs.is_sorted_by(|one, next| one.gbps_minutes >= next.gbps_minutes));
        assert!(few.iter().map(|cost| &cost.failed).eq(found.pairs.iter().take(2).map(|cost| &cost.failed)));
        pairs_seen += found.pairs.len();
    }
    assert!(pairs_seen > 300, "{pairs_seen}");
}

/// Lets events fail and be repaired, and gives the share of time by state. `None` stands for three or more events.
fn simulate(rates: &[Rate], random: &mut ChaCha8Rng) -> BTreeMap<Option<Failure>, f64> {
    let mut draw = |mean: f64| -mean * (1.0 - random.random::<f64>()).ln();
    let mut changes: Vec<f64> = rates.iter().map(|rate| draw(rate.mttf_hours)).collect();
    let (mut now, mut down, mut hours) = (0.0, Vec::new(), BTreeMap::new());
    for _ in 0..1_000_000 {
        let next = (0..rates.len()).min_by(|&one, &other| changes[one].total_cmp(&changes[other])).unwrap();
        let state = match down[..] {
            [] => Some(Failure::None),
            [event] => Some(Failure::Single(event)),
            [first, second] => Some(Failure::Double(first, second)),
            _ => None,
        };
        *hours.entry(state).or_default() += changes[next] - now;
        now = changes[next];
        if let Some(place) = down.iter().position(|event| event.index() == next) {
            down.remove(place);
            changes[next] += draw(rates[next].mttf_hours);
        } else {
            down.push(EventId::new(next));
            changes[next] += draw(rates[next].mttr_hours);
        }
    }
    hours.into_iter().map(|(state, hours): (_, f64)| (state, hours / now)).collect()
}

#[test]
fn a_simulation_in_time_meets_both_ends_of_each_interval() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut cases: Vec<_> = [ducted_plan(&[]), risky_plan(1), risky_plan(2)]
        .map(|plan| (random_rates(&plan, &mut random), plan))
        .into();
    // The working link is slow to repair. An even split between the orders would be off by 0.03 here.
    let uneven = [(40.0, 20.0), (2.0, 1.0), (2.0, 1.0)]
        .map(|(mttf_hours, mttr_hours)| Rate { mttf_hours, mttr_hours });
    cases.push((uneven.into(), parallel(3, 1)));
    for (rates, plan) in cases {
        let (shares, planned) = (simulate(&rates, &mut random), failures(&plan));
        for (demand, figures) in availability(&plan, &rates).demands.iter().enumerate() {
            let share = |down: bool| -> f64 {
                let states = planned.iter().filter(|&&failure| is_down(&plan, demand, failure) == down);
                states.filter_map(|&failure| shares.get(&Some(failure))).sum()
            };
            let (lower, upper) = (share(false), 1.0 - share(true));
            assert!(
                (figures.lower - lower).abs().max((figures.upper - upper).abs()) < 0.008,
                "{figures:?}: {lower}, {upper}"
            );
        }
    }
}

/// Standard output and standard error of the command, with `table` in the file `rates.csv`.
fn run(plan: &Plan, flags: &str, table: &str, status: i32) -> [String; 2] {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("plan"), file_bytes(plan)).unwrap();
    fs::write(folder.path().join("rates.csv"), table).unwrap();
    commands::run(&folder, &format!("availability plan {flags}"), "", status)
}

#[test]
fn the_table_counts_before_the_rate_by_length_and_that_before_the_flags() {
    let plan = ducted_plan(&[]);
    let table = "Rates of 2030\n\nEvent;MTTF (years);MTTR [h];owner\nduct;2,5;2 days;city\n# as measured\n#1;n/a;30 min\nfar;never\n";
    let flags = "--cuts-per-1000km 4 --mttf-hours 50000 --mttr-hours 12 --rates rates.csv --json --top 1000";
    let [answer, notes] = run(&plan, flags, table, 0);
    let by_length = |km: f64| 8_760_000.0 / (4.0 * km);
    let links = [(100.0, 12.0), (110.0, 0.5), (60.0, 12.0), (70.0, 12.0), (50.0, 12.0)]
        .map(|(km, mttr)| (by_length(km), mttr));
    let times = links.into_iter().chain([(f64::INFINITY, 12.0), (21_900.0, 48.0), (50_000.0, 12.0)]);
    let rates: Vec<Rate> = times.map(|(mttf_hours, mttr_hours)| Rate { mttf_hours, mttr_hours }).collect();
    assert_eq!(answer.trim(), json!(availability(&plan, &rates)).to_string());
    assert!(notes.contains("`owner`") && notes.contains("column 2 has no time in 1 cell"), "{notes}");
}

#[test]
fn the_text_names_the_worst_demands_and_the_costliest_events_and_pairs() {
    let [text, _] = run(&ducted_plan(&[]), "--mttf-hours 9990 --mttr-hours 10 --top 1", "", 0);
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
    // Four events hit the unprotected demand, each for 526 minutes a year. Site B takes down all 110 Gbps.
    for start in [&["d2", "A", "D", "0"][..], &["site", "B", "110", "522"], &["am", "and", "duct", "90.0"]] {
        assert!(rows.iter().any(|row| row.starts_with(start)), "{start:?}: {text}");
    }
    let [answer, _] = run(&parallel(1, 2), "--mttf-hours 75 --mttr-hours 25 --json", "", 0);
    let answer: Value = serde_json::from_str(&answer).unwrap();
    assert_eq!([&answer["demands"][0]["lower"], &answer["demands"][0]["upper"]], [0.75; 2]);
}

#[test]
fn missing_idle_and_faulty_rates_are_named_and_an_invalid_plan_is_refused() {
    let (plan, all) = (ducted_plan(&[]), "--mttf-hours 9 --mttr-hours 1 --rates rates.csv");
    for (flags, table, words) in [
        (
            "--cuts-per-1000km 2 --mttr-hours 1",
            "",
            "no time to failure is given for 2 events (duct and site B)",
        ),
        ("--mttf-hours 9", "", "no time to repair is given for 8 events"),
        ("--mttf-hours 0 --mttr-hours 1", "", "--mttf-hours must be"),
        ("--mttf-hours 9 --mttr-hours NaN", "", "--mttr-hours must be"),
        (all, "event,mtbf\nab1,5\n", "found no header of rates"),
        (all, "event,mttf_weeks\nab1,5\n", "line 1: the unit of `mttf_weeks`"),
        (all, "event,mttf\nab1,5\nab1,6\n", "line 3: `ab1` has a row already, at line 2"),
        (all, "event,mttf\nab11,5\n", "did you mean `ab1`?"),
        (all, "event,mttf,mttr\nab1,-5,1\nab2,5,never\n", "line 3: `never` is no time"),
        (all, "event,mttf,mttr\nab1,10,000,5\n", "line 2: the row has more cells"),
        (all, "event;mttf\nab1;8.760\n", "could be a fraction or thousands"),
    ] {
        let [_, error] = run(&plan, flags, table, 2);
        assert!(error.contains(words), "{flags} {table}: {error}");
    }
    let [_, note] = run(&parallel(2, 2), "--cuts-per-1000km 2 --mttf-hours 9 --mttr-hours 1", "", 0);
    assert!(note.contains("--mttf-hours has no effect"), "{note}");
    let [answer, error] =
        run(&ducted_plan(&[("double 0 1 0:2\n", "")]), "--mttf-hours 9 --mttr-hours 1", "", 1);
    assert!(answer.is_empty() && error.contains("plan is invalid"), "{error}");
}
