//! The instance in a plan file. What version 2 adds comes after all that version 1 has.

use super::bytes::{Damage, Decoder, Encoder};
use crate::network::{
    Demand, Instance, LightpathId, Link, LinkId, Mbps, Metres, Node, NodeId, Position, Risk,
};

const NOWHERE: u32 = 0;
const PLANAR: u32 = 1;
const GEOGRAPHIC: u32 = 2;

pub fn encode(instance: &Instance, version: u32, out: &mut Encoder) {
    let between = |out: &mut Encoder, name: &str, ends: [NodeId; 2], size: u64| {
        out.block(name.as_bytes());
        ends.iter().for_each(|end| out.number(end.0));
        out.number(size);
    };
    out.block(instance.name.as_bytes());
    out.number(instance.wavelengths);
    out.number(instance.capacity.0);
    out.number(instance.reach.0);
    out.list(&instance.nodes, |out, node| {
        out.block(node.name.as_bytes());
        let (kind, coordinates) = match node.position {
            None => return out.number(NOWHERE),
            Some(Position::Planar { x, y }) => (PLANAR, [x, y]),
            Some(Position::Geographic { longitude, latitude }) => (GEOGRAPHIC, [longitude, latitude]),
        };
        out.number(kind);
        coordinates.iter().for_each(|coordinate| out.number(coordinate.to_bits()));
    });
    out.list(&instance.links, |out, link| between(out, &link.name, link.ends, link.length.0));
    out.list(&instance.demands, |out, demand| between(out, &demand.name, demand.terminals, demand.volume.0));
    if version >= 2 {
        encode_additions(instance, out);
    }
}

fn encode_additions(instance: &Instance, out: &mut Encoder) {
    instance.links.iter().for_each(|link| out.list(&link.taken, |out, &wavelength| out.number(wavelength)));
    out.list(&instance.risks, |out, risk| {
        out.block(risk.name.as_bytes());
        out.list(&risk.links, |out, link| out.number(link.0));
        out.list(&risk.nodes, |out, node| out.number(node.0));
        out.number(risk.alone);
    });
    out.list(&instance.installed, Encoder::lightpath);
    for demand in &instance.demands {
        out.number(demand.survive);
        for limit in [demand.max_length, demand.max_working_length] {
            out.optional(limit, |out, limit| out.number(limit.0));
        }
        out.optional(demand.working.as_ref(), |out, route| {
            out.list(route, |out, lightpath| out.number(lightpath.0))
        });
    }
}

pub fn decode(from: &mut Decoder, version: u32) -> Result<Instance, Damage> {
    let name = from.text()?;
    let wavelengths = from.below(u32::MAX as usize)?;
    let (capacity, reach) = (Mbps(from.number()?), Metres(from.number()?));
    let nodes = from.list(|from| Ok(Node { name: from.text()?, position: decode_position(from)? }))?;
    let ends = |from: &mut Decoder| Ok([NodeId(from.below(nodes.len())?), NodeId(from.below(nodes.len())?)]);
    let links = from.list(|from| Ok(Link::new(from.text()?, ends(from)?, Metres(from.number()?))))?;
    let demands = from.list(|from| Ok(Demand::new(from.text()?, ends(from)?, Mbps(from.number()?))))?;
    let mut instance =
        Instance { wavelengths, capacity, reach, ..Instance::new(name, nodes, links, demands) };
    if version >= 2 {
        decode_additions(from, &mut instance)?;
    }
    instance.validate().map_err(|_| Damage("its instance is not valid"))?;
    Ok(instance)
}

fn decode_additions(from: &mut Decoder, instance: &mut Instance) -> Result<(), Damage> {
    let (nodes, links) = (instance.nodes.len(), instance.links.len());
    for link in &mut instance.links {
        link.taken = from.list(|from| from.below(instance.wavelengths as usize))?;
    }
    instance.risks = from.list(|from| {
        Ok(Risk {
            name: from.text()?,
            links: from.list(|from| from.below(links).map(LinkId))?,
            nodes: from.list(|from| from.below(nodes).map(NodeId))?,
            alone: from.flag()?,
        })
    })?;
    instance.installed = from.list(|from| from.lightpath(links))?;
    for demand in &mut instance.demands {
        demand.survive = from.below(3)? as u8;
        demand.max_length = from.optional(|from| from.number().map(Metres))?;
        demand.max_working_length = from.optional(|from| from.number().map(Metres))?;
        demand.working = from.optional(|from| from.ids(instance.installed.len(), LightpathId))?;
    }
    Ok(())
}

fn decode_position(from: &mut Decoder) -> Result<Option<Position>, Damage> {
    let kind = from.below(GEOGRAPHIC as usize + 1)?;
    let mut coordinate = || from.number().map(f64::from_bits);
    Ok(match kind {
        PLANAR => Some(Position::Planar { x: coordinate()?, y: coordinate()? }),
        GEOGRAPHIC => Some(Position::Geographic { longitude: coordinate()?, latitude: coordinate()? }),
        _ => None,
    })
}
