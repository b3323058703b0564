use stg2_lab::*;

use crate::support::{attempt, random_network, solved, surrogate};

const CHOICES: [&str; 19] = [
    "ch",
    "ch threads=2",
    "ch threads=5 mode=eager",
    "ch threads=3 round_scenarios=2 batch=3 reuse=best-fit",
    "ch-d ordering=random",
    "ch-b ordering=fewest-unplanned aggregation=best-fit-decreasing",
    "ch-r threads=2 twins=true",
    "ch-r-dp ordering=link-order",
    "ch dominance=rule-2 label_limit=300",
    "ch dominance=none label_limit=300 alpha=0",
    "ch-fast",
    "ch-fast threads=2",
    "ch-fast threads=3 mode=eager alpha=0 bound=none",
    "ch-r search=quick beta=10000",
    "ch-plus improve_moves=150",
    "ch-r improve_moves=100 threads=2",
    "ch-fast improve_moves=100",
    "ch-plus improve_moves=50 search=quick ordering=random threads=3 mode=eager",
    "ch-plus improve_moves=50 dominance=none label_limit=300 bound=none",
];

#[test]
fn every_choice_of_strategies_gives_valid_plans_on_random_multigraphs() {
    for seed in 0..380 {
        let instance = random_network(seed / 2, 130);
        let plan = solved(&instance, CHOICES[seed as usize % CHOICES.len()]).plan;
        assert!(plan.lightpaths.len() as u64 >= internals::node_bound(&instance));
    }
}

#[test]
fn with_scarce_wavelengths_a_plan_is_valid_or_the_shortage_is_named() {
    let (mut plans, mut shortages) = (0, 0);
    for seed in 0..480 {
        match attempt(
            &random_network(seed, 1 + seed as u32 % 5),
            &Registry::default(),
            CHOICES[seed as usize / 3 % CHOICES.len()],
        ) {
            Ok(_) => plans += 1,
            Err(SolveError::OutOfWavelengths(_)) => shortages += 1,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(plans > 50 && shortages > 50, "{plans} plans, {shortages} shortages");
}

#[test]
fn lockstep_repeats_byte_for_byte() {
    let instance = surrogate(40, 70, "mixed");
    for choice in ["ch threads=2", "ch threads=7", "ch-fast threads=3"] {
        let bytes = || {
            let mut bytes = Vec::new();
            write_plan(&solved(&instance, choice).plan, &mut bytes).unwrap();
            bytes
        };
        assert!(bytes() == bytes(), "{choice}");
    }
}

#[test]
fn each_ablation_shows_in_the_counters() {
    let instance = surrogate(30, 56, "uniform");
    let [ch, d, b, r, dp] =
        ["ch", "ch-d", "ch-b", "ch-r", "ch-r-dp"].map(|choice| solved(&instance, choice).statistics);
    assert_eq!((ch.groups, d.groups), (18, 180));
    assert!(b.labels > ch.labels && r.searches > 5 * ch.searches && dp.labels > r.labels);
    assert_eq!(r.searches, r.decisions);
}
