//! The flags that `solve` and `improve` share for choosing settings.

use std::path::PathBuf;

use super::Failure;
use super::outcome::tell_warnings;
use crate::plugin;
use crate::settings::{Settings, Value};
use crate::strategy::{Registry, Task};

#[derive(clap::Args)]
pub struct Choices {
    /// Workers; 1, the default, is the sequential heuristic
    #[arg(long, value_name = "N")]
    threads: Option<i64>,
    /// Seeds every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<i64>,
    /// Time to spend on improvement; Ctrl-C keeps the best plan so far
    #[arg(long, value_name = "SECONDS")]
    improve: Option<f64>,
    /// Moves to spend on improvement, a budget with which a run repeats byte for byte
    #[arg(long, value_name = "N", conflicts_with = "improve")]
    moves: Option<i64>,
    /// Change a parameter or strategy; `stg2-lab list` shows them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    changes: Vec<(String, String)>,
    /// Load a plugin, from its source folder or its library; choose its strategies with --set
    #[arg(long = "plugin", value_name = "PATH")]
    pub plugins: Vec<PathBuf>,
}

pub fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as beta=128")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

fn unchosen_plugins(registry: &Registry, settings: &Settings) -> Vec<String> {
    let libraries = registry.strategies().chunk_by(|one, next| one.library_hash == next.library_hash);
    let unchosen = libraries.map(|library| &library[0]).filter(|first| {
        first.library_hash.is_some()
            && registry.chosen(settings).all(|strategy| strategy.library_hash != first.library_hash)
    });
    let warnings = unchosen.map(|first| {
        let (name, family) = (&first.name, first.family().key());
        format!("the plugin with `{name}` is loaded, but not chosen; name it in --set {family}=...")
    });
    warnings.collect()
}

impl Choices {
    pub fn registry(&self) -> Result<Registry, Failure> {
        plugin::registry_with(&self.plugins).map_err(Failure::usage)
    }

    /// The variant of a user who names none.
    pub fn default_variant(&self, task: Task) -> &'static str {
        let has_budget = self.improve.is_some() || self.moves.is_some();
        if has_budget || matches!(task, Task::Improve) { "ch-plus" } else { "ch" }
    }

    /// The changes as a clause, to follow a variant's name.
    pub fn clause(&self) -> String {
        let changes: Vec<String> = self.changes.iter().map(|(key, value)| format!("{key}={value}")).collect();
        if changes.is_empty() { String::new() } else { format!(" with {}", changes.join(" ")) }
    }

    /// The settings of `variant`, with the user's changes. It warns of those that cannot act, and leaves them out of the clause.
    pub fn settings(&mut self, registry: &Registry, variant: &str, task: Task) -> Result<Settings, Failure> {
        let (settings, warnings) = self.settings_and_warnings(registry, variant, task)?;
        tell_warnings(warnings);
        Ok(settings)
    }

    /// As [`Choices::settings`], but it prints nothing.
    pub fn settings_and_warnings(
        &mut self,
        registry: &Registry,
        variant: &str,
        task: Task,
    ) -> Result<(Settings, Vec<String>), Failure> {
        let variant = registry.variant(variant).map_err(Failure::usage)?;
        let mut settings = variant.clone();
        let flags = [
            ("threads", self.threads.map(Value::from)),
            ("seed", self.seed.map(Value::from)),
            ("improve_seconds", self.improve.map(Value::from)),
            ("improve_seconds", self.moves.map(|_| Value::from(0.0))),
            ("improve_moves", self.moves.map(Value::from)),
        ];
        let flags = flags.into_iter().filter_map(|(key, value)| Some((key, value?)));
        for (key, value) in
            self.changes.iter().map(|(key, value)| (key.as_str(), Value::from(value.as_str()))).chain(flags)
        {
            registry.set(&mut settings, key, value).map_err(Failure::usage)?;
        }
        // What the user has set is wanted, even where the variant has the same value.
        let mut inherited = Settings::default();
        for (key, value) in
            variant.iter().filter(|(key, _)| self.changes.iter().all(|(given, _)| given != key))
        {
            inherited.insert(key, value.clone());
        }
        let mut warnings = Vec::new();
        for idle in registry.idle_settings(&settings, &inherited, task) {
            self.changes.retain(|(key, _)| *key != idle.key || idle.may_act);
            warnings.push(idle.warning);
        }
        warnings.extend(unchosen_plugins(registry, &settings));
        Ok((settings, warnings))
    }
}
