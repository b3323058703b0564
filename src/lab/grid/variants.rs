//! A config's variants, with all that each inherits worked out.

use std::collections::BTreeMap;

use super::commands::{self, Command};
use crate::lab::LabError;
use crate::lab::config::{ConfigFile, OWN_KEYS, OneOrMany, Place, VariantTable};
use crate::lab::grid::Limits;
use crate::settings::{Settings, VARIANTS, Value};
use crate::strategy::Registry;
use crate::text::{printable, suggestion};

const DEFAULT_VARIANT: &str = "ch";
const DEFAULT_SECONDS: f64 = 3600.0;
/// Three years: beyond any study, and within what clocks and schedulers take.
const MOST_SECONDS: f64 = 1e8;
const MOST_REPEATS: u32 = 1000;

/// A variant, ready to be crossed with the instances.
#[derive(Clone)]
pub(super) struct Variant {
    pub name: String,
    pub settings: Settings,
    /// Those of the built-in variant that it starts from.
    pub built_in: Settings,
    /// The swept keys, each with its values and where it was written.
    pub sweep: BTreeMap<String, (Vec<Value>, Place)>,
    pub threads: Vec<i64>,
    pub seeds: Vec<i64>,
    pub repeats: Option<u32>,
    pub limits: Limits,
    /// The patterns of the instances to run on, each with where it was written.
    pub only: Option<Vec<(String, Place)>>,
    /// Present for an outside solver.
    pub command: Option<Command>,
}

impl Variant {
    /// Its settings under every combination of the swept values.
    pub fn combinations(&self) -> Vec<Settings> {
        self.sweep.iter().fold(vec![self.settings.clone()], |earlier, (key, (values, _))| {
            earlier
                .iter()
                .flat_map(|settings| values.iter().map(|value| with(settings, key, value)))
                .collect()
        })
    }
}

/// `settings`, but with this `value` for `key`.
pub(super) fn with(settings: &Settings, key: &str, value: &Value) -> Settings {
    let mut settings = settings.clone();
    settings.insert(key, value.clone());
    settings
}

struct Resolver<'a> {
    file: &'a ConfigFile,
    registry: &'a Registry,
}

/// The variants to run, in the order of the tables. Those that are defined but not run are checked too.
pub(super) fn resolve(file: &ConfigFile, registry: &Registry) -> Result<Vec<Variant>, LabError> {
    let resolver = Resolver { file, registry };
    let table_place = |name: &str| Place::top("variant").then(name);
    let mut defined: Vec<&str> = file.config.variant.keys().map(String::as_str).collect();
    defined.sort_by_cached_key(|name| file.span(&table_place(name)).map(|span| span.start));
    for name in &defined {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c)) {
            return Err(
                file.error(&table_place(name), "a variant's name may hold letters, digits and - _ . +")
            );
        }
        resolver.variant(name, &table_place(name), &mut Vec::new())?;
    }
    let listed = Place::top("variants");
    let names: Vec<&str> = match &file.config.variants {
        Some(names) => names.iter().map(String::as_str).collect(),
        None => [DEFAULT_VARIANT]
            .into_iter()
            .chain(defined.into_iter().filter(|&name| name != DEFAULT_VARIANT))
            .collect(),
    };
    resolver.check_list(&names, &listed)?;
    let resolve = |(index, name): (usize, &&str)| {
        let mut variant = resolver.variant(name, &listed.then(index), &mut Vec::new())?;
        commands::match_placeholders(file, &mut variant).map(|()| variant)
    };
    names.iter().enumerate().map(resolve).collect()
}

impl Resolver<'_> {
    /// Later layers win: the built-in variant, the config's top level, then each table from the ancestor down.
    fn variant(&self, name: &str, named_at: &Place, heirs: &mut Vec<String>) -> Result<Variant, LabError> {
        let Some(table) = self.file.config.variant.get(name) else { return self.built_in(name, named_at) };
        let place = Place::top("variant").then(name);
        if heirs.iter().any(|heir| heir == name) {
            let circle = format!("{} from {name}", heirs.join(" from "));
            return Err(self
                .file
                .error(named_at, format!("variants start from each other in a circle: {circle}")));
        }
        heirs.push(name.to_owned());
        let is_built_in = VARIANTS.iter().any(|variant| variant.name == name);
        let parent = table.from.as_deref().unwrap_or(if is_built_in { name } else { DEFAULT_VARIANT });
        let mut variant = if parent == name && is_built_in {
            self.built_in(name, &place)?
        } else {
            self.variant(parent, &place.then("from"), heirs)?
        };
        variant.name = name.to_owned();
        if is_built_in && (table.command.is_some() || variant.command.is_some()) {
            return Err(self
                .file
                .error(&place, format!("{name} is built in; give the outside solver another name")));
        }
        self.apply_command(table, &place, &mut variant)?;
        self.apply(table, &place, &mut variant)?;
        Ok(variant)
    }

    fn apply_command(
        &self,
        table: &VariantTable,
        place: &Place,
        variant: &mut Variant,
    ) -> Result<(), LabError> {
        if let Some(words) = &table.command {
            let mut command = Command::new(self.file, words, place.then("command"))?;
            match variant.command.take() {
                Some(inherited) => command.files = inherited.files,
                None if table.from.is_some() => {
                    let message = "a variant with a `command` can start only from another that has one";
                    return Err(self.file.error(&place.then("from"), message));
                }
                None => {
                    let for_all = self.entries(&self.file.config.set, &Place::top("set"))?;
                    variant.settings =
                        commands::only(&variant.settings, |key| for_all.iter().any(|(own, ..)| own == key));
                }
            }
            variant.command = Some(command);
        }
        if let Some(files) = &table.files {
            let needless = || self.file.error(&place.then("files"), "`files` goes with `command`");
            variant.command.as_mut().ok_or_else(needless)?.files = Some(files.to_vec());
        }
        Ok(())
    }

    fn built_in(&self, name: &str, named_at: &Place) -> Result<Variant, LabError> {
        let config = &self.file.config;
        let built_in = VARIANTS.iter().map(|variant| variant.name);
        let settings = self.registry.variant(name).map_err(|_| {
            let hint = suggestion(name, built_in.chain(config.variant.keys().map(String::as_str)));
            self.file.error(named_at, format!("unknown variant `{}`; {hint}", printable(name)))
        })?;
        let mut variant = Variant {
            name: name.to_owned(),
            threads: vec![settings.integer("threads")],
            seeds: vec![settings.integer("seed")],
            repeats: None,
            built_in: settings.clone(),
            settings,
            sweep: BTreeMap::new(),
            limits: Limits { seconds: DEFAULT_SECONDS, memory_mb: None },
            only: None,
            command: None,
        };
        let top_level = VariantTable {
            set: config.set.clone(),
            sweep: config.sweep.clone(),
            threads: config.threads.as_ref().map(|threads| OneOrMany::Many(threads.to_vec())),
            seeds: config.seeds.as_ref().map(|seeds| OneOrMany::Many(seeds.to_vec())),
            repeats: config.repeats,
            time_limit_seconds: config.time_limit_seconds,
            memory_limit_mb: config.memory_limit_mb,
            ..VariantTable::default()
        };
        self.apply(&top_level, &Place::default(), &mut variant)?;
        Ok(variant)
    }

    fn apply(&self, table: &VariantTable, place: &Place, variant: &mut Variant) -> Result<(), LabError> {
        let command = variant.command.as_ref();
        for (key, value, place) in self.entries(&table.set, &place.then("set"))? {
            variant.settings.insert(&key, self.admit(&key, value, &place, command)?);
            variant.sweep.remove(&key);
        }
        for (key, values, place) in self.entries(&table.sweep, &place.then("sweep"))? {
            let Some(values) = values.as_array() else {
                return Err(self
                    .file
                    .error(&place, "a sweep takes a list of values; for one value, use `set`"));
            };
            variant.sweep.insert(key.clone(), (self.admit_all(&key, values, &place, command)?, place));
        }
        for (numbers, key, list, values) in [
            (&table.threads, "threads", "threads", &mut variant.threads),
            (&table.seeds, "seed", "seeds", &mut variant.seeds),
        ] {
            let Some(numbers) = numbers else { continue };
            let written: Vec<toml::Value> = numbers.iter().map(|&number| number.into()).collect();
            self.admit_all(key, &written, &place.then(list), None)?;
            *values = numbers.to_vec();
        }
        variant.repeats = table.repeats.map(u32::from).or(variant.repeats);
        if variant.repeats > Some(MOST_REPEATS) {
            return Err(self
                .file
                .error(&place.then("repeats"), format!("`repeats` may be at most {MOST_REPEATS}")));
        }
        if let Some(seconds) = table.time_limit_seconds {
            if !(seconds > 0.0 && seconds <= MOST_SECONDS) {
                let message = format!("a time limit must be above 0 and at most {MOST_SECONDS} seconds");
                return Err(self.file.error(&place.then("time_limit_seconds"), message));
            }
            variant.limits.seconds = seconds;
        }
        variant.limits.memory_mb = table.memory_limit_mb.map(u32::from).or(variant.limits.memory_mb);
        if let Some(only) = &table.only {
            let located =
                |(index, pattern): (usize, &String)| (pattern.clone(), place.then("only").then(index));
            variant.only = Some(only.iter().enumerate().map(located).collect());
        }
        Ok(())
    }

    /// The entries of a `set` or `sweep`. TOML reads `rule.slack = 2` as a table in a table; here it is one key again.
    fn entries<'t>(
        &self,
        table: &'t toml::Table,
        place: &Place,
    ) -> Result<Vec<(String, &'t toml::Value, Place)>, LabError> {
        let mut entries = Vec::new();
        for (key, value) in table {
            let place = place.then(key);
            if let Some((_, form)) = OWN_KEYS.iter().find(|(own, _)| own == key) {
                return Err(self.file.error(&place, format!("write `{form}` outside `set` and `sweep`")));
            }
            match value.as_table() {
                Some(inner) => entries.extend(
                    inner.iter().map(|(name, value)| (format!("{key}.{name}"), value, place.then(name))),
                ),
                None => entries.push((key.clone(), value, place)),
            }
        }
        Ok(entries)
    }

    /// The value of a parameter of `command`, or else of the registry.
    fn admit(
        &self,
        key: &str,
        value: &toml::Value,
        place: &Place,
        command: Option<&Command>,
    ) -> Result<Value, LabError> {
        let value: Value = value.clone().try_into().map_err(|_| {
            let is_list = if value.is_array() { "; to try several values, use `sweep`" } else { "" };
            self.file.error(
                place,
                format!("a setting is true or false, a number, a name or a list of names{is_list}"),
            )
        })?;
        if let Some(command) = command {
            return command
                .objection(key, &value)
                .map_or(Ok(value), |cause| Err(self.file.error(place, cause)));
        }
        let mut checked = Settings::default();
        self.registry.set(&mut checked, key, value.clone()).map_err(|error| self.file.error(place, error))?;
        Ok(checked.get(key).cloned().unwrap_or(value))
    }

    fn admit_all(
        &self,
        key: &str,
        values: &[toml::Value],
        place: &Place,
        command: Option<&Command>,
    ) -> Result<Vec<Value>, LabError> {
        let admit = |(index, value)| self.admit(key, value, &place.then(index), command);
        let values: Vec<Value> = values.iter().enumerate().map(admit).collect::<Result<_, _>>()?;
        self.check_list(&values, place)?;
        Ok(values)
    }

    /// An axis of the grid has at least one value, and none twice.
    fn check_list(&self, values: &[impl ToString], place: &Place) -> Result<(), LabError> {
        if values.is_empty() {
            return Err(self.file.error(place, "this list is empty, so nothing would run"));
        }
        let mut seen = std::collections::HashSet::new();
        match values.iter().position(|value| !seen.insert(value.to_string())) {
            Some(index) => Err(self.file.error(&place.then(index), "this value is in the list twice")),
            None => Ok(()),
        }
    }
}
