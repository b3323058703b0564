//! What `ch-fast` promises beyond a valid plan, and how many threads a run uses.

use stg2_lab::*;

use crate::support::{attempt, listing, random_network, settings, solved, surrogate, with_version_2};

#[test]
fn its_plan_is_the_same_on_any_number_of_threads() {
    let with_risks = with_version_2(surrogate(70, 130, "mixed"), 3);
    for instance in [surrogate(130, 250, "uniform"), with_risks] {
        let [one, two, five] =
            [1, 2, 5].map(|threads| solved(&instance, &format!("ch-fast threads={threads}")));
        assert!(one.statistics.sifted > one.statistics.decisions / 2 && one.statistics.notes.is_empty());
        assert!(listing(&one.plan) == listing(&two.plan) && listing(&one.plan) == listing(&five.plan));
    }
}

#[test]
fn rows_count_the_decisions_that_single_scenarios_do() {
    for instance in (0..30).map(|seed| with_version_2(random_network(seed, 64), seed)) {
        let [rows, scenarios] =
            ["rows", "scenarios"].map(|way| solved(&instance, &format!("ch level2={way}")));
        assert_eq!(rows.statistics.decisions, scenarios.statistics.decisions, "{instance:?}");
    }
}

#[test]
fn it_finds_a_plan_wherever_ch_does_and_says_which_other_settings_that_took() {
    let (registry, mut rescued) = (Registry::default(), [0; 2]);
    for instance in (0..600).map(|seed| random_network(seed, 2 + seed as u32 % 5)) {
        let Ok(paper) = attempt(&instance, &registry, "ch") else { continue };
        let fast = solved(&instance, "ch-fast");
        let ran_out = attempt(&instance, &registry, "ch-fast fallback=false").is_err();
        assert_eq!(fast.statistics.notes.iter().any(|note| note.contains("fallback")), ran_out);
        assert_eq!(fast.plan.settings.text("search"), "quick");
        if ran_out {
            let steeper = attempt(&instance, &registry, "ch-fast fallback=false beta=128");
            let (attempt, expected, note) =
                steeper.map_or((1, paper, "paper's choices"), |steeper| (0, steeper, "beta=128"));
            assert!(
                listing(&fast.plan) == listing(&expected.plan) && fast.statistics.notes[0].contains(note)
            );
            rescued[attempt] += 1;
        }
    }
    assert!(rescued.iter().all(|&count| count > 0), "{rescued:?}");
}

#[test]
fn wavelengths_that_are_far_from_needed_change_nothing() {
    let mut instance = surrogate(60, 115, "uniform");
    let [ample, most] = [128, 1024].map(|wavelengths| {
        instance.wavelengths = wavelengths;
        listing(&solved(&instance, "ch-fast").plan)
    });
    assert!(ample == most);
}

#[test]
fn where_rows_cannot_stand_in_for_the_reuse_strategy_a_note_says_so() {
    let statistics = solved(&surrogate(12, 22, "mixed"), "ch-fast reuse=best-fit").statistics;
    assert!(
        statistics.sifted == 0 && statistics.notes[0].contains("level2=rows was not applied"),
        "{statistics:?}"
    );
}

#[test]
fn a_small_network_gets_no_workers_unless_they_are_asked_for() {
    let (instance, registry) = (surrogate(30, 56, "mixed"), Registry::default());
    let run = |choice| solve(&instance, &settings(&registry, choice), &registry, &Silent).unwrap();
    let [one, eight, all] = ["ch", "ch threads=8", "ch threads=8 worker_decisions=0"].map(run);
    assert!(
        listing(&one.plan) == listing(&eight.plan) && eight.statistics.notes[0].contains("as with threads=1")
    );
    assert!(all.statistics.rounds > 0 && all.statistics.notes.is_empty());
}
