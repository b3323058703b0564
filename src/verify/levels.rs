//! Stages 3 to 5: all scenarios, level by level.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::bridges::{Bridges, SurvivingNetwork};
use super::classes::TwinClasses;
use super::parts::Parts;
use super::scenario::ScenarioCheck;
use super::screen::screen_row;
use super::{Violations, lengths};
use crate::network::{EventId, Failure};
use crate::plan::{GroupId, Move, RouteId};

/// Takes the working routes' bandwidth out of `parts.free`.
pub fn check_working(parts: &mut Parts) -> Result<(), Violations> {
    let mut found = Violations::default();
    let bridges = Bridges::new(&parts.fibres, Failure::None);
    let surviving = SurvivingNetwork::new(&parts.fibres, Failure::None, &bridges);
    for (lightpath, load) in ScenarioCheck::new(parts, surviving, &mut found).working() {
        parts.free[lightpath.index()] -= load;
    }
    found.into_result()
}

pub fn check_level_1(parts: &Parts) -> Result<(), Violations> {
    let mut hit = vec![Vec::new(); parts.plan.instance.event_count()];
    for group in GroupId::all(parts.plan.groups.len()) {
        let links = parts.reserved(group).iter().flat_map(|&lightpath| parts.links(lightpath));
        for event in links.flat_map(|&link| parts.fibres.hitting(link)) {
            if hit[event.index()].last() != Some(&group) {
                hit[event.index()].push(group);
            }
        }
    }
    let bridges = Bridges::new(&parts.fibres, Failure::None);
    in_parallel(hit.len(), |position| {
        let (event, mut found) = (EventId::new(position), Violations::default());
        let surviving = SurvivingNetwork::new(&parts.fibres, Failure::Single(event), &bridges);
        ScenarioCheck::new(parts, surviving, &mut found).single(event, &hit[position]);
        found
    })
}

pub fn check_level_2(parts: &Parts) -> Result<(), Violations> {
    let classes = TwinClasses::new(parts);
    in_parallel(classes.all.len(), |row| check_row(parts, &classes, row))
}

/// The first violations of so many rows of scenarios, in the order of the rows.
fn in_parallel(rows: usize, check: impl Fn(usize) -> Violations + Sync) -> Result<(), Violations> {
    // Rows behind one that fills the report by itself cannot change it, whichever thread gets there first.
    let last_needed = AtomicUsize::new(usize::MAX);
    let needed = (0..rows).into_par_iter().with_max_len(8).filter(|&row| row <= last_needed.load(Relaxed));
    let by_row = needed.map(|row| {
        let found = check(row);
        if found.is_full() {
            last_needed.fetch_min(row, Relaxed);
        }
        found
    });
    let mut found = Violations::default();
    by_row.collect::<Vec<_>>().into_iter().for_each(|row| found.append(row));
    found.into_result()
}

/// Screens the scenarios of one class of second events, and checks event by event what that leaves open.
fn check_row(parts: &Parts, classes: &TwinClasses, row: usize) -> Violations {
    let mut found = Violations::default();
    let open = screen_row(parts, classes, row);
    if open.doubts.is_empty() && open.conditions.is_empty() {
        return found;
    }
    let events = |class: u32| classes.all[class as usize].events.iter().copied();
    for &second in &classes.all[row].events {
        let bridges = Bridges::new(&parts.fibres, Failure::Single(second));
        let surviving =
            |first| SurvivingNetwork::new(&parts.fibres, Failure::Double(first, second), &bridges);
        let mut doubts = open.doubts.clone();
        for conditions in open.conditions.chunk_by(|one, other| one.0 == other.0) {
            let class = conditions[0].0;
            let has_all = |surviving: SurvivingNetwork| {
                conditions.iter().all(|&(_, entry)| meets_condition(parts, &surviving, entry))
            };
            if !events(class).map(surviving).all(has_all) {
                doubts.push(class);
            }
        }
        doubts.sort_unstable();
        doubts.dedup();
        for first in doubts.into_iter().flat_map(events).filter(|&first| first != second) {
            ScenarioCheck::new(parts, surviving(first), &mut found).double(first, second);
            if found.is_full() {
                return found;
            }
        }
    }
    found
}

fn meets_condition(parts: &Parts, surviving: &SurvivingNetwork, entry: Move) -> bool {
    match entry.route {
        RouteId::CUT_OFF => surviving.separates(parts.traffic[entry.group.index()].terminals),
        _ => lengths::excess(parts, entry, surviving.failure).is_none(),
    }
}
