//! The first frame of a plan file: all but the exceptions of level 2.

use super::bytes::{Damage, Decoder, Encoder, require_group_order};
use crate::network::{Demand, DemandId, Instance, Link, LinkId, Mbps, Metres, Node, NodeId, Position};
use crate::plan::{Doubles, Group, Lightpath, LightpathId, Plan, Route};

const NOWHERE: u32 = 0;
const PLANAR: u32 = 1;
const GEOGRAPHIC: u32 = 2;

pub fn encode(plan: &Plan, out: &mut Encoder) {
    encode_instance(&plan.instance, out);
    out.block(serde_json::json!(plan.settings).to_string().as_bytes());
    out.list(&plan.lightpaths, |out, lightpath| {
        out.number(lightpath.wavelength);
        out.list(&lightpath.links, |out, link| out.number(link.0));
    });
    out.list(&plan.groups, |out, group| out.list(&group.demands, |out, demand| out.number(demand.0)));
    out.list(&plan.routes, |out, route| {
        out.list(&route.lightpaths, |out, lightpath| out.number(lightpath.0))
    });
    plan.working.iter().for_each(|&route| out.route(route));
    plan.singles.iter().for_each(|moves| out.list(moves, Encoder::group_move));
    plan.doubles.twin.iter().for_each(|twin| out.number(twin.0));
}

/// The plan with empty rows.
pub fn decode(from: &mut Decoder) -> Result<Plan, Damage> {
    let instance = decode_instance(from)?;
    let links = instance.links.len();
    let settings = serde_json::from_slice(from.block()?).map_err(|_| Damage("the settings are no JSON"))?;
    let lightpaths = from.list(|from| {
        Ok(Lightpath { wavelength: from.below(u32::MAX as usize)?, links: from.ids(links, LinkId)? })
    })?;
    let groups = from.list(|from| Ok(Group { demands: from.ids(instance.demands.len(), DemandId)? }))?;
    let routes = from.list(|from| Ok(Route { lightpaths: from.ids(lightpaths.len(), LightpathId)? }))?;
    let working = from.repeat(groups.len(), |from| from.route(routes.len()))?;
    let singles = from.repeat(links, |from| {
        let moves = from.list(|from| from.group_move(groups.len(), routes.len()))?;
        require_group_order(&moves).map(|()| moves)
    })?;
    let twin = from.repeat(links, |from| from.below(links).map(crate::EventId))?;
    let doubles = Doubles { twin, ..Doubles::new(links) };
    Ok(Plan { instance, settings, lightpaths, groups, routes, working, singles, doubles })
}

fn encode_instance(instance: &Instance, out: &mut Encoder) {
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
}

fn decode_instance(from: &mut Decoder) -> Result<Instance, Damage> {
    let name = from.text()?;
    let wavelengths = from.below(u32::MAX as usize)?;
    let (capacity, reach) = (Mbps(from.number()?), Metres(from.number()?));
    let nodes = from.list(|from| Ok(Node { name: from.text()?, position: decode_position(from)? }))?;
    let ends = |from: &mut Decoder| Ok([NodeId(from.below(nodes.len())?), NodeId(from.below(nodes.len())?)]);
    let links = from.list(|from| Ok(Link::new(from.text()?, ends(from)?, Metres(from.number()?))))?;
    let demands = from.list(|from| Ok(Demand::new(from.text()?, ends(from)?, Mbps(from.number()?))))?;
    let instance = Instance {
        name,
        wavelengths,
        capacity,
        reach,
        nodes,
        links,
        demands,
        risks: Vec::new(),
        installed: Vec::new(),
    };
    instance.validate().map_err(|_| Damage("its instance is not valid"))?;
    Ok(instance)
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
