//! The reaches and the conditions, such as a largest stretch, under each of which a network is an instance of the grid.

use std::collections::BTreeMap;

use crate::lab::LabError;
use crate::lab::config::{ConfigFile, InstanceTable, OneOrMany, Place};
use crate::network::Metres;
use crate::network::generate::Conditions;
use crate::settings::Value;

/// More variations of one network than this are taken for a slip.
const MOST_VARIATIONS: usize = 10_000;

#[derive(Clone, Default)]
pub(super) struct Variation {
    /// `None` for the network's own.
    pub reach: Option<Metres>,
    pub conditions: Conditions,
    /// The conditions that have several values, each with its value here.
    pub swept: BTreeMap<String, Value>,
    /// What tells it from the others, in the instance's name and in its name for readers.
    pub suffix: String,
    pub display_suffix: String,
}

/// Every combination of the values that `table`, or else the config, lists. They count before `import` and `generate`.
pub(super) fn of(
    file: &ConfigFile,
    table: &InstanceTable,
    place: &Place,
) -> Result<Vec<Variation>, LabError> {
    let imported = table.import.as_ref().map(|options| Conditions {
        fail_sites: options.fail_sites.unwrap_or_default(),
        max_stretch: options.max_stretch,
        ..Conditions::default()
    });
    let conditions =
        table.generate.as_ref().map(|recipe| recipe.conditions()).or(imported).unwrap_or_default();
    let own_key = if table.generate.is_some() { "generate" } else { "import" };
    conditions.check().map_err(|error| file.error(&place.then(own_key), error))?;
    let mut product = Product { file, place, all: vec![Variation { conditions, ..Variation::default() }] };
    let config = &file.config;
    product.times("reach_km", [&table.reach_km, &config.reach_km], |variation, km| {
        let reach = Metres::from_km(km).filter(|reach| reach.0 > 0);
        variation.reach = Some(reach.ok_or(format!("a reach must be from 0.001 to {}", Metres::MAX))?);
        Ok(Value::Real(variation.reach.unwrap_or_default().km()))
    })?;
    product.times("ducts", [&table.ducts, &config.ducts], |variation, ducts| {
        variation.conditions.ducts = ducts as usize;
        Ok(Value::Integer(ducts.into()))
    })?;
    product.times("fail_sites", [&table.fail_sites, &config.fail_sites], |variation, sites| {
        variation.conditions.fail_sites = sites;
        Ok(sites.name().into())
    })?;
    product.times("survive_mix", [&table.survive_mix, &config.survive_mix], |variation, mix| {
        variation.conditions.survive_mix = Some(mix);
        Ok(Value::Text(mix.to_string()))
    })?;
    product.times("taken_share", [&table.taken_share, &config.taken_share], |variation, share| {
        variation.conditions.taken_share = share;
        Ok(Value::Real(share))
    })?;
    product.times("max_stretch", [&table.max_stretch, &config.max_stretch], |variation, stretch| {
        variation.conditions.max_stretch = Some(stretch);
        // JSON, in which a grid is stored, has no infinity.
        Ok(if stretch.is_finite() { Value::Real(stretch) } else { "none".into() })
    })?;
    Ok(product.all)
}

struct Product<'a> {
    file: &'a ConfigFile,
    place: &'a Place,
    all: Vec<Variation>,
}

impl Product<'_> {
    /// Crosses the variations with the table's own values of `key`, or else the config's. `set` gives the value as shown.
    fn times<T: Copy>(
        &mut self,
        key: &str,
        lists: [&Option<OneOrMany<T>>; 2],
        set: impl Fn(&mut Variation, T) -> Result<Value, String>,
    ) -> Result<(), LabError> {
        let (values, place) = match lists {
            [Some(own), _] => (own, self.place.then(key)),
            [None, Some(shared)] => (shared, Place::top(key)),
            [None, None] => return Ok(()),
        };
        if self.all.len().saturating_mul(values.len()) > MOST_VARIATIONS {
            let message =
                format!("this makes over {MOST_VARIATIONS} instances of one network; list fewer values");
            return Err(self.file.error(&place, message));
        }
        let mut crossed = Vec::new();
        for earlier in &self.all {
            let mut seen = Vec::new();
            for (index, &value) in values.iter().enumerate() {
                let refuse = |message: String| self.file.error(&place.then(index), message);
                let mut variation = earlier.clone();
                let shown = set(&mut variation, value).map_err(refuse)?;
                variation.conditions.check().map_err(|error| refuse(error.to_string()))?;
                if seen.contains(&shown) {
                    return Err(refuse("a value may be in the list once".to_owned()));
                }
                if values.len() > 1 {
                    variation.tell_apart(key, &shown);
                }
                seen.push(shown);
                crossed.push(variation);
            }
        }
        // An empty list leaves each network as it is.
        if !crossed.is_empty() {
            self.all = crossed;
        }
        Ok(())
    }
}

impl Variation {
    fn tell_apart(&mut self, key: &str, value: &Value) {
        if let Some(reach) = self.reach.filter(|_| key == "reach_km") {
            self.suffix += &format!("@{}km", reach.km());
            self.display_suffix += &format!(", {reach}");
        } else {
            self.suffix += &format!("@{key}={value}");
            self.display_suffix += &format!(", {} {value}", key.replace('_', " "));
            self.swept.insert(key.to_owned(), value.clone());
        }
    }
}
