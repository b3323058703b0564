//! Some of a grid's results, or all of them against another baseline.

use std::collections::{BTreeSet, HashSet};

use super::{Excerpt, LabError, Results, Run};
use crate::text::{count, printable, suggestion};

/// The flags that choose what a report shows.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct ExcerptFlags {
    /// Compare with this variant, in place of the config's baseline
    #[arg(long, value_name = "VARIANT")]
    pub baseline: Option<String>,
    /// Show only these variants, in this order, and the baseline
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub variants: Vec<String>,
    /// Show only these instances: names, families, or patterns such as 'dense-*'
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub instances: Vec<String>,
}

impl ExcerptFlags {
    /// The chosen part of `all`; `None` where nothing was chosen.
    pub fn apply(&self, all: &Results) -> Result<Option<Results>, LabError> {
        if self.baseline.is_none() && self.variants.is_empty() && self.instances.is_empty() {
            return Ok(None);
        }
        let baseline = self.baseline.clone().unwrap_or_else(|| all.baseline.clone());
        let variants = self.chosen_variants(all, &baseline)?;
        let instances = self.chosen_instances(all)?;
        let chosen = |runs: &[Run]| {
            let renumbered = runs.iter().filter_map(|run| {
                let rank = variants.iter().position(|variant| *variant == run.variant)?;
                Some((rank, Run { instance: instances.binary_search(&run.instance).ok()?, ..run.clone() }))
            });
            let mut runs: Vec<(usize, Run)> = renumbered.collect();
            runs.sort_by_key(|(rank, run)| (run.instance, *rank));
            runs.into_iter().map(|(_, run)| run).collect::<Vec<Run>>()
        };
        let runs = chosen(&all.runs);
        let note = format!(
            "This report shows {} of {} and {} of {}, against {baseline}.",
            variants.len(),
            count(all.variants.len(), "variant"),
            instances.len(),
            count(all.instances.len(), "instance")
        );
        Ok(Some(Results {
            threads: runs.iter().map(|run| run.threads).collect::<BTreeSet<_>>().into_iter().collect(),
            instances: instances.iter().map(|&instance| all.instances[instance].clone()).collect(),
            // A control stands for the baseline that it was made for.
            controls: if baseline == all.baseline { chosen(&all.controls) } else { Vec::new() },
            excerpt: Some(Excerpt { note, hidden_arms: arms(&all.runs) - arms(&runs) }),
            baseline,
            variants,
            runs,
            ..all.clone()
        }))
    }

    fn chosen_variants(&self, all: &Results, baseline: &String) -> Result<Vec<String>, LabError> {
        if let Some(name) = self.variants.iter().chain([baseline]).find(|name| !all.variants.contains(name)) {
            let hint = suggestion(name, all.variants.iter().map(String::as_str));
            return Err(LabError::Folder(format!("the grid has no variant `{}`; {hint}", printable(name))));
        }
        let listed = if self.variants.is_empty() { &all.variants } else { &self.variants };
        let unlisted = (!listed.contains(baseline)).then_some(baseline);
        let mut seen = HashSet::new();
        Ok(unlisted.into_iter().chain(listed).filter(|name| seen.insert(*name)).cloned().collect())
    }

    /// Their positions, ascending.
    fn chosen_instances(&self, all: &Results) -> Result<Vec<usize>, LabError> {
        let is_unknown = |text: &&String| !all.instances.iter().any(|facts| facts.answers_to(text));
        if let Some(text) = self.instances.iter().find(is_unknown) {
            let names: BTreeSet<&str> = all.instances.iter().map(|facts| facts.family.as_str()).collect();
            let hint = suggestion(text, names);
            return Err(LabError::Folder(format!("the grid has no instance `{}`; {hint}", printable(text))));
        }
        let is_chosen = |&instance: &usize| {
            self.instances.is_empty()
                || self.instances.iter().any(|text| all.instances[instance].answers_to(text))
        };
        Ok((0..all.instances.len()).filter(is_chosen).collect())
    }
}

fn arms(runs: &[Run]) -> usize {
    runs.iter()
        .map(|run| (&run.variant, format!("{:?}", run.sweep), run.threads))
        .collect::<HashSet<_>>()
        .len()
}
