//! Parameter values, and a full set of them.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// The value of one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(untagged, expecting = "true or false, a number, a text, or a list of texts")]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Switch(bool),
    /// A whole number.
    Integer(i64),
    /// Any number.
    Real(f64),
    /// A name, or text for the parameter to parse.
    Text(String),
    /// Several names.
    Names(Vec<String>),
}

impl Value {
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }
}

/// The form that `--set KEY=VALUE` reads back.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(out),
            Self::Integer(number) => number.fmt(out),
            Self::Real(number) => number.fmt(out),
            Self::Text(text) => text.fmt(out),
            Self::Names(names) if names.is_empty() => "none".fmt(out),
            Self::Names(names) => names.join(",").fmt(out),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        Self::Switch(on)
    }
}

/// Values by key. A registry makes and changes them, and checks each against its parameter.
///
/// The typed readers give zero or nothing for a key that is missing or of another type.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Settings(BTreeMap<String, Value>);

impl Settings {
    pub(crate) fn insert(&mut self, key: &str, value: Value) {
        self.0.insert(key.to_owned(), value);
    }

    /// The value of `key`.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// All values, in key order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// Whether `key` is on.
    pub fn switch(&self, key: &str) -> bool {
        self.get(key) == Some(&Value::Switch(true))
    }

    /// The whole number of `key`.
    pub fn integer(&self, key: &str) -> i64 {
        if let Some(&Value::Integer(number)) = self.get(key) { number } else { 0 }
    }

    /// The number of `key`.
    pub fn real(&self, key: &str) -> f64 {
        self.get(key).and_then(Value::number).unwrap_or(0.0)
    }

    /// The text of `key`.
    pub fn text(&self, key: &str) -> &str {
        if let Some(Value::Text(text)) = self.get(key) { text } else { "" }
    }

    pub(crate) fn has_improvement_budget(&self) -> bool {
        self.real("improve_seconds") > 0.0 || self.integer("improve_moves") > 0
    }

    /// Whether there is a budget for improvement, and a move to spend it on.
    pub(crate) fn asks_for_improvement(&self) -> bool {
        self.has_improvement_budget() && !self.names("improvement").is_empty()
    }

    /// The name or names of `key`.
    pub fn names(&self, key: &str) -> &[String] {
        match self.get(key) {
            Some(Value::Names(names)) => names,
            Some(Value::Text(name)) => std::slice::from_ref(name),
            _ => &[],
        }
    }
}
