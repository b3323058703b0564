//! Writes an instance, one entry a line.

use std::io::{self, Write};

use serde::Serialize;

use super::{VERSION_1, VERSION_2};
use crate::network::{Instance, LightpathId, LinkId, Metres, NodeId, Position};

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Unplaced {
        id: &'a str,
    },
    Planar {
        id: &'a str,
        x: f64,
        y: f64,
    },
    Geographic {
        id: &'a str,
        lon: f64,
        lat: f64,
    },
    Link {
        id: &'a str,
        source: &'a str,
        target: &'a str,
        length_km: f64,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        taken: &'a [u32],
    },
    Demand {
        id: &'a str,
        source: &'a str,
        target: &'a str,
        gbps: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        survive: Option<u8>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_km: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_working_km: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        working: Option<&'a [LightpathId]>,
    },
    Risk {
        id: &'a str,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        links: Vec<&'a str>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        nodes: Vec<&'a str>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        alone: bool,
    },
    Lightpath {
        links: Vec<&'a str>,
        wavelength: u32,
    },
}

/// Writes `instance` so that [`read`](super::read) gives it back exactly: as version 1, if that can hold it.
pub fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let format = if instance.needs_version_2() { VERSION_2 } else { VERSION_1 };
    write!(out, "{{\"format\":\"{format}\",\"name\":")?;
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
        Entry::Link { id: &link.name, source, target, length_km: link.length.km(), taken: &link.taken }
    });
    let demands = instance.demands.iter().map(|demand| {
        let [source, target] = names(demand.terminals);
        Entry::Demand {
            id: &demand.name,
            source,
            target,
            gbps: demand.volume.gbps(),
            survive: Some(demand.survive).filter(|&class| class != 2),
            max_km: demand.max_length.map(Metres::km),
            max_working_km: demand.max_working_length.map(Metres::km),
            working: demand.working.as_deref(),
        }
    });
    let ids =
        |links: &[LinkId]| links.iter().map(|link| instance.links[link.index()].name.as_str()).collect();
    let risks = instance.risks.iter().map(|risk| {
        let nodes = risk.nodes.iter().map(|node| instance.nodes[node.index()].name.as_str()).collect();
        Entry::Risk { id: &risk.name, links: ids(&risk.links), nodes, alone: risk.alone }
    });
    let installed = (instance.installed.iter())
        .map(|lightpath| Entry::Lightpath { links: ids(&lightpath.links), wavelength: lightpath.wavelength });
    write_list("nodes", nodes, out)?;
    write_list("links", links, out)?;
    if !instance.risks.is_empty() {
        write_list("risks", risks, out)?;
    }
    if !instance.installed.is_empty() {
        write_list("installed", installed, out)?;
    }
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
