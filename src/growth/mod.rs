//! Growing a network: a new instance gets the lightpaths of an earlier plan, and keeps that plan's working routes.

mod changes;
mod differences;
mod matching;

use std::collections::HashMap;

pub use changes::Changes;

use self::differences::differences;
use self::matching::Matching;
use crate::formats::GivenIds;
use crate::network::{DemandId, Instance, Lightpath, LightpathId, LinkId, Subject, contradictions};
use crate::plan::{Plan, Precedent};
use crate::text::{count, listed, printable};
use crate::verify::verify;

/// The most causes or names that one message spells out.
const NAMED: usize = 5;

/// Why a plan cannot be the start for an instance.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct GrowthError(String);

/// An instance with what an earlier plan has built.
pub struct Growth<'a> {
    pub instance: Instance,
    pub precedent: Precedent<'a>,
    /// What could not be kept, and where the two instances differ in ways that the user may not have meant.
    pub warnings: Vec<String>,
    /// By demand: the earlier one, if it is unchanged.
    earlier_demands: Vec<Option<DemandId>>,
}

impl<'a> Growth<'a> {
    /// Installs the lightpaths of the plan `earlier` after those that `instance` has, and pins each unchanged
    /// demand to its working route. A lightpath over a link that is gone is left out.
    pub fn new(instance: Instance, ids: GivenIds, earlier: &'a Plan) -> Result<Self, GrowthError> {
        verify(earlier).map_err(|violations| GrowthError(format!("it is {violations}")))?;
        let matching = Matching::new(&earlier.instance, &instance, ids);
        let warnings = differences(&earlier.instance, &instance, &matching);
        let Matching { events, demands } = matching;
        if events.iter().take(instance.links.len()).all(Option::is_none) {
            return Err(GrowthError(
                "it is a plan for another network: the two have no link in common".into(),
            ));
        }
        let group_of = earlier.groups_by_demand();
        let groups = demands.iter().map(|demand| demand.map(|demand| group_of[demand.index()])).collect();
        let mut growth = Self {
            warnings,
            instance,
            precedent: Precedent { plan: earlier, groups, events, lightpaths: Vec::new() },
            earlier_demands: demands,
        };
        growth.install()?;
        growth.pin();
        Ok(growth)
    }

    fn install(&mut self) -> Result<(), GrowthError> {
        let Self { instance, precedent, warnings, .. } = self;
        let earlier = precedent.plan;
        let mut new_links = vec![None; earlier.instance.links.len()];
        for (link, event) in LinkId::all(instance.links.len()).zip(&precedent.events) {
            event.iter().for_each(|event| new_links[event.index()] = Some(link));
        }
        let own: HashMap<(u32, Vec<LinkId>), LightpathId> = LightpathId::all(instance.installed.len())
            .zip(&instance.installed)
            .map(|(id, lightpath)| (either_way(lightpath), id))
            .collect();
        for lightpath in &earlier.lightpaths {
            let links: Option<Vec<LinkId>> =
                lightpath.links.iter().map(|link| new_links[link.index()]).collect();
            precedent.lightpaths.push(links.map(|links| {
                let lightpath = Lightpath::new(lightpath.wavelength, links);
                own.get(&either_way(&lightpath)).copied().unwrap_or_else(|| {
                    instance.installed.push(lightpath);
                    LightpathId::new(instance.installed.len() - 1)
                })
            }));
        }

        let lost = precedent.lost_lightpaths();
        if lost > 0 {
            let gone = earlier.instance.links.iter().zip(&new_links).filter(|(_, new)| new.is_none());
            let gone: Vec<String> = gone.map(|(link, _)| printable(&link.name).into()).collect();
            let (lost, gone) = (count(lost, "lightpath"), listed(&gone, NAMED));
            warnings.push(format!(
                "the earlier plan loses {lost}, since the network no longer has {gone} between the same nodes"
            ));
        }
        let causes: Vec<String> = contradictions(instance).into_iter().map(|found| found.cause).collect();
        if causes.is_empty() {
            return Ok(());
        }
        let more = (causes.len() > NAMED).then(|| format!("and {} more", causes.len() - NAMED));
        let lines: Vec<String> = causes.into_iter().take(NAMED).chain(more).chain(warnings.clone()).collect();
        Err(GrowthError(format!(
            "its lightpaths do not fit the network as it is now:\n  {}",
            lines.join("\n  ")
        )))
    }

    /// A demand that the instance pins itself stays so. One whose earlier route breaks a new limit is left free.
    fn pin(&mut self) {
        let Self { instance, precedent, warnings, .. } = self;
        let is_free: Vec<bool> = instance.demands.iter().map(|demand| demand.working.is_none()).collect();
        for (demand, group) in instance.demands.iter_mut().zip(&precedent.groups) {
            let earlier = || precedent.installed_route(precedent.plan.working[(*group)?.index()]);
            demand.working = demand.working.take().or_else(earlier);
        }
        let mut causes = Vec::new();
        for found in contradictions(instance) {
            if let Subject::Demand(demand) = found.subject
                && is_free[demand.index()]
            {
                instance.demands[demand.index()].working = None;
                causes.push(found.cause);
            }
        }
        if let Some(first) = causes.first() {
            let demands = count(causes.len(), "demand");
            warnings.push(format!("{demands} cannot keep the earlier working route. For one, {first}"));
        }
    }
}

/// The same for a lightpath and its reverse.
fn either_way(lightpath: &Lightpath) -> (u32, Vec<LinkId>) {
    let reversed = lightpath.links.iter().rev().copied().collect();
    (lightpath.wavelength, lightpath.links.clone().min(reversed))
}
