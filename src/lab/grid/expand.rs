//! Crosses a config's instances, variants, sweeps, thread counts and seeds into a grid.

use std::collections::{BTreeMap, HashSet};

use super::instances::{self, PreparedInstance};
use super::libraries::Libraries;
use super::variants::{self, Variant};
use super::{Cell, Grid, Job, hash};
use crate::lab::config::{BoundKind, ConfigFile, Place};
use crate::lab::store::Store;
use crate::lab::{LabError, Notify, provenance};
use crate::settings::{Settings, Value};
use crate::strategy::Registry;
use crate::text::{printable, suggestion};

/// More runs than this are taken for a slip in a sweep.
const MOST_RUNS: usize = 1_000_000;

/// A config that has passed every check, with its instances read and its plugins built.
pub struct Experiment {
    pub(in crate::lab) grid: Grid,
    instances: Vec<PreparedInstance>,
    libraries: Libraries,
    bound: BoundKind,
}

/// One combination of a variant's swept values, and the settings that it gives.
struct Point {
    sweep: BTreeMap<String, Value>,
    settings: Settings,
}

impl Experiment {
    /// Checks the whole config. Nothing is written, but for the builds of plugins.
    pub fn new(file: &ConfigFile, notify: Notify<'_>) -> Result<Self, LabError> {
        let libraries = Libraries::prepare(file)?;
        let variants = variants::resolve(file, &libraries.registry)?;
        let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
        let baseline = file.config.baseline.as_ref().or(names.first()).cloned().unwrap_or_default();
        if !names.contains(&baseline) {
            let hint = suggestion(&baseline, names.iter().map(String::as_str));
            let message =
                format!("the baseline `{}` is not among the variants; {hint}", printable(&baseline));
            return Err(file.error(&Place::top("baseline"), message));
        }
        let is_parent = |name| file.config.variant.values().any(|table| table.from.as_ref() == Some(name));
        for name in file.config.variant.keys().filter(|&name| !names.contains(name) && !is_parent(name)) {
            notify(&format!(
                "note: variant {name} is defined, but `variants` does not list it, so it does not run"
            ));
        }
        let instances = instances::prepare(file, notify)?;
        let grid = Grid {
            title: file.config.title.clone().unwrap_or_else(|| file.name()),
            config: file.text.clone(),
            baseline,
            variants: names,
            options: file.config.report,
            instances: instances.iter().map(|instance| instance.entry.clone()).collect(),
            cells: cells(file, &instances, &variants, &libraries)?,
        };
        Ok(Self { grid, instances, libraries, bound: file.config.lower_bound })
    }

    /// Puts the instances, their bounds, the libraries and the grid into the store. Runs then need nothing else.
    pub(in crate::lab) fn install(&mut self, store: &Store, notify: Notify<'_>) -> Result<(), LabError> {
        for (instance, entry) in self.instances.iter().zip(&mut self.grid.instances) {
            entry.facts.lower_bound = instance.install(store, self.bound, notify)?;
        }
        self.libraries.install(store)?;
        store.write_grid(&self.grid)
    }
}

fn cells(
    file: &ConfigFile,
    instances: &[PreparedInstance],
    variants: &[Variant],
    libraries: &Libraries,
) -> Result<Vec<Cell>, LabError> {
    let size = |variant: &Variant| {
        let axes = variant.sweep.values().map(|(values, _)| values.len());
        axes.chain([variant.threads.len(), variant.seeds.len(), instances.len()])
            .fold(1, usize::saturating_mul)
    };
    if variants.iter().map(size).fold(0, usize::saturating_add) > MOST_RUNS {
        let message =
            format!("the grid has more than {MOST_RUNS} runs; sweep fewer values, or split the config");
        return Err(file.error(&Place::top("sweep"), message));
    }
    let mut cells = Vec::new();
    for variant in variants {
        let chosen = chosen_instances(file, variant, instances)?;
        for point in points(file, variant, &libraries.registry)? {
            let used = libraries.used_by(&point.settings);
            for (index, instance) in instances.iter().enumerate() {
                cells.extend(repeats(variant, &point).map(|settings| Cell {
                    instance: index,
                    variant: variant.name.clone(),
                    sweep: point.sweep.clone(),
                    skipped: !chosen[index],
                    job: Job {
                        key: key(&instance.entry.hash, &settings, &used),
                        label: label(&instance.entry.facts.name, variant, &point, &settings),
                        network: instance.entry.facts.network.clone(),
                        instance: instance.entry.hash.clone(),
                        settings,
                        libraries: used.clone(),
                        limits: variant.limits,
                        keep_plan: file.config.keep_plans,
                    },
                }));
            }
        }
    }
    let is_idle = |key: &String| !cells.iter().any(|cell| cell.sweep.contains_key(key));
    if let Some((key, (_, place))) =
        variants.iter().flat_map(|variant| &variant.sweep).find(|(key, _)| is_idle(key))
    {
        return Err(
            file.error(place, format!("sweeping `{key}` changes nothing: no variant chooses its strategy"))
        );
    }
    cells.sort_by_key(|cell| cell.instance);
    Ok(cells)
}

/// Every combination of the swept values. A parameter of a strategy that is not chosen makes no new combination.
fn points(file: &ConfigFile, variant: &Variant, registry: &Registry) -> Result<Vec<Point>, LabError> {
    let mut combinations = vec![variant.settings.clone()];
    for (key, (values, _)) in &variant.sweep {
        let extend =
            |settings: &Settings| values.iter().map(|value| with(settings, key, value)).collect::<Vec<_>>();
        combinations = combinations.iter().flat_map(extend).collect();
    }
    let place = Place::top("variant").then(&variant.name);
    let mut seen = HashSet::new();
    let mut points = Vec::new();
    for settings in combinations {
        let settings = registry.resolve(&settings).map_err(|error| file.error(&place, error))?;
        let (budget, limit) = (settings.real("improve_seconds"), variant.limits.seconds);
        if budget >= limit && settings.integer("improve_moves") == 0 {
            let name = &variant.name;
            let message = format!(
                "{name} improves for {budget} s, so it cannot end within its time limit of {limit} s"
            );
            return Err(
                file.error(&place, format!("{message}; lower `set.improve_seconds` or raise the limit"))
            );
        }
        let in_effect = |key: &String| Some((key.clone(), settings.get(key)?.clone()));
        let sweep: BTreeMap<String, Value> = variant.sweep.keys().filter_map(in_effect).collect();
        if seen.insert(format!("{sweep:?}")) {
            points.push(Point { sweep, settings });
        }
    }
    Ok(points)
}

/// The point's settings for each thread count and seed.
fn repeats<'a>(variant: &'a Variant, point: &'a Point) -> impl Iterator<Item = Settings> + 'a {
    variant.threads.iter().flat_map(move |threads| {
        let settings = with(&point.settings, "threads", threads);
        variant.seeds.iter().map(move |seed| with(&settings, "seed", seed))
    })
}

fn with(settings: &Settings, key: &str, value: &Value) -> Settings {
    let mut settings = settings.clone();
    settings.insert(key, value.clone());
    settings
}

/// For each instance, whether the variant runs on it.
fn chosen_instances(
    file: &ConfigFile,
    variant: &Variant,
    instances: &[PreparedInstance],
) -> Result<Vec<bool>, LabError> {
    let Some(only) = &variant.only else { return Ok(vec![true; instances.len()]) };
    let mut chosen = vec![false; instances.len()];
    for (text, place) in only {
        let pattern = glob::Pattern::new(text).ok();
        let fits =
            |name: &String| name == text || pattern.as_ref().is_some_and(|pattern| pattern.matches(name));
        let facts = instances.iter().map(|instance| &instance.entry.facts);
        let hits: Vec<bool> = facts.clone().map(|facts| fits(&facts.name) || fits(&facts.network)).collect();
        if !hits.contains(&true) {
            let hint = suggestion(text, facts.map(|facts| facts.name.as_str()));
            return Err(file.error(place, format!("no instance is named `{}`; {hint}", printable(text))));
        }
        chosen.iter_mut().zip(hits).for_each(|(chosen, hit)| *chosen |= hit);
    }
    Ok(chosen)
}

/// The hash of all that decides a run's result. Names, paths and limits are not among it.
fn key(instance: &str, settings: &Settings, libraries: &[String]) -> String {
    let mut text =
        format!("build {}\ninstance {instance}\nlibraries {}\n", provenance::BUILD, libraries.join(" "));
    text.extend(settings.iter().map(|(key, value)| format!("{key}={value}\n")));
    hash(text.as_bytes())
}

fn label(instance: &str, variant: &Variant, point: &Point, settings: &Settings) -> String {
    let mut label = format!("{} {}", printable(instance), variant.name);
    label.extend(point.sweep.iter().map(|(key, value)| format!(" {key}={value}")));
    for (key, values) in [("threads", &variant.threads), ("seed", &variant.seeds)] {
        if values.len() > 1 {
            label += &format!(" {key}={}", settings.integer(key));
        }
    }
    label
}
