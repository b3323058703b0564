use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use stg2_lab::*;

use crate::support::{listing, settings, solved, surrogate};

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
fn each_move_alone_keeps_plans_valid_and_is_counted() {
    let instance = surrogate(30, 46, "mixed");
    for name in Registry::default().variant("ch-plus").unwrap().names("improvement") {
        let solution = solved(&instance, &format!("ch improve_moves=200 improvement={name}"));
        let tally = solution.statistics.moves[name];
        assert!(
            tally.tried >= tally.accepted && tally.accepted >= tally.paid && tally.accepted > 0,
            "{name}: {tally:?}"
        );
        assert!(solution.plan.lightpaths.len() <= solution.statistics.constructed);
    }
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
