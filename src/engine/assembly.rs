//! From a state and its level-2 routes to a finished plan, and from a plan back to a state.

use rayon::prelude::*;

use super::error::Result;
use super::groups::Groups;
use super::pool::Pool;
use super::problem::Problem;
use super::state::PlanState;
use crate::network::{EventId, Events};
use crate::plan::{Doubles, LightpathId, Plan, Route, RouteId};

/// A plan without its lightpaths and routes.
fn outline(state: &PlanState<'_>, doubles: Doubles) -> Plan {
    let events = EventId::all(state.events.count());
    Plan {
        instance: state.problem.instance.clone(),
        settings: state.problem.settings.clone(),
        lightpaths: Vec::new(),
        groups: state.groups().members().to_vec(),
        routes: Vec::new(),
        working: state.working().to_vec(),
        singles: events
            .map(|event| state.singles[state.events.representative(event).index()].clone())
            .collect(),
        doubles,
    }
}

/// The plan with every lightpath and route of a state in which none was put out, under their ids.
pub fn whole_plan(state: &PlanState<'_>, doubles: Doubles) -> Plan {
    let routes = (0..state.pool.count()).into_par_iter().with_min_len(4096).map(RouteId::new);
    let (plan, (lightpaths, routes)) = rayon::join(
        || outline(state, doubles),
        || {
            let routes = routes.map(|route| Route { lightpaths: state.route(route).to_vec() }).collect();
            (state.network.lightpaths().to_vec(), routes)
        },
    );
    Plan { lightpaths, routes, ..plan }
}

/// The plan with just the installed lightpaths and the routes and lightpaths in use, numbered as they are met. Also gives
/// the state's id of each of its lightpaths.
pub fn pruned_plan(state: &PlanState<'_>, doubles: Doubles) -> (Plan, Vec<LightpathId>) {
    let (mut plan, mut old_ids) = (outline(state, doubles), Vec::new());
    let mut new_lightpaths = vec![None; state.network.lightpaths().len()];
    let mut renumber = |&old: &LightpathId| {
        *new_lightpaths[old.index()].get_or_insert_with(|| {
            old_ids.push(old);
            plan.lightpaths.push(state.network.lightpaths()[old.index()].clone());
            LightpathId::new(old_ids.len() - 1)
        })
    };
    for installed in LightpathId::all(state.problem.instance.installed.len()) {
        renumber(&installed);
    }
    let mut new_routes = vec![None; state.pool.count()];
    let doubles = plan.doubles.rows.iter_mut().flat_map(|row| row.all_moves_mut());
    let backups = plan.singles.iter_mut().flatten().chain(doubles).map(|taken| &mut taken.route);
    for route in plan.working.iter_mut().chain(backups).filter(|route| **route != RouteId::CUT_OFF) {
        *route = *new_routes[route.index()].get_or_insert_with(|| {
            plan.routes.push(Route { lightpaths: state.route(*route).iter().map(&mut renumber).collect() });
            RouteId::new(plan.routes.len() - 1)
        });
    }
    (plan, old_ids)
}

/// The state of a valid plan, whose lightpaths and routes keep their ids. Its routes must treat the twins of `events` alike.
pub fn state_of<'a>(problem: &'a Problem<'a>, plan: &Plan, events: Events) -> Result<PlanState<'a>> {
    let mut state = PlanState::new(problem, Groups::new(problem, plan.groups.clone()), events);
    state.network.light_all(problem, &plan.lightpaths)?;
    state.pool = Pool::of_plan(&plan.routes);
    for (group, &route) in state.groups().ids().zip(&plan.working) {
        state.set_working(group, route);
    }
    for event in state.events.planned() {
        state.singles[event.index()].clone_from(&plan.singles[event.index()]);
    }
    Ok(state)
}
