//! How often a grid with `precision_percent = 1` ends in the wrong word, on counts that are drawn at random.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::{Sampling, Unit, report};

use crate::grid::{grid, solved};

const COMPARISONS: u64 = 200;

/// Grows a grid as `run` does, and gives its answer on lightpaths. The variant needs `effect` more, as a share.
///
/// Counts move by 2 % by chance, and by three times that in one run of twenty. Some comparisons are on networks so
/// small, or of variants so alike, that most pairs tie.
fn answer(comparison: u64, effect: f64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(comparison);
    let (typical, chance_of_parting) =
        [(500.0, 1.0), (40.0, 1.0), (200.0, 0.2), (3000.0, 0.7)][comparison as usize % 4];
    let noise = |random: &mut ChaCha8Rng| {
        let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
        1.0 + normal * if random.random_bool(0.05) { 0.06 } else { 0.02 }
    };
    let mut counts: Vec<[f64; 2]> = Vec::new();
    let mut sample = Sampling { precision_percent: 1.0, unit: Unit::Network, size: 30, most: 1000 };
    loop {
        counts.resize_with(sample.size, || {
            let (size, own) = (typical * random.random_range(0.7..1.4), noise(&mut random));
            let other = if random.random_bool(chance_of_parting) { noise(&mut random) } else { own };
            [size * own, size * other * (1.0 + effect)]
        });
        let results = grid(sample.size, &[("ch", 1), ("other", 1)], |instance, arm| {
            solved(counts[instance][arm].round() as usize, 1.0)
        });
        let widest = report::widest_interval(&results).unwrap();
        let Some(next) = sample.next(widest) else {
            assert!(widest <= 1.0, "comparison {comparison} stopped at {widest}");
            return report::summary(&results)
                .lines()
                .find_map(|line| line.strip_prefix("Lightpaths: "))
                .unwrap()
                .into();
        };
        sample = next;
    }
}

fn share_ending_in(words: &[&str], effect: f64) -> f64 {
    let answers = (0..COMPARISONS).map(|comparison| answer(comparison, effect));
    answers.filter(|answer| words.iter().any(|word| answer.starts_with(word))).count() as f64
        / COMPARISONS as f64
}

#[test]
fn chance_alone_is_called_better_or_worse_in_at_most_seven_of_a_hundred() {
    let share = share_ending_in(&["better", "worse"], 0.0);
    println!("false verdicts: {share}");
    assert!(share <= 0.07, "{share}");
}

#[test]
fn an_effect_of_two_per_cent_is_found_in_at_least_ninety_of_a_hundred() {
    for (word, effect) in [("better", -0.02), ("worse", 0.02)] {
        let share = share_ending_in(&[word], effect);
        println!("{word}: {share}");
        assert!(share >= 0.9, "{word}: {share}");
    }
}
