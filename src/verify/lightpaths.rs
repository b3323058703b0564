//! Each lightpath is a chain within the reach on a wavelength of its own, and the installed ones are as they were.

use std::collections::HashMap;

use super::Constraint::{self, InstalledLightpath, OpticalReach, TakenWavelength, WavelengthAssignment};
use super::{Violation, Violations};
use crate::network::{LinkId, Metres, NodeId};
use crate::plan::{LightpathId, Plan};
use crate::text::{count, printable};

/// The ends of pieces that join end to end, each either way round.
///
/// Both ends of the first piece can start a walk only if all pieces are parallel. The walks then both return to
/// their start or both join the same nodes, so it does not matter which is taken.
pub fn ends_of_chain(pieces: impl Iterator<Item = [NodeId; 2]> + Clone) -> Option<[NodeId; 2]> {
    let step = |at: NodeId, [a, b]: [NodeId; 2]| if at == a { Some(b) } else { (at == b).then_some(a) };
    pieces.clone().next()?.into_iter().find_map(|start| {
        let end = pieces.clone().try_fold(start, step)?;
        Some([start.min(end), start.max(end)])
    })
}

/// Returns the ends of all lightpaths, if each has two.
pub fn check(plan: &Plan, found: &mut Violations) -> Option<Vec<[NodeId; 2]>> {
    let instance = &plan.instance;
    let mut holders: HashMap<(LinkId, u32), LightpathId> = HashMap::new();
    let mut all_ends = Vec::new();
    for (id, lightpath) in LightpathId::all(plan.lightpaths.len()).zip(&plan.lightpaths) {
        let mut report = |constraint, fault: &str| {
            found.push(Violation::new(constraint, format!("lightpath {id} {fault}")).on(id))
        };
        let (wavelength, links) =
            (lightpath.wavelength, lightpath.links.iter().map(|link| &instance.links[link.index()]));
        if wavelength >= instance.wavelengths {
            let highest = instance.wavelengths - 1;
            report(
                Constraint::Lightpath,
                &format!("is on wavelength {wavelength}, and the highest is {highest}"),
            );
        }
        match ends_of_chain(links.clone().map(|link| link.ends)) {
            None => report(Constraint::Lightpath, "has links that do not join end to end"),
            Some([start, end]) if start == end => report(Constraint::Lightpath, "ends where it starts"),
            Some(ends) => all_ends.push(ends),
        }
        let length = Metres(links.clone().fold(0, |sum, link| link.length.0.saturating_add(sum)));
        if length > instance.reach {
            report(OpticalReach, &format!("is {length} long, and the reach is {}", instance.reach));
        }
        for (&link, fibre) in lightpath.links.iter().zip(links) {
            let name = printable(&fibre.name);
            if fibre.taken.contains(&wavelength) {
                report(
                    TakenWavelength,
                    &format!("is on wavelength {wavelength}, which is taken on link {name}"),
                );
            }
            match holders.insert((link, wavelength), id) {
                None => {}
                Some(holder) if holder == id => {
                    report(Constraint::Lightpath, &format!("crosses link {name} twice"))
                }
                Some(holder) => report(
                    WavelengthAssignment,
                    &format!("and lightpath {holder} both take wavelength {wavelength} on link {name}"),
                ),
            }
        }
    }
    (all_ends.len() == plan.lightpaths.len()).then_some(all_ends)
}

pub fn check_installed(plan: &Plan, found: &mut Violations) {
    let installed = &plan.instance.installed;
    for (id, (old, new)) in LightpathId::all(installed.len()).zip(installed.iter().zip(&plan.lightpaths)) {
        let fault = if !is_same_chain(&old.links, &new.links) {
            "crosses other links than it does as installed".into()
        } else if old.wavelength != new.wavelength {
            format!("is on wavelength {}, but is installed on {}", new.wavelength, old.wavelength)
        } else {
            continue;
        };
        found.push(Violation::new(InstalledLightpath, format!("lightpath {id} {fault}")).on(id));
    }
    if plan.lightpaths.len() < installed.len() {
        let (has, needs) = (count(plan.lightpaths.len(), "lightpath"), installed.len());
        let message = format!("the plan has {has}, and must start with the {needs} installed");
        found.push(Violation::new(InstalledLightpath, message));
    }
}

/// Whether two lists are the same, read from either end.
pub fn is_same_chain<T: PartialEq>(one: &[T], other: &[T]) -> bool {
    one == other || one.iter().eq(other.iter().rev())
}
