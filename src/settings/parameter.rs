//! What a parameter is, and which values it takes.

use serde::{Deserialize, Serialize};

use super::Value;
use crate::text::{printable, suggestion};

/// One thing that a user can set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// The key in configs and `--set`. A strategy's own parameters are `STRATEGY.NAME`.
    pub key: String,
    /// The values that it takes.
    pub kind: Kind,
    /// Its value unless set.
    pub default: Value,
    /// One line for `stg2-lab list`.
    pub help: String,
}

/// The type and range of a parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// `true` or `false`.
    Switch,
    /// A whole number from the first to the second.
    Integer(i64, i64),
    /// A number from the first to the second.
    Real(f64, f64),
    /// One of these names.
    OneOf(Vec<String>),
    /// Any of these names, each at most once.
    AnyOf(Vec<String>),
}

impl Parameter {
    /// A parameter with its default.
    pub fn new(key: &str, kind: Kind, default: impl Into<Value>, help: &str) -> Self {
        Self { key: key.into(), kind, default: default.into(), help: help.into() }
    }

    /// The range in words.
    pub(crate) fn range(&self) -> String {
        match &self.kind {
            Kind::Switch => "true or false".into(),
            Kind::Integer(least, i64::MAX) => format!("a whole number from {least}"),
            Kind::Integer(least, most) => format!("a whole number from {least} to {most}"),
            Kind::Real(least, most) => format!("a number from {least} to {most}"),
            Kind::OneOf(names) => format!("one of {}", names.join(", ")),
            Kind::AnyOf(names) => format!("any of {}", names.join(", ")),
        }
    }

    /// `value` in the parameter's own type, parsed if it is text, or why it will not do.
    pub(crate) fn admit(&self, value: &Value) -> Result<Value, String> {
        let text = value.to_string();
        let text = text.trim();
        let known = |name: &str, names: &[String]| match names.iter().find(|known| *known == name) {
            Some(name) => Ok(name.clone()),
            None => {
                let hint = suggestion(name, names.iter().map(String::as_str));
                Err(format!("unknown {} `{}`; {hint}", self.key, printable(name)))
            }
        };
        let admitted = match &self.kind {
            Kind::Switch => text.parse().ok().map(Value::Switch),
            Kind::Integer(least, most) => {
                text.parse().ok().filter(|n| (least..=most).contains(&n)).map(Value::Integer)
            }
            Kind::Real(least, most) => {
                text.parse().ok().filter(|n| (least..=most).contains(&n)).map(Value::Real)
            }
            Kind::OneOf(names) => Some(Value::Text(known(text, names)?)),
            Kind::AnyOf(names) => {
                let mut chosen = Vec::new();
                let listed =
                    text.trim_matches(['[', ']']).split(',').map(|name| name.trim().trim_matches('"'));
                for name in listed.filter(|name| !matches!(*name, "" | "none")) {
                    if chosen.iter().any(|earlier| earlier == name) {
                        return Err(format!("{} names `{name}` twice", self.key));
                    }
                    chosen.push(known(name, names)?);
                }
                Some(Value::Names(chosen))
            }
        };
        admitted.ok_or_else(|| format!("{} must be {}, not `{}`", self.key, self.range(), printable(text)))
    }
}
