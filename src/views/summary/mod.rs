//! What a planner wants to know of a plan at a glance.

mod case;
mod lifted;
mod stretch;
mod wording;

use std::cmp::Reverse;

use serde::Serialize;

use super::itinerary::names;
use super::usage::Usage;
use crate::network::Instance;
use crate::network::exposure::{Coverage, Exposures, NamedCut, Survey, Survival};
use crate::plan::Plan;
use lifted::LiftedLimits;
use stretch::Stretches;

const LINKS_SHOWN: usize = 3;
const CUTS_SHOWN: usize = 5;

/// The cost of a plan and the protection that it gives, provided that it is valid.
#[derive(Serialize)]
pub struct Summary {
    lightpaths: usize,
    working_lightpaths: usize,
    spare_lightpaths: usize,
    installed_lightpaths: usize,
    new_lightpaths: usize,
    lower_bound: u64,
    /// (lightpaths - bound) / lightpaths: the most that a better plan could save.
    gap_percent: Option<f64>,
    wavelengths: u32,
    reach_km: f64,
    fullest_links: Vec<FullLink>,
    #[serde(flatten)]
    stretches: Option<Stretches>,
    /// `None` where no demand has a limit.
    lifted_limits: Option<LiftedLimits>,
    planned_for: Coverage,
    survival: Survival,
    /// The protection classes that have demands, the highest first.
    classes: Vec<Class>,
    /// They are lost while the site at one of their terminals is down, which does not count as exposure.
    demands_ending_at_sites: usize,
    /// All cuts that expose a demand, of which `worst_cuts` has the first.
    cuts: usize,
    worst_cuts: Vec<NamedCut>,
    /// By event: the size of the smallest such cut that holds it.
    #[serde(skip)]
    pub(super) cut_marks: Vec<Option<u8>>,
    links_beyond_reach: usize,
    /// The shortest reach that serves all demands that any reach can, if that is more than now.
    reach_to_serve: Option<Remedy>,
    /// The same for protection.
    reach_to_protect: Option<Remedy>,
}

#[derive(Serialize)]
struct FullLink {
    link: String,
    ends: [String; 2],
    lit_wavelengths: usize,
    taken_wavelengths: usize,
}

#[derive(Clone, Copy, Serialize)]
struct Class {
    survive: usize,
    demands: usize,
    #[serde(flatten)]
    survival: Survival,
}

#[derive(Clone, Copy, Serialize)]
struct Remedy {
    reach_km: f64,
    demands_gained: usize,
}

impl Summary {
    /// The summary of `plan`, for whose instance no plan has fewer lightpaths than `lower_bound`.
    pub fn new(plan: &Plan, lower_bound: u64) -> Self {
        Self { stretches: Some(Stretches::of(plan)), ..Self::without_stretch(plan, lower_bound) }
    }

    /// All that needs no search for shortest paths.
    pub fn without_stretch(plan: &Plan, lower_bound: u64) -> Self {
        let (instance, usage) = (&plan.instance, Usage::new(plan));
        let exposures = Exposures::new(instance);
        let survey = exposures.survey();
        let Survey { survival, classes, ending_at_sites, ref cuts } = survey;
        let remedy = |gain: fn(Survival) -> usize| {
            let (reach, then) = exposures.better_reach(survival, gain)?;
            Some(Remedy { reach_km: reach.km(), demands_gained: gain(then) - gain(survival) })
        };
        let class =
            |(survive, survival): (usize, Survival)| Class { survive, demands: survival.total(), survival };
        let lightpaths = plan.lightpaths.len();
        Self {
            lightpaths,
            working_lightpaths: usage.lightpaths.working,
            spare_lightpaths: usage.lightpaths.spare,
            installed_lightpaths: usage.lightpaths.installed,
            new_lightpaths: lightpaths - usage.lightpaths.installed,
            lower_bound,
            gap_percent: (lightpaths > 0).then(|| 100.0 * (1.0 - lower_bound as f64 / lightpaths as f64)),
            wavelengths: instance.wavelengths,
            reach_km: instance.reach.km(),
            fullest_links: fullest_links(instance, &usage),
            stretches: None,
            lifted_limits: LiftedLimits::of(plan),
            planned_for: Coverage::of(instance),
            survival,
            classes: classes
                .into_iter()
                .enumerate()
                .rev()
                .map(class)
                .filter(|class| class.demands > 0)
                .collect(),
            demands_ending_at_sites: ending_at_sites,
            cuts: cuts.len(),
            worst_cuts: cuts.iter().take(CUTS_SHOWN).map(|cut| NamedCut::new(cut, instance)).collect(),
            cut_marks: survey.marks(instance),
            links_beyond_reach: instance.links.iter().filter(|link| link.length > instance.reach).count(),
            reach_to_serve: remedy(Survival::served),
            reach_to_protect: remedy(|survival| survival.protected),
        }
    }

    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// The demands without a working route.
    pub fn unserved_demands(&self) -> usize {
        self.survival.unserved
    }
}

/// Of the links that the plan lights, those with the fewest wavelengths left.
fn fullest_links(instance: &Instance, usage: &Usage) -> Vec<FullLink> {
    let mut lit: Vec<_> =
        instance.links.iter().zip(&usage.links).filter(|(_, lit)| lit.total() > 0).collect();
    lit.sort_by_key(|(link, lit)| Reverse(lit.total() + link.taken.len()));
    let fullest = lit.iter().take(LINKS_SHOWN).map(|(link, lit)| FullLink {
        link: link.name.clone(),
        ends: names(instance, link.ends).map(str::to_owned),
        lit_wavelengths: lit.total(),
        taken_wavelengths: link.taken.len(),
    });
    fullest.collect()
}
