use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use stg2_lab::*;

use crate::support::{attempt, listing, random_network, settings, solved, surrogate, with_version_2};

#[test]
fn a_budget_in_moves_repeats_exactly_and_beats_the_paper() {
    let instance = surrogate(24, 44, "mixed");
    let paper = solved(&instance, "ch").plan.lightpaths.len();
    for choice in ["ch-plus improve_moves=400", "ch-plus improve_moves=400 threads=3"] {
        let [one, two] = [(); 2].map(|()| solved(&instance, choice));
        assert!(listing(&one.plan) == listing(&two.plan), "{choice}");
        assert!(one.plan.lightpaths.len() < paper.min(one.statistics.constructed));
    }
}

#[test]
fn each_move_keeps_plans_valid_and_is_counted_in_either_stage() {
    let instance = surrogate(20, 32, "mixed");
    let annealed = solved(&instance, "ch improve_moves=1500 redesign=0.9").statistics.moves;
    for name in Registry::default().variant("ch-plus").unwrap().names("improvement") {
        let alone =
            solved(&instance, &format!("ch improve_moves=200 redesign=0 improvement={name} {name}.weight=1"));
        assert!(alone.plan.lightpaths.len() <= alone.statistics.constructed);
        // Only the annealing may light more than it puts out.
        let tallies = [annealed[name], alone.statistics.moves[name]];
        for tally in &tallies[..if name == "add" { 1 } else { 2 }] {
            assert!(
                tally.tried >= tally.accepted && tally.accepted >= tally.paid && tally.accepted > 0,
                "{name}: {tally:?}"
            );
        }
    }
}

#[test]
fn the_redesign_repeats_exactly_and_saves_on_mixed_demands() {
    let instance = surrogate(24, 44, "mixed");
    let with = |more: &str| solved(&instance, &format!("ch-plus improve_moves=4000 {more}"));
    let without = with("redesign=0").plan.lightpaths.len();
    for threads in ["redesign=0.7", "redesign=0.7 threads=3"] {
        let [one, two] = [(); 2].map(|()| with(threads));
        assert!(listing(&one.plan) == listing(&two.plan), "{threads}");
        assert!(one.plan.lightpaths.len() < without && one.statistics.notes.is_empty(), "{threads}");
    }
}

#[test]
fn the_redesign_keeps_plans_valid_with_all_fields_of_version_2() {
    let (registry, mut annealed) = (Registry::default(), 0);
    for seed in 0..40 {
        let instance = with_version_2(random_network(seed, 12), seed);
        let choice = format!("ch improve_moves=1300 redesign=0.8 threads={}", 1 + seed % 2);
        let (built, improved) = (attempt(&instance, &registry, "ch"), attempt(&instance, &registry, &choice));
        assert!(seed % 2 == 1 || built.is_ok() == improved.is_ok(), "{seed}");
        let relaid = improved.ok().and_then(|solution| solution.statistics.moves.get("relay").copied());
        annealed += usize::from(relaid.is_some_and(|tally| tally.accepted > 0));
    }
    assert!(annealed >= 10, "{annealed}");
}

#[test]
fn the_redesign_saves_on_version_2_instances_too() {
    let total = |share: f64| -> usize {
        let instances = (0..3).map(|seed| with_version_2(surrogate(20, 36, "mixed"), seed));
        let choice = format!("ch-plus improve_moves=2500 redesign={share}");
        instances
            .filter_map(|it| attempt(&it, &Registry::default(), &choice).ok())
            .map(|it| it.plan.lightpaths.len())
            .sum()
    };
    let [without, with] = [0.0, 0.7].map(total);
    assert!(with < without, "{with} against {without}");
}

#[test]
fn over_the_rounds_of_an_ample_budget_the_best_plan_is_kept() {
    let solution = solved(&surrogate(8, 14, "mixed"), "ch-plus improve_moves=30000 redesign=0.6");
    let counts = Vec::from_iter(solution.statistics.trace.iter().map(|step| step.1));
    assert!(counts.len() > 2 && counts.is_sorted_by(|before, after| before >= after), "{counts:?}");
    assert_eq!(counts.last(), Some(&solution.plan.lightpaths.len()));
}

#[test]
fn a_budget_that_is_too_short_for_the_redesign_goes_to_the_moves_with_a_note() {
    let instance = surrogate(24, 44, "mixed");
    let [short, none] = [" redesign=0.5", " redesign=0"]
        .map(|more| solved(&instance, &format!("ch-plus improve_moves=99{more}")));
    assert!(listing(&short.plan) == listing(&none.plan) && none.statistics.notes.is_empty());
    assert!(short.statistics.notes[0].contains("too short for a redesign"));
}

#[test]
fn a_plan_from_a_listing_is_improved_and_an_invalid_one_refused() {
    let (instance, registry) = (surrogate(30, 46, "uniform"), Registry::default());
    let text = listing(&solved(&instance, "ch-r").plan);
    let mut plan = internals::listing::read(instance, &mut &text[..]).unwrap();
    let settings = settings(&registry, "ch-plus improve_moves=300");
    let better = improve(plan.clone(), &settings, &registry, &Silent).unwrap().plan;
    verify(&better).unwrap();
    assert!(better.lightpaths.len() < plan.lightpaths.len());
    plan.instance.reach = Metres(1);
    assert!(matches!(improve(plan, &settings, &registry, &Silent), Err(SolveError::InvalidPlan(_))));
}

/// Asks to stop after this many reports from one phase.
struct Impatient(Phase, AtomicUsize);

impl Observer for Impatient {
    fn progress(&self, phase: Phase, _: u64, _: u64, _: usize) {
        if phase == self.0 && !self.interrupted() {
            self.1.fetch_sub(1, Relaxed);
        }
    }

    fn interrupted(&self) -> bool {
        self.1.load(Relaxed) == 0
    }
}

#[test]
fn an_interruption_keeps_a_valid_plan_once_there_is_one() {
    let (instance, registry) = (surrogate(24, 44, "mixed"), Registry::default());
    let endless = settings(&registry, "ch-plus improve_seconds=100000");
    for reports in [1, 2, 7, 30] {
        let solution =
            solve(&instance, &endless, &registry, &Impatient(Phase::Improvement, reports.into())).unwrap();
        assert!(verify(&solution.plan).unwrap().lightpaths <= solution.statistics.constructed);
    }
    let early = solve(&instance, &endless, &registry, &Impatient(Phase::Level1, 1.into()));
    assert!(matches!(early, Err(SolveError::Interrupted)));
}
