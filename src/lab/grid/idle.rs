//! Warns of settings that act in none of a variant's runs, whose effect would else be reported as none.

use std::collections::{BTreeMap, HashSet};

use super::variants::{Variant, with};
use crate::lab::Notify;
use crate::lab::config::ConfigFile;
use crate::strategy::{Registry, Task};

pub(super) fn warn(file: &ConfigFile, variants: &[Variant], registry: &Registry, notify: Notify<'_>) {
    let judged: Vec<_> = variants.iter().map(|variant| judge(variant, registry)).collect();
    // A strategy's parameter at the top level is meant for the variants that choose the strategy.
    let is_for_others = |key: &str| {
        let Some((strategy, name)) = key.split_once('.') else { return false };
        let is_in = |table: &toml::Table| {
            table.contains_key(key) || table.get(strategy).is_some_and(|own| own.get(name).is_some())
        };
        (is_in(&file.config.set) || is_in(&file.config.sweep))
            && judged.iter().any(|(_, acting)| acting.contains(key))
    };
    for (variant, (warnings, _)) in variants.iter().zip(&judged) {
        for (_, warning) in warnings.iter().filter(|(key, _)| !is_for_others(key)) {
            notify(&format!("warning: in variant {}, {warning}", variant.name));
        }
    }
}

/// `known` are the hashes of the libraries that some run loads.
pub(super) fn warn_of_unchosen_plugins(mut known: HashSet<String>, registry: &Registry, notify: Notify<'_>) {
    for strategy in registry.strategies() {
        if strategy.library_hash.as_ref().is_some_and(|hash| known.insert(hash.clone())) {
            let (name, family) = (&strategy.name, strategy.family().key());
            notify(&format!(
                "warning: no variant chooses the plugin with `{name}`; name it in `set.{family}`"
            ));
        }
    }
}

/// A warning for each key that was changed and never acts, and the keys that were changed and act in some run.
fn judge(variant: &Variant, registry: &Registry) -> (BTreeMap<String, String>, HashSet<String>) {
    if let Some(command) = &variant.command {
        return (command.warnings(variant), HashSet::new());
    }
    let combinations = variant.combinations();
    let runs = combinations.iter().flat_map(|settings| {
        variant.threads.iter().map(|&threads| with(settings, "threads", &threads.into()))
    });
    let defaults = registry.parameters();
    let (mut warnings, mut acting) = (BTreeMap::new(), HashSet::new());
    for settings in runs {
        let idle = registry.idle_settings(&settings, &variant.built_in, Task::Solve);
        for parameter in defaults.iter().filter(|parameter| idle.iter().all(|idle| idle.key != parameter.key))
        {
            let before = variant.built_in.get(&parameter.key).unwrap_or(&parameter.default);
            acting.extend(
                settings.get(&parameter.key).filter(|&value| value != before).map(|_| parameter.key.clone()),
            );
        }
        warnings.extend(idle.into_iter().map(|idle| (idle.key, idle.warning)));
    }
    warnings.retain(|key, _| !acting.contains(key));
    (warnings, acting)
}
