//! Stage 1: a plan's lists are complete and in order, and its ids in range, so that later stages may index.

use rayon::prelude::*;

use super::{Constraint, Violation, Violations};
use crate::network::LinkId;
use crate::plan::{GroupId, Move, Plan, RouteId};

/// On success, tells by group whether the plan leaves it without a route in some scenario.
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
    let links = (0..plan.instance.links.len()).into_par_iter().map(LinkId::new);
    for cut_off in links.map(|link| check_link(plan, link)).collect::<Vec<_>>() {
        cut_off?.iter().for_each(|group| exposed[group.index()] = true);
    }
    Ok(exposed)
}

fn check_lists(plan: &Plan) -> Result<(), String> {
    let (links, twin) = (plan.instance.links.len(), &plan.doubles.twin);
    if [plan.singles.len(), twin.len(), plan.doubles.rows.len()] != [links; 3] {
        return Err("the plan's scenarios are for another number of links".into());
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
    each(twin, "link", "has a twin that is no representative", |chosen| {
        twin.get(chosen.index()) == Some(chosen)
    })
}

#[inline]
fn is_route(plan: &Plan, route: RouteId) -> bool {
    // The cut-off mark wraps round to 0.
    route.0.wrapping_add(1) as usize <= plan.routes.len()
}

/// Checks the level-1 list of `link` and its row of level 2, and returns the groups that they cut off.
fn check_link(plan: &Plan, link: LinkId) -> Result<Vec<GroupId>, String> {
    const FAULT: &str = "has an unknown group or route, or groups that are repeated or out of order";
    let mut cut_off = Vec::new();
    let mut is_sound = |moves: &[Move]| {
        let (mut sound, mut all_routed, mut next_group) = (true, true, 0);
        for entry in moves {
            sound &= (entry.group.index() >= next_group) & is_route(plan, entry.route);
            all_routed &= entry.route != RouteId::CUT_OFF;
            next_group = entry.group.index() + 1;
        }
        if !all_routed {
            cut_off.extend(
                moves.iter().filter(|entry| entry.route == RouteId::CUT_OFF).map(|entry| entry.group),
            );
        }
        sound && next_group <= plan.groups.len()
    };
    if !is_sound(&plan.singles[link.index()]) {
        return Err(format!("single {link} {FAULT}"));
    }
    let twin = &plan.doubles.twin;
    let link = crate::EventId(link.0);
    let represents = |link: crate::EventId| twin.get(link.index()) == Some(&link);
    let mut previous = None;
    for (first, moves) in plan.doubles.rows[link.index()].iter() {
        let is_scenario = first != link || twin.iter().filter(|&&twin| twin == link).count() > 1;
        if !(represents(first) && represents(link) && is_scenario && previous < Some(first)) {
            return Err(format!(
                "double {first} {link} is repeated, out of order, or stands for no scenario"
            ));
        }
        if !is_sound(moves) {
            return Err(format!("double {first} {link} {FAULT}"));
        }
        previous = Some(first);
    }
    cut_off.sort_unstable();
    cut_off.dedup();
    Ok(cut_off)
}
