//! A plan written by hand for an instance that has every field of version 2.

use stg2_lab::{Instance, Lightpath, LightpathId, LinkId, Metres, NodeId, Plan, Risk};

use crate::examples::{from_listing, kite};

/// Each demand is a group. Events 6 to 8 are the duct, site M and site B.
const LISTING: &str = "\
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
single 0 0:2 1:1
single 6 0:2 1:2
single 8 0:- 1:-
double 0 2 0:1
double 0 3 0:1
double 2 0 0:1
double 3 0 0:1
double 2 6 0:-
double 3 6 0:-
double 6 2 0:-
double 6 3 0:-
end
";

/// The kite, with its two parallel fibres in one duct and two sites that fail alone. d0 is pinned to an installed
/// lightpath, d1 must survive one event within 120 km, and d2 none, within 100 km.
pub fn two_site_kite() -> Instance {
    let mut instance = kite();
    let site = |name: &str, node| {
        let mut risk = Risk::new(name, Vec::new(), vec![NodeId(node)]);
        risk.alone = true;
        risk
    };
    instance.risks =
        vec![Risk::new("duct", vec![LinkId(0), LinkId(1)], Vec::new()), site("site M", 2), site("site B", 1)];
    instance.links[1].taken = vec![1, 2];
    instance.installed = vec![Lightpath::new(0, vec![LinkId(0)])];
    let [pinned, once, never] = &mut instance.demands[..] else { unreachable!() };
    pinned.working = Some(vec![LightpathId(0)]);
    (once.survive, once.max_length) = (1, Some(Metres(120_000)));
    (never.survive, never.max_working_length) = (0, Some(Metres(100_000)));
    instance
}

pub fn two_site_plan() -> Plan {
    from_listing(two_site_kite(), LISTING).unwrap()
}
