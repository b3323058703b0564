//! A variant with a `command`: which settings reach its program, and the solver that each of its runs starts.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::variants::Variant;
use crate::lab::LabError;
use crate::lab::config::{ConfigFile, Place};
use crate::lab::outside::placeholders::{self, BUILT_IN, MEMORY_LIMIT, THREADS, TIME_LIMIT};
use crate::lab::outside::{COMMAND, FileHashes, OutsideSolver};
use crate::settings::{Settings, Value};
use crate::text::{printable, suggestion};

/// A command as the config has it. The variant's settings and sweep are the values of its placeholders.
#[derive(Clone)]
pub(super) struct Command {
    words: Vec<String>,
    place: Place,
    /// The patterns of `files`.
    pub files: Option<Vec<String>>,
    /// The keys that the variant inherits and has no placeholder for.
    unused: Vec<String>,
}

impl Command {
    pub fn new(file: &ConfigFile, words: &[String], place: Place) -> Result<Self, LabError> {
        if words.first().is_none_or(String::is_empty) {
            return Err(
                file.error(&place, "a command starts with its program, as in [\"./solver\", \"{instance}\"]")
            );
        }
        if let Some(index) = words.iter().position(|word| word.contains('\0')) {
            return Err(file.error(&place.then(index), "no argument can hold a NUL character"));
        }
        Ok(Self { words: words.to_vec(), place, files: None, unused: Vec::new() })
    }

    fn takes(&self, name: &str) -> bool {
        placeholders::names(&self.words).any(|own| own == name)
    }

    /// Why the variant's own `set` or `sweep` cannot give `key` this value, if it cannot.
    pub fn objection(&self, key: &str, value: &Value) -> Option<String> {
        let name = printable(key);
        Some(match () {
            () if key == COMMAND || BUILT_IN.contains(&key) => {
                format!("stg2-lab sets `{name}` itself; give the parameter another name")
            }
            () if !self.takes(key) => {
                format!(
                    "`{name}` cannot act: an outside solver gets a setting only where its command has {{{name}}}"
                )
            }
            () if value.to_string().contains('\0') => "no argument can hold a NUL character".into(),
            () => return None,
        })
    }

    /// The settings of the runs with these `parameters`, and their solver. A limit that the program is told decides its
    /// result, so it is among the settings.
    pub fn resolve(
        &self,
        file: &ConfigFile,
        variant: &Variant,
        parameters: Settings,
        hashes: &mut FileHashes,
    ) -> Result<(Settings, Arc<OutsideSolver>), LabError> {
        let solver =
            OutsideSolver::find(file.folder(), &self.words, self.files.as_deref(), &parameters, hashes);
        let solver = solver.map_err(|cause| file.error(&self.place, cause))?;
        let mut settings = parameters;
        let words = shlex::try_join(self.words.iter().map(String::as_str)).unwrap_or_default();
        settings.insert(COMMAND, Value::Text(words));
        if self.takes(TIME_LIMIT) {
            settings.insert(TIME_LIMIT, variant.limits.seconds.into());
        }
        if let Some(limit) = variant.limits.memory_mb.filter(|_| self.takes(MEMORY_LIMIT)) {
            settings.insert(MEMORY_LIMIT, i64::from(limit).into());
        }
        Ok((settings, solver.into()))
    }

    /// A warning for each key that the config gives `variant`, and that never reaches its program.
    pub fn warnings(&self, variant: &Variant) -> BTreeMap<String, String> {
        let threads = (variant.threads != [1] && !self.takes(THREADS)).then_some(THREADS);
        let keys = self.unused.iter().map(String::as_str).chain(threads);
        keys.map(|key| (key.to_owned(), format!("`{key}` cannot act: its command has no {{{key}}}")))
            .collect()
    }
}

/// Checks that each placeholder of a variant's command has a value, and drops the values that have no placeholder.
pub(super) fn match_placeholders(file: &ConfigFile, variant: &mut Variant) -> Result<(), LabError> {
    let Variant { command: Some(command), settings, sweep, limits, .. } = variant else { return Ok(()) };
    let parameters = || settings.iter().map(|(key, _)| key).chain(sweep.keys().map(String::as_str));
    for (index, word) in command.words.iter().enumerate() {
        for name in placeholders::names(std::slice::from_ref(word)) {
            let known = || BUILT_IN.into_iter().chain(parameters());
            let problem = if !known().any(|known| known == name) {
                format!(
                    "unknown placeholder {{{name}}}; {}\nGive it a value with `set.{name}` or `sweep.{name}`, or write \
                     {{{{{name}}}}} to pass it as it is.",
                    suggestion(name, known())
                )
            } else if name == MEMORY_LIMIT && limits.memory_mb.is_none() {
                format!("{{{name}}} has no value; set `memory_limit_mb`")
            } else {
                continue;
            };
            return Err(file.error(&command.place.then(index), problem));
        }
    }
    command.unused = parameters().filter(|key| !command.takes(key)).map(String::from).collect();
    *settings = only(settings, |key| command.takes(key));
    sweep.retain(|key, _| command.takes(key));
    Ok(())
}

/// Those of `settings` whose keys are wanted.
pub(super) fn only(settings: &Settings, is_wanted: impl Fn(&str) -> bool) -> Settings {
    let mut kept = Settings::default();
    settings
        .iter()
        .filter(|(key, _)| is_wanted(key))
        .for_each(|(key, value)| kept.insert(key, value.clone()));
    kept
}
