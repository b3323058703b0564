//! `tuned.toml`: the config that sets the winner against the baseline, on the instances that no race saw.

use std::fs;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::findings::{Tuning, Values};
use crate::atomic_file;
use crate::lab::config::{ConfigFile, Place};
use crate::lab::error::AtPath;
use crate::lab::grid::Grid;
use crate::lab::{LabError, Notify, Store, files};

const NAME: &str = "tuned.toml";
/// So many networks are generated for the verdict, unless the config names its own.
const UNSEEN: u64 = 30;

/// The user's config, as the start of the tuned one.
pub struct TunedConfig {
    table: Table,
    /// The `[[instance]]` tables of the verdict.
    pub unseen: Vec<Value>,
}

impl TunedConfig {
    pub fn new(file: &ConfigFile) -> Result<Self, LabError> {
        let mut table: Table = file.text.parse().map_err(|error| file.error(&Place::default(), error))?;
        let (tune, raced) = (table.remove("tune"), table.remove("instance"));
        let given =
            tune.as_ref().and_then(|tune| tune.get("unseen")?.as_array()).filter(|given| !given.is_empty());
        let unseen = given.cloned().map_or_else(|| generated_anew(file, raced), Ok)?;
        // The verdict's runs are made one at a time, so that their times compare.
        table.retain(|key, _| !matches!(key, "instances" | "benchmark" | "out" | "jobs"));
        let folder = Path::new(".").join(file.folder());
        let root = fs::canonicalize(&folder).cannot("find", &folder)?;
        table.insert("root".into(), root.to_string_lossy().as_ref().into());
        Ok(Self { table, unseen })
    }

    /// The text, with the winner as the variant `name`, after `variants`.
    pub fn text(&self, variants: &[String], baseline: &str, name: &str, changes: &Values) -> String {
        let mut table = self.table.clone();
        table.insert("variants".into(), [variants, &[name.to_owned()]].concat().into());
        table.insert("baseline".into(), baseline.into());
        table.insert("instance".into(), self.unseen.clone().into());
        let setting = |(key, value)| Some((String::clone(key), Value::try_from(value).ok()?));
        let set: Table = changes.iter().filter_map(setting).collect();
        let winner = Table::from_iter([("from".into(), baseline.into()), ("set".into(), set.into())]);
        // Variants may have been written as one inline table, which could not be added to. Written anew, they can.
        let last =
            Table::from_iter([("variant".into(), Table::from_iter([(name.into(), winner.into())]).into())]);
        table.retain(|key, value| key != "variant" || value.as_table().is_some_and(|own| !own.is_empty()));
        format!(
            "# Written by `stg2-lab tune`. The winner is the last variant, and no race saw these instances.\n\n{table}\n{last}"
        )
    }
}

/// The config's generated kinds of network in their proportions, with seeds that follow all of theirs.
fn generated_anew(file: &ConfigFile, raced: Option<Value>) -> Result<Vec<Value>, LabError> {
    let tables = &file.config.instance;
    let seeds_and_counts = tables.iter().map(|table| {
        Some((table.generate.as_ref()?.seed, table.count.map_or(1, |count| u64::from(count.get()))))
    });
    let Some(ranges) = seeds_and_counts
        .collect::<Option<Vec<_>>>()
        .filter(|_| file.config.instances.is_empty() && file.config.benchmark.is_empty())
    else {
        let message = "the verdict needs instances that no race sees, and neither files nor the benchmark can be generated anew; \
                       name some under [tune], as in `unseen = [{ path = \"held-back/*.json\" }]`";
        return Err(file.error(&Place::top("tune"), message));
    };
    let total: u64 = ranges.iter().map(|(_, count)| count).sum();
    let mut next_seed = ranges.iter().map(|&(seed, count)| seed.saturating_add(count)).max().unwrap_or(1);
    let mut unseen = raced.and_then(|raced| raced.as_array().cloned()).unwrap_or_default();
    for (table, (_, count)) in unseen.iter_mut().filter_map(Value::as_table_mut).zip(ranges) {
        let count = (UNSEEN * count).div_ceil(total);
        table.insert("count".into(), (count as i64).into());
        if let Some(recipe) = table.get_mut("generate").and_then(Value::as_table_mut) {
            recipe.insert("seed".into(), (next_seed as i64 & i64::MAX).into());
        }
        next_seed = next_seed.wrapping_add(count);
    }
    Ok(unseen)
}

/// Puts `text` into the results folder. A file there that is not the last one written is kept under another name.
pub fn write(store: &Store, text: &str, notify: Notify<'_>) -> Result<PathBuf, LabError> {
    let (path, copy) = (store.folder().join(NAME), store.own(NAME));
    let present = fs::read(&path).ok();
    if present.is_some_and(|present| present != text.as_bytes() && fs::read(&copy).ok() != Some(present)) {
        let kept = atomic_file::set_aside(&path).cannot("rename", &path)?;
        notify(&format!("note: {} had been changed; that copy is now {}", path.display(), kept.display()));
    }
    files::write_if_changed(&path, text.as_bytes())?;
    files::write_if_changed(&copy, text.as_bytes())?;
    Ok(path)
}

/// What tuning has found, if `grid` is its verdict run again in the same folder.
pub(in crate::lab) fn findings_for(grid: &Grid, store: &Store) -> Result<Option<Tuning>, LabError> {
    let is_verdict = fs::read_to_string(store.own(NAME)).is_ok_and(|text| text == grid.config);
    Ok(if is_verdict { store.find_grid()?.whole().and_then(|earlier| earlier.tuning) } else { None })
}
