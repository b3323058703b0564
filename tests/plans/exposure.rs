//! Which demands the network itself cuts off, held against a walk in every scenario.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::{Exposures, first_exposed};
use stg2_lab::{Demand, DemandId, EventId, Failure, Instance, LinkId, Metres, NodeId, Risk};

use crate::examples::instance;
use crate::oracle::distance;
use crate::two_sites::two_site_kite;

/// Every tenth has a risk with more links than signatures are trusted for.
fn random_instance(seed: u64) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let nodes = random.random_range(3..9);
    let mut between = |number: u32| -> Vec<_> {
        let item = |_| {
            let one = random.random_range(0..nodes);
            ("", one, (one + random.random_range(1..nodes)) % nodes, random.random_range(1..100))
        };
        (0..number).map(item).collect()
    };
    let large = if seed.is_multiple_of(10) { 33 } else { 0 };
    let (links, demands) = (between(large + nodes + seed as u32 % 12), between(5));
    let mut network = instance(&vec![""; nodes as usize], &links, &demands);
    network.reach = Metres(92_000);
    network.demands.iter_mut().for_each(|demand| demand.survive = random.random_range(0..4).min(2));
    network.risks.push(Risk::new("", LinkId::all(large as usize).collect(), Vec::new()));
    for _ in 0..5 {
        let links = LinkId::all(links.len()).filter(|_| random.random_bool(0.12)).collect();
        let mut risk =
            Risk::new("", links, NodeId::all(nodes as usize).filter(|_| random.random_bool(0.1)).collect());
        risk.alone = random.random_bool(0.3);
        network.risks.push(risk);
    }
    network
}

/// The failures that cut `demand` off although it must survive them, and of which no part does.
fn plain_cuts(instance: &Instance, demand: &Demand) -> Vec<Failure> {
    let parts = |failure| distance(instance, demand.terminals, failure).is_none();
    if parts(Failure::None) {
        return vec![Failure::None];
    }
    let is_own = |event| {
        instance.risk(event).is_some_and(|risk| demand.terminals.iter().any(|end| risk.nodes.contains(end)))
    };
    let events = EventId::all(instance.event_count()).filter(|&event| !is_own(event));
    let (single, mut others): (Vec<_>, Vec<_>) = events.partition(|&event| parts(Failure::Single(event)));
    others.retain(|&event| !instance.is_alone(event));
    let pairs = others
        .iter()
        .flat_map(|&a| others.iter().filter(move |&&b| a < b).map(move |&b| Failure::Double(a, b)));
    let all = single.into_iter().map(Failure::Single).chain(pairs.filter(|&pair| parts(pair)));
    all.filter(|failure| failure.events().count() <= demand.survive.into()).collect()
}

#[test]
fn the_survey_finds_the_cuts_that_a_walk_in_every_scenario_finds() {
    let mut pairs_with_risks = 0;
    for instance in (0..250).map(random_instance) {
        let plain: Vec<_> = instance.demands.iter().map(|demand| plain_cuts(&instance, demand)).collect();
        let (mut expected, mut found) = (BTreeMap::new(), BTreeMap::new());
        for &cut in plain.iter().flatten().filter(|&&cut| cut != Failure::None) {
            *expected.entry(cut).or_insert(0) += 1;
        }
        let survey = Exposures::new(&instance).survey();
        for cut in &survey.cuts {
            pairs_with_risks += usize::from(cut.has_risk(&instance) && !cut.with.is_empty());
            for &a in &cut.events {
                let pairs = cut.with.iter().map(|&b| Failure::Double(a.min(b), a.max(b)));
                for failure in pairs.chain(cut.with.is_empty().then_some(Failure::Single(a))) {
                    *found.entry(failure).or_insert(0) += cut.demands.count;
                }
            }
        }
        assert_eq!(found, expected, "{instance:?}");

        let size = |cuts: &Vec<Failure>| cuts.first().map(|cut| cut.events().count());
        let counts = [None, Some(2), Some(1), Some(0)]
            .map(|wanted| plain.iter().filter(|cuts| size(cuts) == wanted).count());
        let all = survey.survival;
        assert_eq!([all.protected, all.exposed_to_two, all.exposed_to_one, all.unserved], counts);
        let first =
            plain.iter().position(|cuts| !cuts.is_empty()).map(|demand| (demand, size(&plain[demand])));
        let named =
            first_exposed(&instance).map(|(demand, cut)| (demand.index(), Some(cut.events().count())));
        assert_eq!(named, first);
    }
    assert!(pairs_with_risks > 100, "{pairs_with_risks}");
}

#[test]
fn neither_its_own_site_nor_more_events_than_it_must_survive_expose_a_demand() {
    let mut instance = two_site_kite();
    assert_eq!(first_exposed(&instance), Some((DemandId(0), Failure::Double(EventId(6), EventId(2)))));
    instance.risks[0].alone = true;
    assert_eq!(first_exposed(&instance), None);
    instance.demands[2].survive = 1;
    assert_eq!(first_exposed(&instance), Some((DemandId(2), Failure::Single(EventId(4)))));
}
