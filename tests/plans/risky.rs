//! Plans of instances that need version 2: one written by hand, and solved ones of random networks.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::{Instance, Lightpath, LightpathId, LinkId, Metres, NodeId, Plan, Risk, RouteId};

use crate::examples::{from_listing, kite, random_plan, replaced, solved};

/// A plan for [`ducted_kite`]. Event 6 is the duct, and event 7 is site B.
pub const DUCTED_LISTING: &str = "\
stg2-listing 1
lightpath 0 0 0
lightpath 1 0 1
lightpath 2 0 2 3
lightpath 3 1 0 4
group 0 0
group 1 1
group 2 2
route 0 0
route 1 1
route 2 2
route 3 3
working 0 0
working 1 0
working 2 3
single 0 0:1 1:1
single 6 0:2 1:2
single 7 0:- 1:-
double 1 0 0:2
double 0 1 0:2
double 6 2 0:-
double 6 3 0:-
double 2 6 0:-
double 3 6 0:-
end
";

/// The kite with both direct fibres in one duct. Its demands survive two events, one and none.
pub fn ducted_kite() -> Instance {
    let mut kite = kite();
    let duct = Risk::new("duct", vec![LinkId(0), LinkId(1)], Vec::new());
    kite.risks = vec![duct, Risk::new("site B", Vec::new(), vec![NodeId(1)])];
    kite.risks[1].alone = true;
    kite.links[2].taken = vec![2];
    kite.installed = vec![Lightpath::new(0, vec![LinkId(0)])];
    kite.demands[0].max_length = Some(Metres(120_000));
    kite.demands[0].working = Some(vec![LightpathId(0)]);
    kite.demands[1].max_working_length = Some(Metres(100_000));
    (kite.demands[1].survive, kite.demands[2].survive) = (1, 0);
    kite
}

/// The plan of [`DUCTED_LISTING`], with the first `old` of each pair replaced by `new`.
pub fn ducted_plan(changes: &[(&str, &str)]) -> Plan {
    from_listing(ducted_kite(), &replaced(DUCTED_LISTING, changes)).unwrap()
}

pub fn random_risk(instance: &Instance, random: &mut ChaCha8Rng) -> Risk {
    let (links, nodes) = (random.random_range(0..4), usize::from(random.random_bool(0.3)));
    let links = (0..links).map(|_| LinkId::new(random.random_range(0..instance.links.len()))).collect();
    let nodes = (0..nodes).map(|_| NodeId::new(random.random_range(0..instance.nodes.len()))).collect();
    let mut risk = Risk::new("risk", links, nodes);
    risk.links.sort_unstable();
    risk.links.dedup();
    risk.alone = random.random_bool(0.3);
    risk
}

pub fn random_limit(random: &mut ChaCha8Rng) -> Option<Metres> {
    random.random_bool(0.4).then(|| Metres(random.random_range(100..1200) * 1000))
}

/// The network of [`random_plan`] with all that version 2 adds, solved.
pub fn risky_plan(seed: u64) -> Plan {
    let (mut instance, mut random) = (random_plan(seed).instance, ChaCha8Rng::seed_from_u64(!seed));
    instance.risks = (0..4).map(|_| random_risk(&instance, &mut random)).collect();
    instance
        .links
        .iter_mut()
        .for_each(|link| link.taken = (0..4).filter(|_| random.random_bool(0.2)).collect());
    for demand in &mut instance.demands {
        demand.survive = random.random_range(0..4).min(2);
        (demand.max_length, demand.max_working_length) =
            (random_limit(&mut random), random_limit(&mut random));
    }
    let variant = ["ch", "ch-fast"][seed as usize % 2];
    let earlier = solved(&instance, variant);
    instance.installed = earlier.lightpaths.iter().take(3).cloned().collect();
    for (group, route) in
        earlier.groups.iter().zip(&earlier.working).filter(|(_, route)| **route != RouteId::CUT_OFF)
    {
        let lightpaths = &earlier.routes[route.index()].lightpaths;
        let is_installed = lightpaths.iter().all(|lightpath| lightpath.index() < instance.installed.len());
        instance.demands[group.demands[0].index()].working = is_installed.then(|| lightpaths.clone());
    }
    solved(&instance, variant)
}
