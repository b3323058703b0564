use stg2_lab::strategies::*;
use stg2_lab::*;

use crate::support::{attempt, listing, network, settings, solved, surrogate};

struct Rogue;

impl Aggregation for Rogue {
    fn pack(&mut self, volumes: &[Mbps], _: Mbps) -> Result<Vec<u32>, Fault> {
        Ok(vec![0; volumes.len()])
    }
}

impl Ordering for Rogue {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        scenarios[0] = scenarios[1];
        Ok(())
    }
}

impl Reuse for Rogue {
    fn shortlist(&self) -> Shortlist {
        Shortlist::UpTo(2)
    }

    fn choose(&mut self, _: &Request, candidates: &[Candidate]) -> Result<Option<usize>, Fault> {
        Ok(Some(candidates.len()))
    }
}

impl Dominance for Rogue {
    fn begin(&mut self, _: &Search<'_>) -> Scope {
        Scope::new(true, true)
    }

    fn compare(&mut self, _: &Search<'_>, _: LabelView<'_>, _: LabelView<'_>) -> Strike {
        Strike::All
    }
}

#[test]
fn a_wrong_answer_is_an_error_that_names_the_strategy() {
    let instance = surrogate(20, 38, "60:1,70:1");
    for (strategy, key, cause) in [
        (Strategy::aggregation("rogue", "", |_| Rogue), "aggregation", "overfull"),
        (Strategy::ordering("rogue", "", |_| Rogue), "ordering", "no permutation"),
        (Strategy::reuse("rogue", "", |_| Rogue), "reuse", "does not fit"),
    ] {
        let mut registry = Registry::default();
        registry.add(strategy).unwrap();
        let error = attempt(&instance, &registry, &format!("ch {key}=rogue")).unwrap_err().to_string();
        assert!(error.contains("`rogue`") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_rule_that_removes_too_much_costs_retries_and_no_validity() {
    let mut registry = Registry::default();
    registry.add(Strategy::dominance("rogue", "", |_| Rogue)).unwrap();
    let instance = generate(&Recipe { nodes: 30, side: Some(2500.0), ..Recipe::default() }).unwrap();
    let statistics = attempt(&instance, &registry, "ch dominance=rogue").unwrap().statistics;
    assert!(statistics.retries > 0);
    assert_eq!(statistics.rules["rogue"].retries, statistics.retries);
}

#[test]
fn a_random_order_follows_the_seed_and_the_papers_does_not() {
    let instance = surrogate(30, 56, "mixed");
    let lightpaths = |choice| solved(&instance, choice).plan.lightpaths;
    assert_eq!(lightpaths("ch ordering=random seed=5"), lightpaths("ch ordering=random seed=5"));
    assert_ne!(lightpaths("ch ordering=random seed=5"), lightpaths("ch ordering=random seed=6"));
    assert_eq!(lightpaths("ch seed=5"), lightpaths("ch seed=6"));
}

#[test]
fn a_slip_in_a_key_or_value_is_answered_with_the_nearest_name_or_the_range() {
    let registry = Registry::default();
    for (key, value, hint) in [
        ("betta", "1", "`beta`"),
        ("reuse", "frist-fit", "`first-fit`"),
        ("threads", "0", "from 1 to 1024"),
        ("alpha", "NaN", "from 0 to"),
        ("dominance", "rule-1,rule-1", "twice"),
    ] {
        let error = registry.set(&mut settings(&registry, "ch"), key, value).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
    }
}

#[test]
fn a_cost_in_kilometres_takes_the_short_way_and_the_papers_the_one_with_fewer_links() {
    let instance = network(8, 1000, &[(0, 1, 900), (0, 2, 10), (2, 1, 10)], &[(0, 1, 100)]);
    let working_links = |choice| solved(&instance, choice).plan.lightpaths[0].links.len();
    assert_eq!(["ch", "ch arc-cost=kilometres"].map(working_links), [1, 2]);
}

#[test]
fn an_absolute_load_cost_gives_the_same_plan_with_more_wavelengths_and_the_papers_does_not() {
    let mut instance = surrogate(30, 56, "uniform");
    let mut listings = |choice| {
        [64, 512].map(|wavelengths| {
            instance.wavelengths = wavelengths;
            listing(&solved(&instance, choice).plan)
        })
    };
    let ([few, many], [papers_few, papers_many]) =
        (listings("ch arc-cost=absolute-load absolute-load.scale=64"), listings("ch"));
    assert!(few == many && few == papers_few && papers_few != papers_many);
}

#[test]
fn most_used_takes_the_wavelength_of_the_longest_lightpath_and_random_follows_the_seed() {
    // Wavelength 0 is lit on one link and wavelength 1 on three, before the last demand chooses on a link of its own.
    let links = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1)];
    let instance = network(64, 100, &links, &[(0, 1, 100), (0, 3, 90), (3, 4, 80)]);
    let wavelengths = |choice| -> Vec<u32> {
        solved(&instance, choice).plan.lightpaths.iter().map(|lightpath| lightpath.wavelength).collect()
    };
    assert_eq!(["ch", "ch wavelength=most-used"].map(wavelengths), [[0, 1, 0], [0, 1, 1]]);
    let [one, same, other] =
        ["ch wavelength=random", "ch wavelength=random", "ch wavelength=random seed=2"].map(wavelengths);
    assert!(one == same && one != other);
}

#[test]
fn each_group_order_gives_the_first_working_route_to_its_own_favourite() {
    // A ring of six with a chord, and a spur: the largest demand, the farthest, and the one at the spur.
    let links = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1), (5, 0, 1), (0, 2, 1), (5, 6, 1)];
    let instance = network(8, 100, &links, &[(0, 2, 100), (1, 4, 50), (5, 6, 10)]);
    let first = |order| solved(&instance, &format!("ch group-order={order}")).plan.groups[0].demands[0].0;
    assert_eq!(["largest-first", "longest-first", "most-constrained-first"].map(first), [0, 1, 2]);
}

/// The paper's costs, but for what the function answers.
struct Costs(fn(ArcKind<'_>) -> Option<f64>);

impl ArcCost for Costs {
    fn cost(&mut self, _: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        Ok(self.0(arc).unwrap_or(paper))
    }
}

fn priced(instance: &Instance, costs: fn(ArcKind<'_>) -> Option<f64>) -> Plan {
    let mut registry = Registry::default();
    registry.add(Strategy::arc_cost("own", "", move |_| Costs(costs))).unwrap();
    attempt(instance, &registry, "ch arc-cost=own").unwrap().plan
}

#[test]
fn the_last_arc_into_the_target_is_paid_for_like_any_other() {
    let instance = surrogate(20, 38, "mixed");
    let halves = priced(&instance, |arc| {
        matches!(arc, ArcKind::Transmitter(_) | ArcKind::Receiver(_)).then_some(16.0)
    });
    assert!(listing(&halves) == listing(&solved(&instance, "ch").plan));

    // The last demand can ride the lightpaths of the other two, unless the second of those costs more than a new one.
    let line = network(8, 100, &[(0, 1, 1), (1, 2, 1)], &[(0, 1, 50), (1, 2, 40), (0, 2, 10)]);
    let dear_ride = |arc: ArcKind<'_>| (arc == ArcKind::Logical(&[LinkId(1)])).then_some(100.0);
    assert_eq!([priced(&line, |_| None), priced(&line, dear_ride)].map(|plan| plan.lightpaths.len()), [2, 3]);
}
