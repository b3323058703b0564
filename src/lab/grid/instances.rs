//! A config's instances: read or generated, named, and set to each reach.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{GridInstance, hash};
use crate::bounds;
use crate::formats::{self, instance_json};
use crate::lab::config::{BoundKind, ConfigFile, InstanceTable, Place};
use crate::lab::process::signals;
use crate::lab::store::{Shelf, Store, sealed};
use crate::lab::{InstanceFacts, LabError, Notify, provenance};
use crate::network::generate::{Recipe, generate};
use crate::network::{Instance, Metres};
use crate::text::printable;

/// The name in every stored instance. The real one is in the grid, so that renaming an instance reruns nothing.
const STORED_NAME: &str = "instance";
const MOST_GENERATED: u32 = 10_000;

/// A network at one reach.
pub(super) struct PreparedInstance {
    pub entry: GridInstance,
    instance: Instance,
    json: Vec<u8>,
}

struct Collector<'a> {
    file: &'a ConfigFile,
    notify: Notify<'a>,
    names: HashSet<String>,
    prepared: Vec<PreparedInstance>,
}

/// All instances in the config's order: the list `instances`, then the `[[instance]]` tables.
pub(super) fn prepare(file: &ConfigFile, notify: Notify<'_>) -> Result<Vec<PreparedInstance>, LabError> {
    let mut collector = Collector { file, notify, names: HashSet::new(), prepared: Vec::new() };
    for (index, path) in file.config.instances.iter().enumerate() {
        let table = InstanceTable { path: Some(path.clone()), ..InstanceTable::default() };
        collector.add_table(&table, &Place::top("instances").then(index))?;
    }
    for (index, table) in file.config.instance.iter().enumerate() {
        collector.add_table(table, &Place::top("instance").then(index))?;
    }
    if collector.prepared.is_empty() {
        let message =
            "the config has no instances; add `instances = [\"network.json\"]` or an [[instance]] table";
        return Err(file.error(&Place::top("instances"), message));
    }
    Ok(collector.prepared)
}

impl Collector<'_> {
    fn add_table(&mut self, table: &InstanceTable, place: &Place) -> Result<(), LabError> {
        let reaches = self.reaches(table, place)?;
        let refuse = |key, message| Err(self.file.error(&place.then(key), message));
        let networks = match (&table.path, &table.generate) {
            (Some(_), None) if table.count.is_some() => {
                return refuse("count", "`count` goes with `generate`");
            }
            (None, Some(_)) if table.import.is_some() => {
                return refuse("import", "`import` goes with `path`");
            }
            (Some(pattern), None) => self.read(pattern, table, &reaches, &place.then("path"))?,
            (None, Some(recipe)) => self.generate(recipe, table, &reaches, place)?,
            _ => return refuse("generate", "an [[instance]] needs either `path` or `generate`"),
        };
        for network in networks {
            if network.demands.is_empty() {
                let name = printable(&network.name);
                let remedy =
                    "use an [[instance]] with `import.demands = \"FILE\"` or `import.generate_demands`";
                return Err(self.file.error(place, format!("{name} has no demands; {remedy}")));
            }
            self.add_network(network, &reaches, table.name.is_some(), place)?;
        }
        Ok(())
    }

    /// Empty where each instance keeps its own reach.
    fn reaches(&self, table: &InstanceTable, place: &Place) -> Result<Vec<Metres>, LabError> {
        let (list, place) = match (&table.reach_km, &self.file.config.reach_km) {
            (Some(own), _) => (own, place.then("reach_km")),
            (None, Some(shared)) => (shared, Place::top("reach_km")),
            (None, None) => return Ok(Vec::new()),
        };
        let mut reaches = Vec::new();
        for (index, &km) in list.iter().enumerate() {
            let reach = Metres::from_km(km).filter(|reach| reach.0 > 0 && !reaches.contains(reach));
            let message = format!("a reach must be from 0.001 to {}, and in the list once", Metres::MAX);
            reaches.push(reach.ok_or_else(|| self.file.error(&place.then(index), message))?);
        }
        Ok(reaches)
    }

    fn read(
        &self,
        pattern: &str,
        table: &InstanceTable,
        reaches: &[Metres],
        place: &Place,
    ) -> Result<Vec<Instance>, LabError> {
        let mut options = table.import.clone().unwrap_or_default();
        options.relative_to(self.file.folder());
        options.reach = reaches.iter().min().map(|reach| reach.km()).or(options.reach);
        let paths = self.matching_files(pattern, place)?;
        let read = |path: &PathBuf| {
            let mut loaded = formats::load(path, &options).map_err(|error| self.file.error(place, error))?;
            for note in &loaded.notes {
                (self.notify)(&format!("note: {}: {note}", path.display()));
            }
            let own_name = &loaded.instance.name;
            match &table.name {
                Some(name) if paths.len() > 1 => loaded.instance.name = format!("{name}-{own_name}"),
                Some(name) => loaded.instance.name = name.clone(),
                None => {}
            }
            Ok(loaded.instance)
        };
        paths.iter().map(read).collect()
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
        if paths.is_empty() {
            let message = format!("no file matches {}; paths are relative to the config", literal.display());
            return Err(self.file.error(place, message));
        }
        Ok(paths)
    }

    /// A network is made once for all its reaches, with no link longer than the shortest.
    fn generate(
        &self,
        recipe: &Recipe,
        table: &InstanceTable,
        reaches: &[Metres],
        place: &Place,
    ) -> Result<Vec<Instance>, LabError> {
        let count = table.count.map_or(1, u32::from);
        if count > MOST_GENERATED {
            return Err(self
                .file
                .error(&place.then("count"), format!("`count` may be at most {MOST_GENERATED}")));
        }
        let reach = reaches.iter().min().map_or(recipe.reach, |reach| reach.km());
        let name = table.name.clone().unwrap_or_else(|| recipe.instance_name());
        let make = |offset: u32| {
            let seed = recipe.seed.wrapping_add(offset.into());
            let name = Some(if table.count.is_some() { format!("{name}-{seed}") } else { name.clone() });
            generate(&Recipe { seed, reach, name, ..recipe.clone() })
                .map_err(|error| self.file.error(&place.then("generate"), error))
        };
        (0..count).map(make).collect()
    }

    fn add_network(
        &mut self,
        network: Instance,
        reaches: &[Metres],
        is_named: bool,
        place: &Place,
    ) -> Result<(), LabError> {
        let names_at = |name: &str| match reaches {
            [_, _, ..] => reaches.iter().map(|reach| format!("{name}@{}km", reach.km())).collect(),
            _ => vec![name.to_owned()],
        };
        let is_free = |name: &String| {
            !self.names.contains(name) && !names_at(name).iter().any(|name| self.names.contains(name))
        };
        let wanted = &network.name;
        let numbered = (2_u32..).map(|number| format!("{wanted}-{number}"));
        let name = [wanted.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        if name != *wanted {
            let clash = format!("two instances are named `{}`", printable(wanted));
            if is_named {
                return Err(self.file.error(&place.then("name"), clash));
            }
            (self.notify)(&format!("note: {clash}, so the later one is `{}`", printable(&name)));
        }
        self.names.extend(names_at(&name).into_iter().chain([name.clone()]));
        for (index, name_at_reach) in names_at(&name).into_iter().enumerate() {
            let reach = reaches.get(index).copied().unwrap_or(network.reach);
            let instance = Instance { name: STORED_NAME.into(), reach, ..network.clone() };
            let mut json = Vec::new();
            instance_json::write(&instance, &mut json).map_err(|error| self.file.error(place, error))?;
            let facts = InstanceFacts {
                name: name_at_reach,
                network: name.clone(),
                nodes: instance.nodes.len(),
                links: instance.links.len(),
                demands: instance.demands.len(),
                wavelengths: instance.wavelengths,
                reach_km: reach.km(),
                lower_bound: 0,
            };
            self.prepared.push(PreparedInstance {
                entry: GridInstance { facts, hash: hash(&json) },
                instance,
                json,
            });
        }
        Ok(())
    }
}

impl PreparedInstance {
    /// Puts the instance into the store, and gives its lower bound, which is computed only if the store lacks it.
    pub fn install(&self, store: &Store, kind: BoundKind, notify: Notify<'_>) -> Result<u64, LabError> {
        signals::check()?;
        sealed::write_if_changed(&store.path(Shelf::Instances, &self.entry.hash), &self.json)?;
        let key = hash(format!("{kind:?} {} {}", provenance::BUILD, self.entry.hash).as_bytes());
        let path = store.path(Shelf::Bounds, &key);
        if let Some(bound) = sealed::read(&path)?.whole() {
            return Ok(bound);
        }
        let bound = match kind {
            BoundKind::Node => bounds::node_bound(&self.instance),
            BoundKind::Strong => {
                notify(&format!("computing the strong lower bound of {}", printable(&self.entry.facts.name)));
                bounds::strong_bound(&self.instance, 1).lower_bound
            }
        };
        sealed::write(&path, &bound)?;
        Ok(bound)
    }
}
