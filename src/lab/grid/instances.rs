//! A config's instances: read or generated, named, and set to each reach and condition.

use std::collections::HashSet;
use std::path::PathBuf;

use super::prepared::{Origin, PreparedInstance, layout};
use super::variations::{self, Variation};
use super::{GridInstance, hash, sampling};
use crate::benchmark::{self, BenchmarkError};
use crate::lab::config::{ConfigFile, InstanceTable, Place, Shuffle};
use crate::lab::error::check_interrupt;
use crate::lab::{InstanceFacts, LabError, Notify, Sampling};
use crate::network::Metres;
use crate::network::generate::{Conditions, Recipe};
use crate::text::{listed, printable};

/// Instances stay in memory until they take this much.
const KEPT_BYTES: usize = 32 << 20;
pub(super) const MOST_GENERATED: u32 = 10_000;

struct Collector<'a> {
    file: &'a ConfigFile,
    notify: Notify<'a>,
    names: HashSet<String>,
    display_names: HashSet<String>,
    /// The shapes of the generated networks that the config gives neither a name nor a family.
    shapes: Vec<Recipe>,
    prepared: Vec<PreparedInstance>,
    /// The size of their stored forms.
    bytes: usize,
}

/// A network that a table asks for.
struct Wanted {
    origin: Origin,
    /// Its family and name, where they do not depend on what its file says.
    family: Option<String>,
    /// What its name has beyond its table's, where that gives several. `None` for its own name.
    suffix: Option<String>,
}

/// All instances in the config's order: the benchmark's, the list `instances`, then the `[[instance]]` tables.
/// A `sample` of networks raises the counts of the generated ones.
pub(super) fn prepare(
    file: &ConfigFile,
    sample: Option<Sampling>,
    notify: Notify<'_>,
) -> Result<Vec<PreparedInstance>, LabError> {
    let mut collector = Collector::new(file, notify);
    collector.add_benchmark()?;
    for (index, path) in file.config.instances.iter().enumerate() {
        let table = InstanceTable { path: Some(path.clone()), ..InstanceTable::default() };
        collector.add_table(&table, None, &Place::top("instances").then(index))?;
    }
    file.config
        .instance
        .iter()
        .enumerate()
        .try_for_each(|(index, table)| check_count(file, table, &Place::top("instance").then(index)))?;
    let mut grown = sample
        .map_or(Vec::new(), |sample| sampling::shares(&sampling::written_counts(file), sample.size))
        .into_iter();
    for (index, table) in file.config.instance.iter().enumerate() {
        let count = table.generate.as_ref().and_then(|_| grown.next()).or(table.count.map(u32::from));
        collector.add_table(table, count, &Place::top("instance").then(index))?;
    }
    if collector.prepared.is_empty() {
        let message =
            "the config has no instances; add `instances = [\"network.json\"]` or an [[instance]] table";
        return Err(file.error(&Place::top("instances"), message));
    }
    Ok(collector.prepared)
}

/// The instances of `tables`, which are the list at `place`.
pub(super) fn prepare_tables(
    file: &ConfigFile,
    tables: &[InstanceTable],
    place: &Place,
    notify: Notify<'_>,
) -> Result<Vec<PreparedInstance>, LabError> {
    let mut collector = Collector::new(file, notify);
    for (index, table) in tables.iter().enumerate() {
        check_count(file, table, &place.then(index))?;
        collector.add_table(table, table.count.map(u32::from), &place.then(index))?;
    }
    Ok(collector.prepared)
}

fn check_count(file: &ConfigFile, table: &InstanceTable, place: &Place) -> Result<(), LabError> {
    match table.count.map(u32::from) > Some(MOST_GENERATED) {
        true => Err(file.error(&place.then("count"), format!("`count` may be at most {MOST_GENERATED}"))),
        false => Ok(()),
    }
}

impl<'a> Collector<'a> {
    fn new(file: &'a ConfigFile, notify: Notify<'a>) -> Self {
        let (names, display_names) = Default::default();
        Self { file, notify, names, display_names, shapes: Vec::new(), prepared: Vec::new(), bytes: 0 }
    }

    /// Real topologies that have not been fetched are left out with a warning, unless a part holds nothing else.
    fn add_benchmark(&mut self) -> Result<(), LabError> {
        let (file, place, table) = (self.file, Place::top("benchmark"), InstanceTable::default());
        for (index, part) in file.config.benchmark.iter().enumerate() {
            let refuse = |error| file.error(&place.then(index), error);
            let chosen = benchmark::select(std::slice::from_ref(part)).map_err(refuse)?;
            if !chosen.iter().any(|definition| definition.is_at_hand()) {
                return Err(refuse(BenchmarkError::NotFetched(chosen[0].name.clone())));
            }
        }
        let chosen = benchmark::select(&file.config.benchmark).map_err(|error| file.error(&place, error))?;
        let (at_hand, missing): (Vec<_>, Vec<_>) = chosen.into_iter().partition(|it| it.is_at_hand());
        if !missing.is_empty() {
            let names = listed(&Vec::from_iter(missing.iter().map(|it| it.name.clone())), 3);
            (self.notify)(&format!("warning: left out until you run `stg2-lab benchmark fetch`: {names}"));
        }
        for definition in at_hand {
            let (origin, family) = (Origin::Benchmark(definition), definition.tags.first().cloned());
            let variations = variations::of(file, &table, &place)?;
            self.add_network(Wanted { origin, family, suffix: None }, &table, &variations, &place)?;
        }
        if self.prepared.iter().any(|instance| instance.entry.facts.best_known.is_none()) {
            (self.notify)(
                "note: with another reach or other conditions, an instance of the benchmark has no best known plan",
            );
        }
        Ok(())
    }

    fn add_table(
        &mut self,
        table: &InstanceTable,
        count: Option<u32>,
        place: &Place,
    ) -> Result<(), LabError> {
        let variations = variations::of(self.file, table, place)?;
        let reach = variations.iter().filter_map(|variation| variation.reach).min();
        let refuse = |key, message| Err(self.file.error(&place.then(key), message));
        for (key, text) in [("display_name", &table.display_name), ("family", &table.family)] {
            if text.as_ref().is_some_and(|text| text.trim().is_empty()) {
                return refuse(key, "this name cannot be empty");
            }
        }
        let networks = match (&table.path, &table.generate) {
            (Some(_), None) if table.count.is_some() => {
                return refuse("count", "`count` goes with `generate`");
            }
            (None, Some(_)) if table.import.is_some() => {
                return refuse("import", "`import` goes with `path`");
            }
            (Some(pattern), None) => self.read(pattern, table, reach, &place.then("path"))?,
            (None, Some(recipe)) => self.generate(recipe, table, count, reach),
            _ => return refuse("generate", "an [[instance]] needs either `path` or `generate`"),
        };
        networks.into_iter().try_for_each(|network| self.add_network(network, table, &variations, place))
    }

    fn read(
        &self,
        pattern: &str,
        table: &InstanceTable,
        reach: Option<Metres>,
        place: &Place,
    ) -> Result<Vec<Wanted>, LabError> {
        let mut options = table.import.clone().unwrap_or_default();
        options.relative_to(self.file.folder());
        options.reach = reach.map(Metres::km).or(options.reach);
        // Each variation brings its own, since shortest paths depend on the reach.
        (options.fail_sites, options.max_stretch) = (None, None);
        let paths = self.matching_files(pattern, place)?;
        let suffix = (paths.len() == 1).then(String::new);
        let wanted = |path| Wanted {
            origin: Origin::File(path, options.clone().into()),
            family: None,
            suffix: suffix.clone(),
        };
        Ok(paths.into_iter().map(wanted).collect())
    }

    fn matching_files(&self, pattern: &str, place: &Place) -> Result<Vec<PathBuf>, LabError> {
        let folder = self.file.folder();
        let literal = folder.join(pattern);
        if literal.exists() {
            return Ok(vec![literal]);
        }
        let escaped = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(&escaped.to_string_lossy(), options);
        let matches =
            matches.map_err(|error| self.file.error(place, format!("not a valid pattern: {}", error.msg)))?;
        let mut paths =
            matches.collect::<Result<Vec<_>, _>>().map_err(|error| self.file.error(place, error))?;
        paths.retain(|path| path.is_file());
        paths.sort_by(|one, other| alphanumeric_sort::compare_path(one, other));
        if paths.is_empty() {
            let message = format!("no file matches {}; paths are relative to the config", literal.display());
            return Err(self.file.error(place, message));
        }
        Ok(paths)
    }

    /// A network is made once for all its variations, with no link longer than their shortest `reach`.
    fn generate(
        &mut self,
        recipe: &Recipe,
        table: &InstanceTable,
        count: Option<u32>,
        reach: Option<Metres>,
    ) -> Vec<Wanted> {
        let reach = reach.map_or(recipe.reach, Metres::km);
        let name = table.name.clone().unwrap_or_else(|| recipe.instance_name());
        let mut family = InstanceFacts::family_of(&name).to_owned();
        if table.name.is_none() && recipe.name.is_none() && table.family.is_none() {
            family.extend(self.earlier_shapes(recipe).map(|earlier| format!(" #{}", earlier + 1)));
        }
        let make = |offset: u32| {
            let seed = recipe.seed.wrapping_add(offset.into());
            let suffix = count.map_or(String::new(), |_| format!("-{seed}"));
            let recipe = Recipe { seed, reach, name: Some(format!("{name}{suffix}")), ..recipe.clone() };
            Wanted {
                origin: Origin::Generated(recipe.under(Conditions::default()).into()),
                family: Some(family.clone()),
                suffix: Some(suffix),
            }
        };
        (0..count.unwrap_or(1)).map(make).collect()
    }

    /// How many other shapes came before this one under the same default name, if any. Recipes have one shape, and so
    /// are one family, where they differ only in size and seed.
    fn earlier_shapes(&mut self, recipe: &Recipe) -> Option<usize> {
        let links = recipe.links.map(|links| (5.0 * links as f64 / recipe.nodes as f64).round() as usize);
        let shape = Recipe { nodes: 0, links, demands: None, side: None, seed: 0, ..recipe.clone() };
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape.clone());
        }
        let namesakes = self.shapes.iter().filter(|other| other.family == shape.family);
        Some(namesakes.take_while(|other| **other != shape).count()).filter(|&earlier| earlier > 0)
    }

    fn add_network(
        &mut self,
        Wanted { origin, family, suffix }: Wanted,
        table: &InstanceTable,
        variations: &[Variation],
        place: &Place,
    ) -> Result<(), LabError> {
        check_interrupt()?;
        let key = if table.path.is_some() { "path" } else { "generate" };
        let (network, notes) = origin.make().map_err(|cause| self.file.error(&place.then(key), cause))?;
        if let Origin::File(path, _) = &origin {
            notes.iter().for_each(|note| (self.notify)(&format!("note: {}: {note}", path.display())));
        }
        let suffix = suffix.unwrap_or_else(|| format!("-{}", network.name));
        let wanted = &table.name.as_ref().map_or(network.name.clone(), |name| format!("{name}{suffix}"));
        let family =
            family.unwrap_or_else(|| InstanceFacts::family_of(table.name.as_ref().unwrap_or(wanted)).into());
        if network.demands.is_empty() {
            let remedy = "use an [[instance]] with `import.demands = \"FILE\"` or `import.generate_demands`";
            return Err(self.file.error(place, format!("{} has no demands; {remedy}", printable(wanted))));
        }
        let names_at = |name: &str| {
            Vec::from_iter(variations.iter().map(|variation| format!("{name}{}", variation.suffix)))
        };
        let is_free = |name: &String| {
            !self.names.contains(name) && !names_at(name).iter().any(|name| self.names.contains(name))
        };
        let numbered = (2_u32..).map(|number| format!("{wanted}-{number}"));
        let name = [wanted.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        if name != *wanted {
            let clash = format!("two instances are named `{}`", printable(wanted));
            if table.name.is_some() {
                return Err(self.file.error(&place.then("name"), clash));
            }
            (self.notify)(&format!("note: {clash}, so the later one is `{}`", printable(&name)));
        }
        self.names.extend(names_at(&name).into_iter().chain([name.clone()]));
        for (variation, full_name) in variations.iter().zip(names_at(&name)) {
            let refuse =
                |cause| self.file.error(&place.then(key), format!("{}: {cause}", printable(&full_name)));
            let json = origin.stored_form(&network, variation).map_err(refuse)?;
            self.bytes += json.len();
            let display_name =
                table.display_name.as_ref().map(|name| format!("{name}{suffix}{}", variation.display_suffix));
            let shown = display_name.as_ref().unwrap_or(&full_name);
            if !self.display_names.insert(shown.clone()) {
                let message = format!("two instances would be shown as `{}`", printable(shown));
                return Err(self.file.error(&place.then("display_name"), message));
            }
            let facts = InstanceFacts {
                name: full_name,
                display_name,
                family: table.family.clone().unwrap_or_else(|| family.clone()),
                is_generated: table.generate.is_some(),
                layout: Some(layout(&network)),
                network: name.clone(),
                nodes: network.nodes.len(),
                links: network.links.len(),
                demands: network.demands.len(),
                wavelengths: network.wavelengths,
                reach_km: variation.reach.unwrap_or(network.reach).km(),
                conditions: variation.swept.clone(),
                lower_bound: 0,
                best_known: origin.best_known(&network, &json),
            };
            self.prepared.push(PreparedInstance {
                entry: GridInstance { facts, hash: hash(&json) },
                shuffle: table.shuffle.or(self.file.config.shuffle).map_or("none", Shuffle::setting),
                origin: origin.clone(),
                variation: variation.clone(),
                kept: (self.bytes <= KEPT_BYTES).then_some(json),
            });
        }
        Ok(())
    }
}
