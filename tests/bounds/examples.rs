//! Instances for these tests.

use std::path::{Path, PathBuf};

use stg2_lab::internals::instance_json;
use stg2_lab::{Demand, Instance, Lightpath, Link, LinkId, Mbps, Metres, Node, NodeId, Risk};

/// Links are two nodes and kilometres, demands two nodes and Gbps. A wavelength carries 100 Gbps.
pub fn network(reach_km: u64, links: &[(u32, u32, u64)], demands: &[(u32, u32, u64)]) -> Instance {
    let last = links.iter().chain(demands).map(|&(a, b, _)| a.max(b)).max().unwrap_or(0);
    let link = |&(a, b, km): &(u32, u32, u64)| {
        Link::new(format!("{a}-{b}"), [NodeId(a), NodeId(b)], Metres(1000 * km))
    };
    let demand = |&(a, b, gbps): &(u32, u32, u64)| {
        Demand::new(format!("{a}-{b}"), [NodeId(a), NodeId(b)], Mbps(1000 * gbps))
    };
    let nodes = (0..=last).map(|node| Node::new(node.to_string())).collect();
    let mut instance = Instance::new(
        "example",
        nodes,
        links.iter().map(link).collect(),
        demands.iter().map(demand).collect(),
    );
    instance.reach = Metres(1000 * reach_km);
    instance
}

/// A link of 100 km between each two of so many nodes.
pub fn complete(nodes: u32) -> Vec<(u32, u32, u64)> {
    (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b, 100))).collect()
}

pub fn duct(links: &[u32], alone: bool) -> Risk {
    let mut risk =
        Risk::new(format!("duct {links:?}"), links.iter().copied().map(LinkId).collect(), Vec::new());
    risk.alone = alone;
    risk
}

/// Installs a lightpath, on a wavelength of its own.
pub fn install(instance: &mut Instance, links: &[u32]) {
    let wavelength = instance.installed.len() as u32;
    instance.installed.push(Lightpath::new(wavelength, links.iter().copied().map(LinkId).collect()));
}

pub fn tiny_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("experiments/tiny").join(name)
}

/// The instances in experiments/tiny, with the optima that HiGHS proved.
pub fn tiny_instances() -> Vec<(Instance, u64)> {
    let mut optima = csv::Reader::from_path(tiny_file("optima.csv")).unwrap();
    let load = |(name, optimum): (String, u64)| {
        (instance_json::read(&std::fs::read(tiny_file(&format!("{name}.json"))).unwrap()).unwrap(), optimum)
    };
    optima.deserialize().map(|row| load(row.unwrap())).collect()
}
