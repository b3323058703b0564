//! Plans to test with: one written by hand, and solved ones of random networks.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::listing::{self, ListingError};
use stg2_lab::{Demand, Instance, Link, Mbps, Metres, Node, NodeId, Plan, Registry, Silent};

/// A plan for [`kite`]. Group 0 has 90 Gbps from A to B, and group 1 has 20 Gbps from A to D.
pub const KITE_LISTING: &str = "\
stg2-listing 1
lightpath 0 0 0
lightpath 1 0 1
lightpath 2 0 2 3
lightpath 3 1 0 4
lightpath 4 1 1
lightpath 5 0 4
lightpath 6 1 3 2
group 0 0 1
group 1 2
route 0 0
route 1 1
route 2 2
route 3 3
route 4 4 5
route 5 5 6
working 0 0
working 1 3
single 0 0:1 1:4
single 4 1:-
double 1 0 0:2 1:5
double 0 1 0:2 1:5
end
";

/// Links and demands are a name, two nodes, and km or Gbps.
pub fn instance(
    nodes: &[&str],
    links: &[(&str, u32, u32, u64)],
    demands: &[(&str, u32, u32, u64)],
) -> Instance {
    let link = |&(name, a, b, km): &(&str, u32, u32, u64)| {
        Link::new(name, [NodeId(a), NodeId(b)], Metres(km * 1000))
    };
    let demand = |&(name, a, b, gbps): &(&str, u32, u32, u64)| {
        Demand::new(name, [NodeId(a), NodeId(b)], Mbps(gbps * 1000))
    };
    let nodes = nodes.iter().copied().map(Node::new).collect();
    let mut instance = Instance::new(
        "example",
        nodes,
        links.iter().map(link).collect(),
        demands.iter().map(demand).collect(),
    );
    instance.wavelengths = 40;
    instance
}

/// Two fibres and a path over M join A and B. D hangs on B, since its link to A is beyond the reach.
pub fn kite() -> Instance {
    let links = [
        ("ab1", 0, 1, 100),
        ("ab2", 0, 1, 110),
        ("am", 0, 2, 60),
        ("mb", 2, 1, 70),
        ("bd", 1, 3, 50),
        ("far", 0, 3, 900),
    ];
    let demands = [("d0", 0, 1, 60), ("d1", 1, 0, 30), ("d2", 0, 3, 20)];
    let mut kite = instance(&["A", "B", "M", "D"], &links, &demands);
    kite.wavelengths = 3;
    kite
}

pub fn from_listing(instance: Instance, text: &str) -> Result<Plan, ListingError> {
    listing::read(instance, &mut text.as_bytes())
}

pub fn kite_plan() -> Plan {
    from_listing(kite(), KITE_LISTING).unwrap()
}

/// The kite's listing, with changes.
pub fn edited(changes: &[(&str, &str)]) -> String {
    replaced(KITE_LISTING, changes)
}

/// `listing` with the first `old` of each pair replaced by `new`.
pub fn replaced(listing: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(listing.into(), |text: String, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

pub fn written(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn file_bytes(plan: &Plan) -> Vec<u8> {
    let mut bytes = Vec::new();
    stg2_lab::write_plan(plan, &mut bytes).unwrap();
    bytes
}

pub fn solved(instance: &Instance, variant: &str) -> Plan {
    let registry = Registry::default();
    stg2_lab::solve(instance, &registry.variant(variant).unwrap(), &registry, &Silent).unwrap().plan
}

/// A solved small multigraph with chains of links, cuts, and now and then a link beyond the reach.
pub fn random_plan(seed: u64) -> Plan {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let core = random.random_range(3..7);
    let pair = |random: &mut ChaCha8Rng| {
        let one = random.random_range(0..core);
        (one, (one + random.random_range(1..core)) % core)
    };
    let (mut nodes, mut links) = (core, Vec::new());
    for _ in 0..random.random_range(core..2 * core + 3) {
        let (mut from, to) = pair(&mut random);
        while random.random_bool(0.3) {
            links.push(("link", from, nodes, random.random_range(50..300)));
            (from, nodes) = (nodes, nodes + 1);
        }
        links.push(("link", from, to, random.random_range(50..640)));
    }
    let demand = |_| {
        let (source, target) = pair(&mut random);
        ("demand", source, target, [10, 30, 50, 100][random.random_range(0..4)])
    };
    let demands: Vec<_> = (0..8).map(demand).collect();
    solved(
        &instance(&vec!["node"; nodes as usize], &links, &demands),
        ["ch", "ch-fast", "ch-d"][seed as usize % 3],
    )
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
