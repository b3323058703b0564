//! The runs that price the plugin boundary.
//!
//! A control is the baseline's run with a variant's plugins loaded in [`Role::Control`]: they are called as ever, but
//! the answers are the baseline's. What it takes beyond the baseline's time is the price of being a plugin.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::expand::key;
use super::libraries::Libraries;
use super::sampling::LEAST_SAMPLE;
use super::{Cell, Grid, Job};
use crate::lab::mismatch;
use crate::plugin::Role;
use crate::settings::{Settings, Value};
use crate::strategy::{Family, Strategy};

/// A control for each run with a plugin, on so many instances and seeds as a price needs.
pub(super) fn of(grid: &Grid, libraries: &Libraries) -> Vec<Cell> {
    let mut runs = Vec::new();
    for cells in grid.cells.chunk_by(|one, other| one.instance == other.instance) {
        let mut bases: HashMap<usize, Vec<&Cell>> = HashMap::new();
        for base in cells.iter().filter(|cell| cell.variant == grid.baseline && !cell.skipped) {
            bases.entry(base.job.seed_position).or_default().push(base);
        }
        for cell in cells.iter().filter(|cell| !cell.skipped && !cell.job.libraries.is_empty()) {
            let fit =
                |base: &&Cell| mismatch((&cell.sweep, cell.job.threads()), (&base.sweep, base.job.threads()));
            let base =
                bases.get(&cell.job.seed_position).and_then(|bases| bases.iter().copied().min_by_key(fit));
            runs.extend(base.map(|base| (cell, base)));
        }
    }
    let control = |(cell, base): (&Cell, &Cell)| {
        Some(Cell { job: control(&cell.job, &base.job, libraries)?, ..cell.clone() })
    };
    keep_first(grid, runs).into_iter().filter_map(control).collect()
}

/// `None` where no control could make the baseline's plan, or where a budget sets the time.
fn control(own: &Job, base: &Job, libraries: &Libraries) -> Option<Job> {
    if base.has_time_budget() || !base.libraries.is_empty() || base.solver.is_some() {
        return None;
    }
    // A move that proposes nothing would still take its share of the draws.
    let is_own_move =
        |strategy: &Strategy| strategy.library_hash.is_some() && strategy.family() == Family::Improvement;
    if libraries.registry.chosen(&own.shared).any(is_own_move) {
        return None;
    }
    let settings = with_plugins(&base.shared, &own.shared, libraries);
    Some(Job {
        key: key(&own.instance, &settings, base.seed(), &own.libraries, Role::Control),
        label: format!("control of {}", own.label),
        role: Role::Control,
        shared: settings.into(),
        own_seed: base.own_seed,
        limits: base.limits,
        keep_plan: false,
        ..own.clone()
    })
}

/// `base`, with the plugins' strategies that `own` chooses and their parameters.
fn with_plugins(base: &Settings, own: &Settings, libraries: &Libraries) -> Settings {
    let mut settings = base.clone();
    for strategy in libraries.registry.chosen(own).filter(|strategy| strategy.library_hash.is_some()) {
        let (family, name) = (strategy.family(), strategy.name.clone());
        let choice = match family {
            Family::Dominance => Value::Names([settings.names(family.key()), &[name]].concat()),
            _ => Value::Text(name),
        };
        settings.insert(family.key(), choice);
        for parameter in &strategy.parameters {
            settings.insert(&parameter.key, own.get(&parameter.key).unwrap_or(&parameter.default).clone());
        }
    }
    settings
}

/// Keeps a least sample: the first instances or seeds of each family, in the grid's proportions. They stay the first
/// as the grid grows.
fn keep_first<'a>(grid: &Grid, mut runs: Vec<(&'a Cell, &'a Cell)>) -> Vec<(&'a Cell, &'a Cell)> {
    let family = |cell: &Cell| &grid.instances[cell.instance].facts.family;
    let block = |cell: &Cell| (cell.job.seed_position, cell.instance);
    let mut blocks: HashMap<&String, BTreeSet<(usize, usize)>> = HashMap::new();
    for (cell, _) in &runs {
        blocks.entry(family(cell)).or_default().insert(block(cell));
    }
    let all: usize = blocks.values().map(BTreeSet::len).sum();
    let share = |own: usize| ((LEAST_SAMPLE * own + all / 2) / all).max(1);
    let kept: HashSet<_> = blocks.values().flat_map(|own| own.iter().take(share(own.len()))).collect();
    runs.retain(|(cell, _)| kept.contains(&block(cell)));
    runs
}
