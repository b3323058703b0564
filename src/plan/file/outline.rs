//! The first frame of a plan file: all but the exceptions of level 2.

use super::bytes::{Damage, Decoder, Encoder, require_group_order};
use super::instance;
use crate::network::{DemandId, EventId};
use crate::plan::{Doubles, Group, LightpathId, Plan, Route};

pub fn encode(plan: &Plan, version: u32, out: &mut Encoder) {
    instance::encode(&plan.instance, version, out);
    out.block(serde_json::json!(plan.settings).to_string().as_bytes());
    out.list(&plan.lightpaths, Encoder::lightpath);
    out.list(&plan.groups, |out, group| out.list(&group.demands, |out, demand| out.number(demand.0)));
    out.list(&plan.routes, |out, route| {
        out.list(&route.lightpaths, |out, lightpath| out.number(lightpath.0))
    });
    plan.working.iter().for_each(|&route| out.route(route));
    plan.singles.iter().for_each(|moves| out.list(moves, Encoder::group_move));
    plan.doubles.twin.iter().for_each(|twin| out.number(twin.0));
}

/// The plan with empty rows.
pub fn decode(from: &mut Decoder, version: u32) -> Result<Plan, Damage> {
    let instance = instance::decode(from, version)?;
    let events = instance.event_count();
    let settings = serde_json::from_slice(from.block()?).map_err(|_| Damage("the settings are no JSON"))?;
    let lightpaths = from.list(|from| from.lightpath(instance.links.len()))?;
    let groups = from.list(|from| Ok(Group { demands: from.ids(instance.demands.len(), DemandId)? }))?;
    let routes = from.list(|from| Ok(Route { lightpaths: from.ids(lightpaths.len(), LightpathId)? }))?;
    let working = from.repeat(groups.len(), |from| from.route(routes.len()))?;
    let singles = from.repeat(events, |from| {
        let moves = from.list(|from| from.group_move(groups.len(), routes.len()))?;
        require_group_order(&moves).map(|()| moves)
    })?;
    let twin = from.repeat(events, |from| from.below(events).map(EventId))?;
    let doubles = Doubles { twin, ..Doubles::new(events) };
    Ok(Plan { instance, settings, lightpaths, groups, routes, working, singles, doubles })
}
