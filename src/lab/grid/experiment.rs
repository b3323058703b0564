//! A checked config, and the grid that it gives at each size of its sample.

use std::collections::{BTreeMap, HashMap};

use super::idle;
use super::libraries::Libraries;
use super::prepared::PreparedInstance;
use super::variants::{self, Variant};
use super::{Grid, controls, expand, instances, sampling};
use crate::lab::config::{ConfigFile, Place};
use crate::lab::outside::FileHashes;
use crate::lab::store::Store;
use crate::lab::{LabError, Notify, Sampling, Unit};
use crate::text::{printable, suggestion};

/// A config that has passed every check, with its instances read and its plugins built.
pub struct Experiment<'a> {
    pub(in crate::lab) file: &'a ConfigFile,
    pub(in crate::lab) grid: Grid,
    /// The sample that the grid starts with.
    pub(in crate::lab) first_sample: Option<Sampling>,
    pub(super) variants: Vec<Variant>,
    pub(super) instances: Vec<PreparedInstance>,
    pub(super) libraries: Libraries,
    /// Of outside solvers' files, so that every wave has the same solvers.
    pub(super) hashes: FileHashes,
}

impl<'a> Experiment<'a> {
    /// Checks the whole config. Nothing is written, but for the builds of plugins.
    pub fn new(file: &'a ConfigFile, notify: Notify<'_>) -> Result<Self, LabError> {
        let experiment = Self::checked(file, notify)?;
        experiment.warn_of_unchosen_plugins(&[], notify);
        if file.config.tune.is_some() {
            notify("note: [tune] is for `stg2-lab tune`; this command runs the variants as they are");
        }
        Ok(experiment)
    }

    pub(super) fn checked(file: &'a ConfigFile, notify: Notify<'_>) -> Result<Self, LabError> {
        check_margins(file)?;
        let libraries = Libraries::prepare(file)?;
        let variants = variants::resolve(file, &libraries.registry)?;
        let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
        let is_parent = |name| file.config.variant.values().any(|table| table.from.as_ref() == Some(name));
        for name in file.config.variant.keys().filter(|&name| !names.contains(name) && !is_parent(name)) {
            notify(&format!(
                "note: variant {name} is defined, but `variants` does not list it, so it does not run"
            ));
        }
        let grid = Grid {
            title: file.config.title.clone().unwrap_or_else(|| file.name()),
            config: file.text.clone(),
            baseline: baseline(file, &names)?,
            display_names: display_names(file, &names)?,
            variants: names,
            options: file.config.report,
            instances: Vec::new(),
            cells: Vec::new(),
            controls: Vec::new(),
            sampling: None,
            tuning: None,
            shared_settings: Default::default(),
        };
        let mut experiment = Self {
            file,
            grid,
            first_sample: None,
            variants,
            instances: Vec::new(),
            libraries,
            hashes: FileHashes::default(),
        };
        let networks = sampling::of_networks(file)?;
        experiment.instances = instances::prepare(file, networks, notify)?;
        experiment.cross(networks)?;
        idle::warn(file, &experiment.variants, &experiment.libraries.registry, notify);
        experiment.first_sample = sampling::first(file, &experiment.grid, notify)?;
        if experiment.first_sample != networks {
            experiment.resize(experiment.first_sample)?;
        }
        Ok(experiment)
    }

    /// Makes the grid that of another sample.
    pub(in crate::lab) fn resize(&mut self, sample: Option<Sampling>) -> Result<(), LabError> {
        let networks = |sample: Option<Sampling>| sample.filter(|sample| sample.unit == Unit::Network);
        if networks(sample) != networks(self.grid.sampling) {
            self.instances = instances::prepare(self.file, networks(sample), &|_| {})?;
        }
        self.cross(sample)
    }

    fn cross(&mut self, sample: Option<Sampling>) -> Result<(), LabError> {
        let Self { file, grid, variants, instances, libraries, hashes, .. } = self;
        let seeds = sample.filter(|sample| sample.unit == Unit::Seed);
        let variants = sampling::with_seeds(variants, seeds.map_or(0, |sample| sample.size));
        grid.sampling = sample;
        grid.instances = instances.iter().map(|instance| instance.entry.clone()).collect();
        grid.cells = expand::cells(file, instances, &variants, libraries, hashes)?;
        if file.config.controls != Some(false) {
            grid.controls = controls::of(grid, libraries);
        }
        Ok(())
    }

    /// Puts the instances, their bounds, the libraries and the grid into the store. Runs then need nothing else.
    pub(in crate::lab) fn install(&mut self, store: &Store, notify: Notify<'_>) -> Result<(), LabError> {
        for (instance, entry) in self.instances.iter().zip(&mut self.grid.instances) {
            entry.facts.lower_bound = instance.install(store, self.file.config.lower_bound, notify)?;
        }
        self.libraries.install(store)?;
        store.write_grid(&mut self.grid)
    }
}

fn baseline(file: &ConfigFile, names: &[String]) -> Result<String, LabError> {
    let baseline = file.config.baseline.as_ref().or(names.first()).cloned().unwrap_or_default();
    if names.contains(&baseline) {
        return Ok(baseline);
    }
    let hint = suggestion(&baseline, names.iter().map(String::as_str));
    let message = format!("the baseline `{}` is not among the variants; {hint}", printable(&baseline));
    Err(file.error(&Place::top("baseline"), message))
}

/// Readers must be able to tell the variants apart.
fn display_names(file: &ConfigFile, names: &[String]) -> Result<BTreeMap<String, String>, LabError> {
    let given = |name: &String| Some((name.clone(), file.config.variant.get(name)?.display_name.clone()?));
    let given: BTreeMap<String, String> = names.iter().filter_map(given).collect();
    let mut shown: HashMap<&str, &String> =
        names.iter().filter(|name| !given.contains_key(*name)).map(|name| (name.as_str(), name)).collect();
    for (name, display_name) in &given {
        let problem = match shown.insert(display_name.trim(), name) {
            Some(other) => format!("{other} and {name} would both be shown as `{}`", printable(display_name)),
            None if display_name.trim().is_empty() => "a display name cannot be empty".into(),
            None => continue,
        };
        return Err(file.error(&Place::top("variant").then(name).then("display_name"), problem));
    }
    Ok(given)
}

fn check_margins(file: &ConfigFile) -> Result<(), LabError> {
    let margins = file.config.report.margin_percent;
    let margins =
        [("lightpaths", margins.lightpaths), ("seconds", margins.seconds), ("labels", margins.labels)];
    margins.iter().find(|(_, margin)| !(0.0..100.0).contains(margin)).map_or(Ok(()), |(key, _)| {
        let place = Place::top("report").then("margin_percent").then(key);
        Err(file.error(&place, "a margin is in per cent, from 0 to below 100"))
    })
}
