//! The program's own instance format.

mod write;

use std::collections::HashMap;

use serde::Deserialize;
pub use write::write;

use super::FormatError;
use crate::network::{Demand, Instance, Link, Mbps, Metres, Node, NodeId, Position};

/// The value of an instance's `format` field.
const FORMAT: &str = "stg2-instance/1";

#[derive(Deserialize)]
struct File {
    name: String,
    wavelengths: u32,
    capacity_gbps: f64,
    reach_km: f64,
    nodes: Vec<Site>,
    links: Vec<Pair>,
    demands: Vec<Pair>,
}
#[derive(Deserialize)]
struct Site {
    id: String,
    x: Option<f64>,
    y: Option<f64>,
    lon: Option<f64>,
    lat: Option<f64>,
}
#[derive(Deserialize)]
struct Pair {
    id: String,
    source: String,
    target: String,
    #[serde(alias = "length_km", alias = "gbps")]
    amount: f64,
}

/// Reads an instance.
pub fn read(bytes: &[u8]) -> Result<Instance, FormatError> {
    let file: File = serde_json::from_slice(bytes).map_err(FormatError::new)?;
    let ids: HashMap<&str, NodeId> =
        file.nodes.iter().map(|node| node.id.as_str()).zip(NodeId::all(file.nodes.len())).collect();
    let find =
        |name: &str| ids.get(name).copied().ok_or_else(|| FormatError::new(format!("unknown node {name}")));
    let metres = |km| Metres::from_km(km).ok_or_else(|| FormatError::new(format!("{km} is no length")));
    let mbps = |gbps| Mbps::from_gbps(gbps).ok_or_else(|| FormatError::new(format!("{gbps} is no volume")));
    let node = |site: &Site| Node {
        name: site.id.clone(),
        position: site.x.zip(site.y).map(|(x, y)| Position::Planar { x, y }).or(site
            .lon
            .zip(site.lat)
            .map(|(longitude, latitude)| Position::Geographic { longitude, latitude })),
    };
    let link = |pair: &Pair| {
        Ok(Link {
            name: pair.id.clone(),
            ends: [find(&pair.source)?, find(&pair.target)?],
            length: metres(pair.amount)?,
        })
    };
    let demand = |pair: &Pair| {
        Ok(Demand {
            name: pair.id.clone(),
            terminals: [find(&pair.source)?, find(&pair.target)?],
            volume: mbps(pair.amount)?,
        })
    };
    let instance = Instance {
        name: file.name.clone(),
        wavelengths: file.wavelengths,
        capacity: mbps(file.capacity_gbps)?,
        reach: metres(file.reach_km)?,
        nodes: file.nodes.iter().map(node).collect(),
        links: file.links.iter().map(link).collect::<Result<_, FormatError>>()?,
        demands: file.demands.iter().map(demand).collect::<Result<_, FormatError>>()?,
    };
    instance.validate().map_err(FormatError::new)?;
    Ok(instance)
}
