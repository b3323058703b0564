//! Crosses a config's instances, variants, sweeps, thread counts and seeds into a grid.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Write;
use std::sync::Arc;

use super::libraries::Libraries;
use super::prepared::PreparedInstance;
use super::variants::{Variant, with};
use super::{Cell, GridInstance, Job, hash};
use crate::lab::config::{ConfigFile, Place};
use crate::lab::outside::{FileHashes, OutsideSolver};
use crate::lab::{LabError, provenance};
use crate::plugin::Role;
use crate::settings::{Settings, Value};
use crate::strategy::Registry;
use crate::text::{printable, suggestion};

/// More runs than this are taken for a slip in a sweep.
const MOST_RUNS: usize = 1_000_000;

/// One combination of a variant's swept values, and the settings that it gives.
struct Point {
    sweep: Arc<BTreeMap<String, Value>>,
    settings: Settings,
    solver: Option<Arc<OutsideSolver>>,
}

pub(super) fn cells(
    file: &ConfigFile,
    instances: &[PreparedInstance],
    variants: &[Variant],
    libraries: &Libraries,
    hashes: &mut FileHashes,
) -> Result<Vec<Cell>, LabError> {
    let size = |variant: &Variant| {
        let axes = variant.sweep.values().map(|(values, _)| values.len());
        axes.chain([variant.threads.len(), variant.seeds.len(), instances.len()])
            .fold(1, usize::saturating_mul)
    };
    let runs = variants.iter().map(size).fold(0, usize::saturating_add);
    if runs > MOST_RUNS {
        let message = format!(
            "the grid has {runs} runs, and the limit is {MOST_RUNS}; sweep fewer values, or split the config"
        );
        return Err(file.error(&Place::top("sweep"), message));
    }
    let mut cells = Vec::with_capacity(runs);
    for variant in variants {
        let chosen = chosen_instances(file, variant, instances)?;
        for point in points(file, variant, &libraries.registry, hashes)? {
            let used = if point.solver.is_some() { Vec::new() } else { libraries.used_by(&point.settings) };
            let code = point.solver.as_ref().map_or_else(|| used.clone(), |solver| vec![solver.hash()]);
            let mut by_shuffle = HashMap::new();
            for (index, instance) in instances.iter().enumerate() {
                let GridInstance { facts, hash } = &instance.entry;
                let by_threads = by_shuffle
                    .entry(instance.shuffle)
                    .or_insert_with(|| shared(variant, &point, instance.shuffle));
                for shared in &*by_threads {
                    cells.extend(variant.seeds.iter().enumerate().map(|(seed_position, &seed)| Cell {
                        instance: index,
                        variant: variant.name.clone(),
                        sweep: point.sweep.clone(),
                        skipped: !chosen[index],
                        job: Job {
                            key: key(hash, shared, seed as u64, &code, Role::Itself),
                            label: label(&facts.name, variant, &point, [shared.integer("threads"), seed]),
                            network: facts.network.clone(),
                            instance: hash.clone(),
                            shared: shared.clone(),
                            own_seed: Some(seed),
                            libraries: used.clone(),
                            limits: variant.limits,
                            keep_plan: file.config.keep_plans,
                            repeats: variant.repeats,
                            seed_position,
                            role: Role::Itself,
                            solver: point.solver.clone(),
                        },
                    }));
                }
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
fn points(
    file: &ConfigFile,
    variant: &Variant,
    registry: &Registry,
    hashes: &mut FileHashes,
) -> Result<Vec<Point>, LabError> {
    let mut seen = HashSet::new();
    let mut points = Vec::new();
    for settings in variant.combinations() {
        let (settings, solver) = match &variant.command {
            Some(command) => {
                let (settings, solver) = command.resolve(file, variant, settings, hashes)?;
                (settings, Some(solver))
            }
            None => (resolved(file, variant, &settings, registry)?, None),
        };
        let in_effect = |key: &String| Some((key.clone(), settings.get(key)?.clone()));
        let sweep: BTreeMap<String, Value> = variant.sweep.keys().filter_map(in_effect).collect();
        if seen.insert(format!("{sweep:?}")) {
            points.push(Point { sweep: sweep.into(), settings, solver });
        }
    }
    Ok(points)
}

/// `settings` with all defaults, for a variant that stg2-lab solves itself.
fn resolved(
    file: &ConfigFile,
    variant: &Variant,
    settings: &Settings,
    registry: &Registry,
) -> Result<Settings, LabError> {
    let place = Place::top("variant").then(&variant.name);
    let settings = registry.resolve(settings).map_err(|error| file.error(&place, error))?;
    let (budget, limit) = (settings.real("improve_seconds"), variant.limits.seconds);
    if budget >= limit && settings.integer("improve_moves") == 0 {
        let name = &variant.name;
        let message =
            format!("{name} improves for {budget} s, so it cannot end within its time limit of {limit} s");
        return Err(file.error(&place, format!("{message}; lower `set.improve_seconds` or raise the limit")));
    }
    Ok(settings)
}

/// The point's settings for each thread count.
fn shared(variant: &Variant, point: &Point, shuffle: &str) -> Vec<Arc<Settings>> {
    let settings = with(&point.settings, "shuffle", &shuffle.into());
    variant.threads.iter().map(|&threads| with(&settings, "threads", &threads.into()).into()).collect()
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
        let facts = instances.iter().map(|instance| &instance.entry.facts);
        let hits: Vec<bool> = facts.clone().map(|facts| facts.answers_to(text)).collect();
        if !hits.contains(&true) {
            let hint = suggestion(text, facts.map(|facts| facts.name.as_str()));
            return Err(file.error(place, format!("no instance is named `{}`; {hint}", printable(text))));
        }
        chosen.iter_mut().zip(hits).for_each(|(chosen, hit)| *chosen |= hit);
    }
    Ok(chosen)
}

/// The hash of all that decides a run's result. Names, paths and limits are not among it. An outside solver's hash takes
/// the place of the `libraries`.
pub(super) fn key(instance: &str, shared: &Settings, seed: u64, libraries: &[String], role: Role) -> String {
    let (build, libraries) = (provenance::BUILD, libraries.join(" "));
    let mut text =
        format!("build {build}\ninstance {instance}\nseed {seed}\nlibraries {libraries} as {role:?}\n");
    for (key, value) in shared.iter() {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{key}={value}");
    }
    hash(text.as_bytes())
}

fn label(instance: &str, variant: &Variant, point: &Point, [threads, seed]: [i64; 2]) -> String {
    let mut label = format!("{} {}", printable(instance), variant.name);
    label.extend(point.sweep.iter().map(|(key, value)| format!(" {key}={value}")));
    for (key, value, values) in [("threads", threads, &variant.threads), ("seed", seed, &variant.seeds)] {
        if values.len() > 1 {
            label += &format!(" {key}={value}");
        }
    }
    label
}
