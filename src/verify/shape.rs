//! Stage 1: a plan's lists are complete and in order, and its ids in range, so that later stages may index.

use rayon::prelude::*;

use super::{Constraint, Violation, Violations};
use crate::network::EventId;
use crate::plan::{GroupId, Move, Plan, RouteId};

/// On success, tells by group whether the plan leaves it without a route in some scenario that spares its terminals.
pub fn check(plan: &Plan) -> Result<Vec<bool>, Violations> {
    exposed_groups(plan).map_err(|problem| {
        let mut found = Violations::default();
        found.push(Violation::new(Constraint::Structure, problem));
        found
    })
}

fn exposed_groups(plan: &Plan) -> Result<Vec<bool>, String> {
    plan.instance.validate().map_err(|error| error.to_string())?;
    check_lists(plan)?;
    let mut exposed: Vec<bool> = plan.working.iter().map(|route| route.if_routed().is_none()).collect();
    let events = (0..plan.instance.event_count()).into_par_iter().map(EventId::new);
    for cut_off in events.map(|event| check_event(plan, event)).collect::<Vec<_>>() {
        cut_off?.iter().for_each(|group| exposed[group.index()] = true);
    }
    Ok(exposed)
}

fn check_lists(plan: &Plan) -> Result<(), String> {
    let (links, twin) = (plan.instance.links.len(), &plan.doubles.twin);
    if [plan.singles.len(), twin.len(), plan.doubles.rows.len()] != [plan.instance.event_count(); 3] {
        return Err("the plan's scenarios are for another number of events".into());
    }
    if plan.working.len() != plan.groups.len() {
        return Err(format!("{} groups have {} working routes", plan.groups.len(), plan.working.len()));
    }
    fn each<T>(items: &[T], noun: &str, lack: &str, holds: impl Fn(&T) -> bool) -> Result<(), String> {
        items.iter().position(|item| !holds(item)).map_or(Ok(()), |id| Err(format!("{noun} {id} {lack}")))
    }
    fn known<T: Copy + Ord>(ids: &[T], count: usize, index: fn(T) -> usize) -> bool {
        ids.iter().max().is_some_and(|&highest| index(highest) < count)
    }
    each(&plan.lightpaths, "lightpath", "has no link, or an unknown one", |lightpath| {
        known(&lightpath.links, links, |link| link.index())
    })?;
    each(&plan.groups, "group", "has no demand, or an unknown one", |group| {
        known(&group.demands, plan.instance.demands.len(), |demand| demand.index())
    })?;
    each(&plan.routes, "route", "has no lightpath, or an unknown one", |route| {
        known(&route.lightpaths, plan.lightpaths.len(), |lightpath| lightpath.index())
    })?;
    each(&plan.working, "group", "has an unknown working route", |&route| is_route(plan, route))?;
    each(&twin[..links], "link", "has a twin that is no representative, or no link", |chosen| {
        twin[..links].get(chosen.index()) == Some(chosen)
    })?;
    let is_own_twin = twin[links..].iter().copied().eq(EventId::all(twin.len()).skip(links));
    if is_own_twin { Ok(()) } else { Err("a risk has a twin".into()) }
}

#[inline]
fn is_route(plan: &Plan, route: RouteId) -> bool {
    // The cut-off mark wraps round to 0.
    route.0.wrapping_add(1) as usize <= plan.routes.len()
}

/// Checks the level-1 list of `event` and its row of level 2, and returns the groups that they expose.
fn check_event(plan: &Plan, event: EventId) -> Result<Vec<GroupId>, String> {
    const FAULT: &str = "has an unknown group or route, or groups that are repeated or out of order";
    let mut cut_off = Vec::new();
    let mut is_sound = |moves: &[Move], events: &[EventId]| {
        let (mut sound, mut all_routed, mut next_group) = (true, true, 0);
        for entry in moves {
            sound &= (entry.group.index() >= next_group) & is_route(plan, entry.route);
            all_routed &= entry.route != RouteId::CUT_OFF;
            next_group = entry.group.index() + 1;
        }
        sound &= next_group <= plan.groups.len();
        if sound && !all_routed {
            let groups =
                moves.iter().filter(|entry| entry.route == RouteId::CUT_OFF).map(|entry| entry.group);
            cut_off.extend(groups.filter(|&group| !loses_terminal(plan, group, events)));
        }
        sound
    };
    if !is_sound(&plan.singles[event.index()], &[event]) {
        return Err(format!("single {event} {FAULT}"));
    }
    let twin = &plan.doubles.twin;
    let has_lists =
        |event: EventId| twin.get(event.index()) == Some(&event) && !plan.instance.is_alone(event);
    let (has_row, mut previous) = (has_lists(event), None);
    for (first, moves) in plan.doubles.rows[event.index()].iter() {
        let is_scenario = first != event || twin.iter().filter(|&&twin| twin == event).count() > 1;
        if !(has_row && has_lists(first) && is_scenario && previous < Some(first)) {
            return Err(format!(
                "double {first} {event} is repeated, out of order, or stands for no scenario"
            ));
        }
        if !is_sound(moves, &[first, event]) {
            return Err(format!("double {first} {event} {FAULT}"));
        }
        previous = Some(first);
    }
    cut_off.sort_unstable();
    cut_off.dedup();
    Ok(cut_off)
}

/// Whether a terminal of `group` is among the sites that fail in `events`.
fn loses_terminal(plan: &Plan, group: GroupId, events: &[EventId]) -> bool {
    let terminals = || plan.instance.demands[plan.groups[group.index()].demands[0].index()].terminals;
    let mut sites = events.iter().filter_map(|&event| plan.instance.risk(event)).flat_map(|risk| &risk.nodes);
    sites.any(|site| terminals().contains(site))
}
