//! What a planner wants to know of a plan at a glance. It reads nothing of level 2, so it takes milliseconds.

use std::cmp::Reverse;
use std::fmt;

use serde::Serialize;

use super::itinerary::names;
use super::usage::Usage;
use crate::network::exposure::{Cut, Exposures, Survival, link_with_ends};
use crate::network::{Instance, LinkId};
use crate::plan::Plan;
use crate::text::{count, printable};

const LINKS_SHOWN: usize = 3;
const CUTS_SHOWN: usize = 5;
/// Of the links on one side of a cut.
const NAMES_SHOWN: usize = 3;

/// The cost of a plan and the protection that it gives, provided that it is valid.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    lightpaths: usize,
    working_lightpaths: usize,
    spare_lightpaths: usize,
    lower_bound: u64,
    /// (lightpaths - bound) / lightpaths: the most that a better plan could save.
    gap_percent: Option<f64>,
    wavelengths: u32,
    reach_km: f64,
    fullest_links: Vec<FullLink>,
    survival: Survival,
    /// All cuts that expose a demand, of which `worst_cuts` has the first.
    cuts: usize,
    worst_cuts: Vec<NamedCut>,
    links_beyond_reach: usize,
    /// The shortest reach that serves all demands that any reach can, if that is more than now.
    reach_to_serve: Option<Remedy>,
    /// The same for protection against every double failure.
    reach_to_protect: Option<Remedy>,
}

#[derive(Clone, Debug, Serialize)]
struct FullLink {
    link: String,
    ends: [String; 2],
    lit_wavelengths: usize,
}

#[derive(Clone, Debug, Serialize)]
struct NamedCut {
    any_of: Vec<String>,
    with_any_of: Vec<String>,
    demands: usize,
    /// The same in words, with the ends of the links and the first demands.
    #[serde(skip)]
    text: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Remedy {
    reach_km: f64,
    demands_gained: usize,
}

impl Summary {
    /// The summary of `plan`, for whose instance no plan has fewer lightpaths than `lower_bound`.
    pub fn new(plan: &Plan, lower_bound: u64) -> Self {
        let (instance, usage) = (&plan.instance, Usage::new(plan));
        let exposures = Exposures::new(instance);
        let (survival, cuts) = exposures.survey();
        let remedy = |gain: fn(Survival) -> usize| {
            let (reach, then) = exposures.better_reach(survival, gain)?;
            Some(Remedy { reach_km: reach.km(), demands_gained: gain(then) - gain(survival) })
        };
        let named =
            |links: &[LinkId]| links.iter().map(|link| instance.links[link.index()].name.clone()).collect();
        let worst_cuts = cuts.iter().take(CUTS_SHOWN);
        let lightpaths = plan.lightpaths.len();
        Self {
            lightpaths,
            working_lightpaths: usage.lightpaths.working,
            spare_lightpaths: usage.lightpaths.spare,
            lower_bound,
            gap_percent: (lightpaths > 0).then(|| 100.0 * (1.0 - lower_bound as f64 / lightpaths as f64)),
            wavelengths: instance.wavelengths,
            reach_km: instance.reach.km(),
            fullest_links: fullest_links(instance, &usage),
            survival,
            cuts: cuts.len(),
            worst_cuts: worst_cuts
                .map(|cut| NamedCut {
                    any_of: named(&cut.links),
                    with_any_of: named(&cut.with),
                    demands: cut.demands.count,
                    text: describe(cut, instance),
                })
                .collect(),
            links_beyond_reach: instance.links.iter().filter(|link| link.length > instance.reach).count(),
            reach_to_serve: remedy(Survival::served),
            reach_to_protect: remedy(|survival| survival.protected),
        }
    }

    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// What the user must not miss, for standard error: a sentence each, without a prefix.
    pub fn warnings(&self) -> Vec<String> {
        let (survival, mut warnings) = (self.survival, Vec::new());
        let of_all = count(survival.total(), "demand");
        let beyond =
            format!("the reach of {} km rules out {}", self.reach_km, count(self.links_beyond_reach, "link"));
        if self.lightpaths == 0 {
            warnings.push("the plan has 0 lightpaths and carries no traffic at all".into());
        }
        if let Some(Remedy { reach_km, demands_gained }) = self.reach_to_serve {
            warnings.push(format!(
                "{beyond}, which cuts off {demands_gained} of {of_all} even with no failure; \
                 --reach {reach_km} would serve them"
            ));
        }
        let apart = survival.unserved - self.reach_to_serve.map_or(0, |remedy| remedy.demands_gained);
        if apart > 0 {
            warnings.push(format!(
                "the network is in separate parts, which cuts off {apart} of {of_all} even with no failure; \
                 only new links would serve them"
            ));
        }
        if survival.exposed() > 0 {
            warnings.push(format!(
                "no plan could protect {} of {of_all} against every double failure: one or two links cut them off, \
                 whatever the wavelengths. They are protected wherever a path is left",
                survival.exposed()
            ));
        }
        if let Some(Remedy { reach_km, demands_gained }) = self.reach_to_protect {
            let gained = count(demands_gained, "more demand");
            warnings.push(format!(
                "{beyond}; with --reach {reach_km}, {gained} would survive every double failure"
            ));
        }
        warnings
    }

    /// Each line's label and text. An empty label continues the line before.
    pub(super) fn lines(&self) -> Vec<(&'static str, String)> {
        let mut lines = Vec::new();
        let mut add = |label, texts: Vec<String>| {
            lines.extend([label].into_iter().chain(std::iter::repeat("")).zip(texts));
        };
        let (all, working, spare) = (self.lightpaths, self.working_lightpaths, self.spare_lightpaths);
        add(
            "Lightpaths",
            vec![match all {
                0 => "0: NO DEMAND IS SERVED".into(),
                _ => format!("{all} ({working} working, {spare} spare)"),
            }],
        );
        add(
            "Lower bound",
            Vec::from_iter(self.gap_percent.map(|gap| match self.lower_bound {
                bound if bound == all as u64 => format!("{bound}: no plan has fewer lightpaths"),
                bound => format!("{bound}, a gap of {gap:.1} % of the plan"),
            })),
        );
        add("Fullest links", self.fullest_links.iter().map(|link| link.describe(self.wavelengths)).collect());
        add("Demands", self.survival_lines());
        let hidden = self.cuts - self.worst_cuts.len();
        let more = (hidden > 0)
            .then(|| format!("and {}; `stg2-lab draw` marks them all", count(hidden, "more cut")));
        add("Cuts", self.worst_cuts.iter().map(|cut| cut.text.clone()).chain(more).collect());
        lines
    }

    pub(super) fn survival_line(&self) -> String {
        format!("{} of {} survive every double failure", self.survival.protected, self.survival.total())
    }

    fn survival_lines(&self) -> Vec<String> {
        let Survival { exposed_to_two, exposed_to_one, unserved, .. } = self.survival;
        let others = [
            (exposed_to_two, "can be cut off by two failures"),
            (exposed_to_one, "can be cut off by one failure"),
            (unserved, "cannot be served even with no failure"),
        ];
        let mut lines = vec![self.survival_line()];
        lines.extend(
            others
                .iter()
                .filter(|(demands, _)| *demands > 0)
                .map(|(demands, fate)| format!("{demands} {fate}")),
        );
        if lines.len() > 1 {
            lines.push("no plan could protect these: they lack paths, not wavelengths".into());
        }
        lines
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> =
            self.lines().iter().map(|(label, text)| format!("{label:<15}{text}")).collect();
        out.write_str(&lines.join("\n"))
    }
}

fn fullest_links(instance: &Instance, usage: &Usage) -> Vec<FullLink> {
    let mut lit: Vec<_> =
        instance.links.iter().zip(&usage.links).filter(|(_, lit)| lit.total() > 0).collect();
    lit.sort_by_key(|(_, lit)| Reverse(lit.total()));
    let fullest = lit.iter().take(LINKS_SHOWN).map(|(link, lit)| FullLink {
        link: link.name.clone(),
        ends: names(instance, link.ends).map(str::to_owned),
        lit_wavelengths: lit.total(),
    });
    fullest.collect()
}

impl FullLink {
    fn describe(&self, wavelengths: u32) -> String {
        let Self { link, ends: [one, other], lit_wavelengths: lit } = self;
        let full = if *lit >= wavelengths as usize { ", none left" } else { "" };
        printable(&format!("{link} ({one} to {other}): {lit} of {wavelengths} wavelengths{full}"))
            .into_owned()
    }
}

fn describe(cut: &Cut, instance: &Instance) -> String {
    let side = |links: &[LinkId]| {
        let names: Vec<String> =
            links.iter().take(NAMES_SHOWN).map(|&link| link_with_ends(instance, link)).collect();
        match links.len() {
            1 => names.concat(),
            2..=NAMES_SHOWN => format!("any of [{}]", names.join(", ")),
            all => format!("any of [{} and {} more]", names.join(", "), all - NAMES_SHOWN),
        }
    };
    let partner = if cut.with.is_empty() { "alone".into() } else { format!("with {}", side(&cut.with)) };
    printable(&format!("{} {partner} cuts off {}", side(&cut.links), cut.demands.describe(instance)))
        .into_owned()
}
