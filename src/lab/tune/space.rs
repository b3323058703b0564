//! The settings that may change, and how candidates are drawn among them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;
use statrs::distribution::{ContinuousCDF, Normal};

use super::findings::Values;
use crate::lab::LabError;
use crate::lab::config::{ConfigFile, OWN_KEYS, Place};
use crate::settings::{Kind, Parameter, Value};

/// A candidate is drawn around a parent with at least this standard deviation, as a share of each range.
const LEAST_SPREAD: f64 = 0.02;
/// A choice is drawn afresh with at least this chance, so that none dies out for good.
const LEAST_CHANGE: f64 = 0.15;

/// One setting, and the values that it may take.
pub struct Dimension {
    pub key: String,
    pub default: Value,
    pub place: Place,
    domain: Domain,
}

enum Domain {
    Choices(Vec<Value>),
    Range { range: Range, is_whole: bool },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: f64,
    to: f64,
    #[serde(default)]
    log: bool,
}

/// How near to its parent a candidate is drawn.
#[derive(Clone, Copy)]
pub struct Nearness {
    /// The standard deviation of a number, as a share of its range.
    pub spread: f64,
    /// The chance that a choice is the parent's, without a draw.
    pub inheritance: f64,
}

/// The dimensions of `[tune.parameters]`. `parameter` knows each setting, with the baseline's value as its default.
pub fn dimensions(
    file: &ConfigFile,
    table: &toml::Table,
    parameter: impl Fn(&str, &toml::Value) -> Result<Parameter, String>,
) -> Result<Vec<Dimension>, LabError> {
    let top = Place::top("tune").then("parameters");
    let mut entries = Vec::new();
    for (key, value) in table {
        // TOML reads `rule.slack = [1, 2]` as a table in a table.
        let is_domain = |inner: &toml::Value| inner.is_table() || inner.is_array();
        match value.as_table().filter(|inner| !inner.is_empty() && inner.values().all(is_domain)) {
            Some(inner) => entries.extend(
                inner.iter().map(|(name, value)| (format!("{key}.{name}"), value, top.then(key).then(name))),
            ),
            None => entries.push((key.clone(), value, top.then(key))),
        }
    }
    if entries.is_empty() {
        let example =
            "name one under [tune.parameters], such as `alpha = { from = 1, to = 500, log = true }`";
        return Err(file.error(&top, format!("there is no setting to tune; {example}")));
    }
    if let Some((key, _, place)) =
        entries.iter().find(|one| entries.iter().filter(|other| other.0 == one.0).count() > 1)
    {
        return Err(file.error(place, format!("`{key}` is given twice")));
    }
    entries.sort_by_cached_key(|(.., place)| file.span(place).map(|span| span.start));
    let dimension = |(key, written, place): (String, &toml::Value, Place)| {
        if OWN_KEYS.iter().any(|(own, _)| *own == key) {
            return Err(
                file.error(&place, format!("`{key}` is the same for all candidates, and cannot be tuned"))
            );
        }
        let parameter = parameter(&key, written).map_err(|cause| file.error(&place, cause))?;
        let domain = Domain::new(written, &parameter).map_err(|cause| file.error(&place, cause))?;
        Ok(Dimension { key, default: parameter.default, place, domain })
    };
    entries.into_iter().map(dimension).collect()
}

impl Domain {
    fn new(written: &toml::Value, parameter: &Parameter) -> Result<Self, String> {
        const FORMS: &str = "write a list of choices, or a range such as { from = 1, to = 100, log = true }";
        if let Some(choices) = written.as_array() {
            let admit =
                |choice: &toml::Value| parameter.admit(&choice.clone().try_into().map_err(|_| FORMS)?);
            let choices: Vec<Value> = choices.iter().map(admit).collect::<Result<_, _>>()?;
            return match (1..choices.len()).find(|&later| choices[..later].contains(&choices[later])) {
                Some(twice) => Err(format!("{} is in the list twice", choices[twice])),
                None if choices.len() < 2 => Err("a list needs two choices; for one value, use `set`".into()),
                None => Ok(Self::Choices(choices)),
            };
        }
        let range: Range = written.clone().try_into().map_err(|_| FORMS)?;
        if !matches!(parameter.kind, Kind::Integer(..) | Kind::Real(..)) {
            return Err(format!("{} is {}; write a list of choices", parameter.key, parameter.range()));
        }
        for end in [range.from, range.to] {
            if matches!(parameter.kind, Kind::Integer(i64::MIN, _)) && end.fract() != 0.0 {
                let Parameter { key, default, .. } = parameter;
                return Err(format!(
                    "{key} is set to a whole number; for a range with fractions, set it to {default}.0"
                ));
            }
            parameter.admit(&end.into())?;
        }
        match range {
            Range { from, to, .. } if from >= to => Err("`from` must be below `to`".into()),
            Range { from, log: true, .. } if from <= 0.0 => {
                Err("with `log`, a range must start above 0".into())
            }
            _ => Ok(Self::Range { range, is_whole: matches!(parameter.kind, Kind::Integer(..)) }),
        }
    }
}

impl Range {
    /// Its ends on the scale on which draws are even. Whole numbers reach half a step further, to give the ends their share.
    fn ends(self, is_whole: bool) -> [f64; 2] {
        let margin = if is_whole { 0.5 } else { 0.0 };
        [self.from - margin, self.to + margin].map(|end| self.scaled(end))
    }

    fn scaled(self, number: f64) -> f64 {
        if self.log { number.ln() } else { number }
    }
}

impl Dimension {
    pub fn is_logarithmic(&self) -> bool {
        matches!(self.domain, Domain::Range { range: Range { log: true, .. }, .. })
    }

    /// The first value, or the last.
    pub fn end(&self, is_last: bool) -> Value {
        match &self.domain {
            Domain::Choices(choices) => choices[if is_last { choices.len() - 1 } else { 0 }].clone(),
            Domain::Range { range, is_whole } => {
                let end = if is_last { range.to } else { range.from };
                if *is_whole { Value::Integer(end as i64) } else { Value::Real(end) }
            }
        }
    }

    fn draw(&self, parent: Option<(&Value, Nearness)>, random: &mut ChaCha8Rng) -> Value {
        let (range, is_whole) = match &self.domain {
            Domain::Range { range, is_whole } => (*range, *is_whole),
            Domain::Choices(choices) => {
                let is_kept = |&(value, Nearness { inheritance, .. }): &(&Value, Nearness)| {
                    choices.contains(value) && random.random_bool(inheritance.min(1.0 - LEAST_CHANGE))
                };
                let kept = parent.filter(is_kept).map(|(value, _)| value);
                return kept.unwrap_or_else(|| &choices[random.random_range(0..choices.len())]).clone();
            }
        };
        let ([low, high], even) = (range.ends(is_whole), random.random::<f64>());
        let around = parent.and_then(|(value, Nearness { spread, .. })| {
            let centre = range.scaled(value.number()?.clamp(range.from, range.to));
            Normal::new(centre, spread.max(LEAST_SPREAD) * (high - low)).ok()
        });
        // The normal distribution is cut off at both ends.
        let scaled = around.map_or(low + even * (high - low), |normal| {
            normal.inverse_cdf(normal.cdf(low) + even * (normal.cdf(high) - normal.cdf(low)))
        });
        let number = if range.log { scaled.exp() } else { scaled };
        // More digits would only pretend to a precision that no race has.
        let rounded =
            if is_whole { number.round() } else { format!("{number:.2e}").parse().unwrap_or(number) };
        let number = rounded.clamp(range.from, range.to);
        if is_whole { Value::Integer(number as i64) } else { Value::Real(number) }
    }
}

/// A value for each dimension: near the parent's, where there is one and it has that setting, and else from anywhere.
pub fn draw(
    dimensions: &[Dimension],
    parent: Option<(&Values, Nearness)>,
    random: &mut ChaCha8Rng,
) -> Values {
    let draw_one = |dimension: &Dimension| {
        let inherited = parent.and_then(|(values, nearness)| Some((values.get(&dimension.key)?, nearness)));
        (dimension.key.clone(), dimension.draw(inherited, random))
    };
    dimensions.iter().map(draw_one).collect()
}

#[cfg(test)]
pub mod tests {
    use rand::SeedableRng;

    use super::*;

    pub fn dimension(key: &str, kind: Kind, default: impl Into<Value>, written: &str) -> Dimension {
        let parameter = Parameter::new(key, kind, default, "");
        let domain = Domain::new(&written.parse().unwrap(), &parameter).unwrap();
        Dimension { key: key.into(), default: parameter.default, place: Place::default(), domain }
    }

    fn share(dimension: &Dimension, parent: Option<(&Value, Nearness)>, holds: impl Fn(f64) -> bool) -> f64 {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        (0..4000).filter(|_| holds(dimension.draw(parent, &mut random).number().unwrap())).count() as f64
            / 4000.0
    }

    #[test]
    fn draws_are_even_on_their_scale_and_gather_round_a_parent() {
        let logarithmic = dimension("x", Kind::Real(0.0, 1e4), 1.0, "{ from = 1, to = 10000, log = true }");
        assert!((share(&logarithmic, None, |x| x < 10.0) - 0.25).abs() < 0.03);
        let whole = dimension("k", Kind::Integer(0, 9), 1, "{ from = 1, to = 3 }");
        assert!((share(&whole, None, |k| k == 3.0) - 1.0 / 3.0).abs() < 0.03);
        // A quarter of four decades is one, and 68 % of a normal distribution, cut at two deviations, are 71.5 %.
        let parent = Some((&Value::Real(100.0), Nearness { spread: 0.25, inheritance: 0.0 }));
        assert!((share(&logarithmic, parent, |x| (10.0..1000.0).contains(&x)) - 0.715).abs() < 0.03);
    }
}
