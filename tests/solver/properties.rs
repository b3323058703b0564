use stg2_lab::*;

use crate::support::{CHOICES, attempt, random_network, solved, surrogate};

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
