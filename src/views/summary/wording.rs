//! A summary as text.

use std::fmt;

use super::{Class, FullLink, Remedy, Summary};
use crate::network::exposure::Survival;
use crate::text::{count, printable};

impl Summary {
    /// What the user must not miss, for standard error: a sentence each, without a prefix.
    pub fn warnings(&self) -> Vec<String> {
        let (survival, promise, mut warnings) = (self.survival, self.planned_for.promise(), Vec::new());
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
            let things = if self.planned_for.has_risks() { "links or risks" } else { "links" };
            warnings.push(format!(
                "no plan could protect {} of {of_all} against {promise}: one or two {things} cut them off, \
                 whatever the wavelengths. They are protected wherever a path is left",
                survival.exposed()
            ));
        }
        if let Some(Remedy { reach_km, demands_gained }) = self.reach_to_protect {
            let gained = count(demands_gained, "more demand");
            warnings.push(format!("{beyond}; with --reach {reach_km}, {gained} would survive {promise}"));
        }
        warnings.extend(self.lifted_limits.as_ref().and_then(|limits| limits.warning()));
        warnings
    }

    /// Each line's label and text. An empty label continues the line before.
    pub(in crate::views) fn lines(&self) -> Vec<(&'static str, String)> {
        let mut lines = Vec::new();
        let mut add = |label, texts: Vec<String>| {
            lines.extend([label].into_iter().chain(std::iter::repeat("")).zip(texts));
        };
        add("Lightpaths", self.lightpath_lines());
        add(
            "Lower bound",
            Vec::from_iter(self.gap_percent.map(|gap| match self.lower_bound {
                bound if bound == self.lightpaths as u64 => format!("{bound}: no plan has fewer lightpaths"),
                bound => format!("{bound}, a gap of {gap:.1} % of the plan"),
            })),
        );
        add("Fullest links", self.fullest_links.iter().map(|link| link.describe(self.wavelengths)).collect());
        add("Stretch", self.stretches.iter().flat_map(|stretches| stretches.lines()).collect());
        add("Length limits", self.lifted_limits.iter().flat_map(|limits| limits.lines()).collect());
        add("Planned for", vec![self.planned_for.to_string()]);
        add("Demands", self.survival_lines());
        let classes = self.classes.iter().filter(|_| self.planned_for.has_classes());
        add("Classes", classes.map(Class::describe).collect());
        let hidden = self.cuts - self.worst_cuts.len();
        let more = (hidden > 0)
            .then(|| format!("and {}; `stg2-lab draw` marks them all", count(hidden, "more cut")));
        add("Cuts", self.worst_cuts.iter().map(|cut| cut.text.clone()).chain(more).collect());
        lines
    }

    fn lightpath_lines(&self) -> Vec<String> {
        let (working, spare) = (self.working_lightpaths, self.spare_lightpaths);
        let mut lines = vec![match self.lightpaths {
            0 => "0: NO DEMAND IS SERVED".into(),
            all => format!("{all} ({working} working, {spare} spare)"),
        }];
        if self.installed_lightpaths > 0 {
            lines.push(format!("{} installed, {} new", self.installed_lightpaths, self.new_lightpaths));
        }
        lines
    }

    pub(in crate::views) fn survival_line(&self) -> String {
        let classes = if self.planned_for.has_classes() { " their class" } else { "" };
        let (protected, all) = (self.survival.protected, self.survival.total());
        format!("{protected} of {all} survive {}{classes}", self.planned_for.promise())
    }

    fn survival_lines(&self) -> Vec<String> {
        let Survival { exposed_to_two, exposed_to_one, unserved, .. } = self.survival;
        let others = [
            (exposed_to_two, "can be cut off by two failures"),
            (exposed_to_one, "can be cut off by one failure"),
            (unserved, "cannot be served even with no failure"),
        ];
        let others = others.iter().filter(|(demands, _)| *demands > 0);
        let mut lines = vec![self.survival_line()];
        lines.extend(others.map(|(demands, fate)| format!("{demands} {fate}")));
        if lines.len() > 1 {
            lines.push("no plan could protect these: they lack paths, not wavelengths".into());
        }
        if self.demands_ending_at_sites > 0 {
            lines.push(format!(
                "not counted: the unavoidable loss of {} while the site at either end is down",
                count(self.demands_ending_at_sites, "demand")
            ));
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

impl Class {
    fn describe(&self) -> String {
        let Self { survive, demands, survival: Survival { protected, .. } } = *self;
        match survive {
            0 => format!("no protection: {protected} of {demands} served"),
            1 => format!("one failure: {protected} of {demands} protected"),
            _ => format!("two failures: {protected} of {demands} protected"),
        }
    }
}

impl FullLink {
    fn describe(&self, wavelengths: u32) -> String {
        let Self { link, ends: [one, other], lit_wavelengths: lit, taken_wavelengths: taken } = self;
        let others = if *taken > 0 { format!(", {taken} more taken") } else { String::new() };
        let full = if lit + taken >= wavelengths as usize { ", none left" } else { "" };
        printable(&format!("{link} ({one} to {other}): {lit} of {wavelengths} wavelengths{others}{full}"))
            .into_owned()
    }
}
