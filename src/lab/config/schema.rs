//! The JSON Schema of a config, for editors that check and complete TOML.

use serde_json::{Map, Value, json};

use super::{Config, OWN_KEYS};
use crate::settings::{Kind, Parameter, VARIANTS};
use crate::strategy::Registry;

/// `set` and `sweep` know the built-in parameters and strategies. Only a config with plugins, or an outside
/// solver's variant, may name others.
pub fn schema() -> Value {
    let settings = schemars::generate::SchemaSettings::draft07();
    let mut schema = settings.into_generator().into_root_schema_for::<Config>().to_value();
    let (mut open, mut closed) = (Map::new(), Map::new());
    for (key, is_sweep) in [("set", false), ("sweep", true)] {
        open.insert(key.into(), table(is_sweep, true));
        closed.insert(key.into(), table(is_sweep, false));
    }
    for (key, table) in &open {
        // A variant's tables are checked below. They name the settings here too, so that editors complete them.
        let offered = json!({ "anyOf": [table, { "type": "object" }] });
        for (place, table) in [("/properties", table), ("/definitions/VariantTable/properties", &offered)] {
            if let Some(entry) = schema.pointer_mut(&format!("{place}/{key}")) {
                let description = entry["description"].take();
                *entry = table.clone();
                entry["description"] = description;
            }
        }
    }
    schema["definitions"]["VariantTable"]["allOf"] = json!([unless_outside(&json!({ "properties": open }))]);
    schema["definitions"]["BuiltInSettings"] = json!({ "properties": closed });
    let built_in = json!({ "$ref": "#/definitions/BuiltInSettings" });
    schema["if"] = json!({ "required": ["plugins"] });
    schema["else"] = json!({ "allOf": [built_in], "properties": { "variant": { "additionalProperties": unless_outside(&built_in) } } });
    schema
}

/// `rule`, for a variant that neither has a command nor may inherit one.
fn unless_outside(rule: &Value) -> Value {
    let built_in: Vec<&str> = VARIANTS.iter().map(|variant| variant.name).collect();
    json!({ "if": { "not": { "required": ["command"] }, "properties": { "from": { "enum": built_in } } }, "then": rule })
}

fn table(is_sweep: bool, has_plugins: bool) -> Value {
    let registry = Registry::default();
    let is_family = |key: &str| registry.strategies().iter().any(|strategy| strategy.family().key() == key);
    let mut properties = Map::new();
    for parameter in registry.parameters() {
        let key = &parameter.key;
        if OWN_KEYS.iter().any(|(own, _)| own == key) {
            continue;
        }
        let mut value = values(&parameter, has_plugins && is_family(key));
        if is_sweep {
            value = json!({ "type": "array", "items": value, "minItems": 1, "uniqueItems": true });
        }
        value["description"] = format!("{}. Default: {}.", parameter.help, parameter.default).into();
        // TOML reads `merge.weight = 2` as a table in a table, and `"merge.weight" = 2` as one key.
        if let Some((strategy, name)) = key.split_once('.') {
            let inner = properties
                .entry(strategy)
                .or_insert_with(|| json!({ "type": "object", "additionalProperties": false }));
            inner["properties"][name] = value.clone();
        }
        properties.insert(key.clone(), value);
    }
    let mut table = json!({ "type": "object", "properties": properties, "additionalProperties": false });
    if has_plugins {
        table["patternProperties"] = json!({ r"\.": {} });
        table["additionalProperties"] = json!({ "type": "object" });
    }
    table
}

fn values(parameter: &Parameter, takes_other_names: bool) -> Value {
    let name = |names: &[String]| match takes_other_names {
        true => json!({ "anyOf": [{ "enum": names }, { "type": "string" }] }),
        false => json!({ "enum": names }),
    };
    match &parameter.kind {
        Kind::Switch => json!({ "type": "boolean" }),
        Kind::Integer(least, most) => json!({ "type": "integer", "minimum": least, "maximum": most }),
        Kind::Real(least, most) => {
            json!({ "type": "number", "minimum": least, "maximum": most.min(f64::MAX) })
        }
        Kind::OneOf(names) => name(names),
        Kind::AnyOf(names) => {
            let with_commas =
                json!({ "type": "string", "pattern": format!("^( *({}) *(,|$))*$", names.join("|")) });
            json!({ "anyOf": [{ "type": "array", "items": name(names), "uniqueItems": true }, name(names), with_commas] })
        }
    }
}
