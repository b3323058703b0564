//! Writes an instance, one node, link or demand a line.

use std::io::{self, Write};

use serde::Serialize;

use super::FORMAT;
use crate::network::{Instance, NodeId, Position};

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Unplaced { id: &'a str },
    Planar { id: &'a str, x: f64, y: f64 },
    Geographic { id: &'a str, lon: f64, lat: f64 },
    Link { id: &'a str, source: &'a str, target: &'a str, length_km: f64 },
    Demand { id: &'a str, source: &'a str, target: &'a str, gbps: f64 },
}

/// Writes `instance` so that [`read`](super::read) gives it back exactly.
pub fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"format\":\"{FORMAT}\",\"name\":")?;
    serde_json::to_writer(&mut *out, &instance.name)?;
    let (capacity, reach) = (instance.capacity.gbps(), instance.reach.km());
    write!(
        out,
        ",\"wavelengths\":{},\"capacity_gbps\":{capacity},\"reach_km\":{reach}",
        instance.wavelengths
    )?;
    let names = |ends: [NodeId; 2]| ends.map(|end| instance.nodes[end.index()].name.as_str());
    let nodes = instance.nodes.iter().map(|node| match (&node.name, node.position) {
        (id, None) => Entry::Unplaced { id },
        (id, Some(Position::Planar { x, y })) => Entry::Planar { id, x, y },
        (id, Some(Position::Geographic { longitude: lon, latitude: lat })) => {
            Entry::Geographic { id, lon, lat }
        }
    });
    let links = instance.links.iter().map(|link| {
        let [source, target] = names(link.ends);
        Entry::Link { id: &link.name, source, target, length_km: link.length.km() }
    });
    let demands = instance.demands.iter().map(|demand| {
        let [source, target] = names(demand.terminals);
        Entry::Demand { id: &demand.name, source, target, gbps: demand.volume.gbps() }
    });
    write_list("nodes", nodes, out)?;
    write_list("links", links, out)?;
    write_list("demands", demands, out)?;
    writeln!(out, "}}")
}

fn write_list<'a>(
    key: &str,
    entries: impl Iterator<Item = Entry<'a>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, ",\n\"{key}\":[")?;
    // A line is put together first, since serde writes it in many small pieces.
    let mut line = Vec::new();
    for (index, entry) in entries.enumerate() {
        line.clear();
        line.extend_from_slice(if index == 0 { b"\n" } else { b",\n" });
        serde_json::to_writer(&mut line, &entry)?;
        out.write_all(&line)?;
    }
    write!(out, "\n]")
}
