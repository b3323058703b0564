use stg2_lab::internals::Cuts;
use stg2_lab::strategies::Topology;
use stg2_lab::*;

use crate::support::random_network;

fn joined(instance: &Instance, [source, target]: [NodeId; 2], down: &[LinkId]) -> bool {
    let mut reached = vec![source];
    for _ in &instance.nodes {
        for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
            let touching = link.ends.iter().filter(|end| reached.contains(end)).count();
            if touching == 1 && link.length <= instance.reach && !down.contains(&id) {
                reached.extend(link.ends);
            }
        }
    }
    reached.contains(&target)
}

#[test]
fn labelled_cuts_agree_with_a_plain_walk_in_every_scenario() {
    for instance in (0..60).map(|seed| random_network(seed, 8)) {
        let cuts = Cuts::new(&instance, &Topology::new(&instance));
        let (pair, links) = (instance.demands[0].terminals, LinkId::all(instance.links.len()));
        let exposure = cuts.exposure(pair);
        for (a, b) in links.clone().flat_map(|a| links.clone().map(move |b| (a, b))) {
            let scenario = if a == b { Scenario::Single(a) } else { Scenario::Double(a, b) };
            let listed = exposure.apart
                || [a, b].iter().any(|link| exposure.bridges.contains(link))
                || exposure.pairs.iter().any(|cut| {
                    [(a, b), (b, a)]
                        .iter()
                        .any(|(x, y)| cut.one_side.contains(x) && cut.other_side.contains(y))
                });
            let parted = !joined(&instance, pair, &[a, b]);
            assert_eq!(
                (cuts.parts(pair, scenario.failed()), listed),
                (parted, parted),
                "{scenario:?} in {instance:?}"
            );
        }
    }
}
