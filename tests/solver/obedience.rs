//! A strategy acts, or the user is told before the run that it cannot.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use stg2_lab::strategies::*;
use stg2_lab::*;

use crate::support::{attempt, listing, run, settings, solved, surrogate};

const VARIANTS: [&str; 7] = ["ch", "ch-d", "ch-b", "ch-r", "ch-r-dp", "ch-fast", "ch-plus improve_moves=60"];

/// In each family it gives the answers of a built-in strategy other than the paper's, and declares nothing but a fixed
/// group order. As a dominance rule it is rule 1 and rule 2 in one. It counts its calls.
#[derive(Clone, Default)]
struct Probe(Arc<AtomicU64>);

impl Probe {
    fn called<T>(&self, answer: T) -> T {
        self.0.fetch_add(1, Relaxed);
        answer
    }
}

impl Aggregation for Probe {
    fn pack(&mut self, volumes: &[Mbps], _: Mbps) -> Result<Vec<u32>, Fault> {
        self.called(Ok((0..volumes.len() as u32).collect()))
    }
}

impl Ordering for Probe {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        scenarios.sort_by_key(|scenario| scenario.unplanned());
        self.called(Ok(()))
    }
}

impl Reuse for Probe {
    fn shortlist(&self) -> Shortlist {
        Shortlist::UpTo(1)
    }

    fn choose(&mut self, _: &Request, _: &[Candidate]) -> Result<Option<usize>, Fault> {
        self.called(Ok(None))
    }
}

impl Bound for Probe {
    fn estimate(&mut self, _: Context<'_>, _: NodeId, _: &mut [Cost]) -> Result<(), Fault> {
        self.called(Ok(()))
    }
}

impl Dominance for Probe {
    fn begin(&mut self, _: &Search<'_>) -> Scope {
        Scope::new(true, true)
    }

    fn compare(&mut self, _: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        let is_no_worse = strong.cost() <= weak.cost() && strong.segment() <= weak.segment();
        self.called(if is_no_worse { Strike::Shared } else { Strike::Nothing })
    }
}

impl ArcCost for Probe {
    fn cost(&mut self, context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        let km = |link: &LinkId| context.instance.links[link.index()].length.km();
        self.called(Ok(match arc {
            ArcKind::Physical(link, _) => paper + km(&link) / 50.0,
            ArcKind::Logical(links) => paper + links.iter().map(km).sum::<f64>() / 50.0,
            _ => paper,
        }))
    }
}

impl Wavelength for Probe {
    fn assign(&mut self, new: &NewLightpath<'_>) -> Result<u32, Fault> {
        assert!(new.candidates.iter().all(|&free| new.links.iter().all(|&link| new.is_free(link, free))));
        self.called(Ok(*new.candidates.iter().rev().max_by_key(|&&free| new.usage[free as usize]).unwrap()))
    }
}

impl GroupOrder for Probe {
    fn is_fixed(&self) -> bool {
        true
    }

    fn rank(
        &mut self,
        context: Context<'_>,
        _: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        for (priority, &Unrouted { terminals: [source, target], .. }) in priorities.iter_mut().zip(groups) {
            *priority = context.topology.hops_from(source)[target.index()].into();
        }
        self.called(Ok(()))
    }
}

/// Each family's probe, with the built-in choice that it imitates and one that decides otherwise.
fn probes(probe: &Probe) -> [(Strategy, [&'static str; 3]); 8] {
    let make = || {
        let probe = probe.clone();
        move |_: Context<'_>| probe.clone()
    };
    [
        (Strategy::aggregation("probe", "", make()), ["aggregation", "none", "first-fit-decreasing"]),
        (Strategy::ordering("probe", "", make()), ["ordering", "fewest-unplanned", "most-unplanned"]),
        (Strategy::reuse("probe", "", make()), ["reuse", "none", "first-fit"]),
        (Strategy::bound("probe", "", make()), ["bound", "none", "minimum-hop"]),
        (Strategy::dominance("probe", "", make()), ["dominance", "rule-1,rule-2", "rule-1"]),
        (Strategy::arc_cost("probe", "", make()), ["arc-cost", "kilometres", "paper"]),
        (Strategy::wavelength("probe", "", make()), ["wavelength", "most-used", "random"]),
        (Strategy::group_order("probe", "", make()), ["group-order", "longest-first", "largest-first"]),
    ]
}

fn idle(registry: &Registry, choice: &str, task: Task) -> Vec<IdleSetting> {
    let variant = registry.variant(choice.split(' ').next().unwrap()).unwrap();
    registry.idle_settings(&settings(registry, choice), &variant, task)
}

#[test]
fn a_probe_of_every_family_is_obeyed_by_every_variant_or_the_user_is_told() {
    let (instance, probe, mut told) = (surrogate(12, 22, "mixed"), Probe::default(), Vec::new());
    let trace = |run: &Solution| (listing(&run.plan), run.statistics.searches, run.statistics.labels);
    for (strategy, [family, imitated, other]) in probes(&probe) {
        let mut registry = Registry::default();
        registry.add(strategy).unwrap();
        for (variant, threads) in VARIANTS.iter().flat_map(|variant| [(variant, 1), (variant, 2)]) {
            let choice = |name| format!("{variant} threads={threads} {family}={name}");
            if idle(&registry, &choice("probe"), Task::Solve).iter().any(|idle| idle.key == family) {
                told.push(format!("{family} {}", variant.split(' ').next().unwrap()));
                continue;
            }
            probe.0.store(0, Relaxed);
            let probed = attempt(&instance, &registry, &choice("probe")).unwrap();
            let calls = probe.0.load(Relaxed);
            assert!(calls > 0, "{} was never called", choice("probe"));
            assert!(trace(&probed) == trace(&solved(&instance, &choice(imitated))), "{}", choice("probe"));
            assert!(trace(&probed) != trace(&solved(&instance, &choice(other))), "{}", choice(other));
            if family == "dominance" {
                assert_eq!(probed.statistics.rules["probe"].comparisons, calls, "{}", choice("probe"));
            }
        }
    }
    assert_eq!(told, ["reuse ch-plus", "reuse ch-plus", "dominance ch-fast", "dominance ch-fast"]);
}

#[test]
fn the_chosen_moves_are_tried_under_every_variant_or_the_user_is_told_that_there_is_no_budget() {
    let (instance, registry) = (surrogate(12, 22, "mixed"), Registry::default());
    for (variant, threads) in VARIANTS.iter().flat_map(|variant| [(variant, 1), (variant, 2)]) {
        let choice = format!("{variant} threads={threads} improvement=shift");
        assert_eq!(
            idle(&registry, &choice, Task::Solve).iter().any(|idle| idle.key == "improvement"),
            !variant.starts_with("ch-plus")
        );
        let moves = solved(&instance, &format!("{choice} improve_moves=30")).statistics.moves;
        assert!(moves.len() == 1 && moves["shift"].tried > 0, "{choice}: {moves:?}");
    }
}

#[test]
fn a_setting_is_called_idle_just_where_it_cannot_act() {
    let registry = Registry::default();
    for (choice, task, expected) in [
        ("ch-fast", Task::Solve, ""),
        ("ch-plus", Task::Improve, ""),
        ("ch-plus improve_seconds=0 ordering=random bound=none dominance=rule-1,rule-2", Task::Solve, ""),
        ("ch-plus shuffle=all aggregation=none ordering=random", Task::Improve, "aggregation shuffle"),
        ("ch-plus improvement=remove swap.weight=2 remove.weight=3", Task::Solve, "swap.weight"),
        (
            "ch-plus improvement=remove,ruin split.weight=2 remove.weight=3",
            Task::Solve,
            "improvement split.weight",
        ),
        ("ch-plus redesign=0 merge.annealing_weight=2 merge.weight=2", Task::Solve, "merge.annealing_weight"),
        ("ch-fast reuse=best-fit", Task::Solve, "level2"),
        ("ch-fast threads=2 sieve=false screening=rows batch=8", Task::Solve, "sieve screening batch"),
        ("ch-plus lookahead=8 level2=rows fallback=true", Task::Solve, "level2 lookahead"),
        (
            "ch screening=rows group-order=most-constrained-first kilometres.unit=9",
            Task::Solve,
            "screening kilometres.unit",
        ),
        ("ch-fast construction=negotiated", Task::Solve, "reuse level2 lookahead"),
        ("ch remove.weight=3 spread=2 batch=8", Task::Solve, "batch spread remove.weight"),
        ("ch threads=2 batch=8 round_routes=9 round_work=99", Task::Solve, "round_routes"),
        ("ch threads=2 mode=eager round_routes=9 round_work=99", Task::Solve, "round_work"),
    ] {
        let keys: Vec<String> = idle(&registry, choice, task).into_iter().map(|idle| idle.key).collect();
        assert_eq!(keys.join(" "), expected, "{choice}");
    }
}

#[test]
fn commands_and_grids_warn_of_a_parameter_whose_strategy_is_not_chosen() {
    let folder = tempfile::TempDir::new().unwrap();
    let run = |words: &str| {
        let (status, out, errors) = run(folder.path(), words);
        assert_eq!(status, 0, "{errors}");
        (out, errors)
    };
    run("generate --nodes 8 --out net.json");
    let (summary, errors) = run("solve net.json --moves 5 --set improvement=remove --set swap.weight=2");
    assert!(errors.contains("swap.weight=2 has no effect: `swap` is not chosen"), "{errors}");
    let (_, retired) = run("solve net.json --moves 5 --set improvement=remove,ruin");
    assert!(retired.contains("acts only in part: the move `ruin` is removed"), "{retired}");
    assert!(summary.contains("with improvement=remove in"), "{summary}");
    let (_, errors) = run("solve net.json --moves 5 --set reuse=first-fit");
    assert!(errors.contains("reuse=first-fit has no effect"), "{errors}");

    let config = "instances = ['net.json']\nvariants = ['ch', 'mine']\nsweep = { reuse = ['first-fit', 'none'] }\n\
        [variant.mine]\nset = { construction = 'negotiated', swap.weight = 2 }\n";
    std::fs::write(folder.path().join("grid.toml"), config).unwrap();
    let (_, errors) = run("run grid.toml --out results");
    let warnings: Vec<&str> = errors.lines().filter(|line| line.contains("has no effect")).collect();
    assert_eq!(warnings.len(), 2, "{errors}");
    assert!(
        warnings[0].contains("variant mine, reuse=none")
            && warnings[1].contains("variant mine, swap.weight=2")
    );
}
