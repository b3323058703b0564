//! All strategies by name, and the settings that can be made from them.

use super::{
    Family, Strategy, aggregation, arc_cost, bound, dominance, group_order, improvement, ordering, reuse,
    wavelength,
};
use crate::settings::{Kind, Parameter, Settings, VARIANTS, Value, core_parameters};
use crate::text::{nearest, printable, suggestion};

/// A key, value, variant or strategy that cannot be used. The message says what would do.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// No parameter has this key.
    #[error("{0}")]
    Key(String),
    /// The parameter does not take this value, or no variant has this name.
    #[error("{0}")]
    Value(String),
    /// The strategy cannot be added.
    #[error("{0}")]
    Strategy(String),
}

/// The built-in strategies, and those that were added.
#[derive(Clone)]
pub struct Registry {
    strategies: Vec<Strategy>,
    /// How many of them are built in.
    built_in: usize,
}

impl Default for Registry {
    /// The built-in strategies.
    fn default() -> Self {
        let families = [
            aggregation::built_in(),
            ordering::built_in(),
            dominance::built_in(),
            reuse::built_in(),
            bound::built_in(),
            arc_cost::built_in(),
            wavelength::built_in(),
            group_order::built_in(),
            improvement::built_in(),
            improvement::retired(),
        ];
        let strategies = families.concat();
        Self { built_in: strategies.len(), strategies }
    }
}

impl Registry {
    /// Makes a strategy known. Its name must be new in every family, but for the built-in arc costs, wavelength choices,
    /// group orders and moves: strategies of other families may have had those names first.
    pub fn add(&mut self, mut strategy: Strategy) -> Result<(), SettingsError> {
        let name = &strategy.name;
        let refuse =
            |cause: String| SettingsError::Strategy(format!("strategy `{}`: {cause}", printable(name)));
        let is_word = |word: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        if !is_word(name) {
            return Err(refuse("a name may hold only letters, digits, `-` and `_`".into()));
        }
        let holds_name = |(place, known): (usize, &Strategy)| {
            let shares_it = place < self.built_in
                && known.family() != strategy.family()
                && matches!(
                    known.family(),
                    Family::ArcCost | Family::Wavelength | Family::GroupOrder | Family::Improvement
                );
            known.name == *name && !shares_it
        };
        if self.strategies.iter().enumerate().any(holds_name) {
            return Err(refuse("the name is used twice; give each strategy a name of its own".into()));
        }
        let mut keys = Vec::new();
        for parameter in &mut strategy.parameters {
            let own_name =
                parameter.key.strip_prefix(&format!("{name}.")).filter(|own_name| is_word(own_name));
            if own_name.is_none() || keys.contains(&parameter.key) {
                return Err(refuse(format!(
                    "parameter `{}` is misnamed or declared twice",
                    printable(&parameter.key)
                )));
            }
            keys.push(parameter.key.clone());
            parameter.default =
                parameter.admit(&parameter.default).map_err(|why| refuse(format!("the default of {why}")))?;
        }
        // Where the namesakes also share a setting, the built-in one gives way.
        let shares_setting = |known: &Strategy| known.parameters.iter().any(|own| keys.contains(&own.key));
        self.built_in -= self.strategies.extract_if(.., |known| shares_setting(known)).count();
        self.strategies.push(strategy);
        Ok(())
    }

    /// All strategies: the built-in ones by family, then the added ones.
    pub fn strategies(&self) -> &[Strategy] {
        &self.strategies
    }

    /// Whether the family's strategy of this name is not built in.
    pub(crate) fn is_added(&self, family: Family, name: &str) -> bool {
        self.strategies[self.built_in..].iter().any(|added| added.family() == family && added.name == name)
    }

    /// The strategies that `settings` choose, by family, each family in the order chosen.
    pub(crate) fn chosen<'a>(&'a self, settings: &'a Settings) -> impl Iterator<Item = &'a Strategy> {
        Family::TABLE.iter().flat_map(move |&(family, ..)| {
            settings.names(family.key()).iter().filter_map(move |name| {
                self.strategies.iter().find(|known| known.family() == family && known.name == *name)
            })
        })
    }

    fn general_parameters(&self) -> Vec<Parameter> {
        let choice = |&(family, default, help): &(Family, &str, &str)| {
            let members = self.strategies.iter().filter(|strategy| strategy.family() == family);
            let names = members.map(|strategy| strategy.name.clone()).collect();
            let kind = if family.combines() { Kind::AnyOf(names) } else { Kind::OneOf(names) };
            Parameter::new(family.key(), kind, default, help)
        };
        Family::TABLE.iter().map(choice).chain(core_parameters()).collect()
    }

    /// Every parameter: the families, the general ones, then each strategy's own.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = self.general_parameters();
        parameters.extend(self.strategies.iter().flat_map(|strategy| strategy.parameters.iter().cloned()));
        parameters
    }

    /// The settings of a built-in variant, such as `ch`.
    pub fn variant(&self, name: &str) -> Result<Settings, SettingsError> {
        let Some(variant) = VARIANTS.iter().find(|variant| variant.name.eq_ignore_ascii_case(name)) else {
            let hint = suggestion(name, VARIANTS.iter().map(|variant| variant.name));
            return Err(SettingsError::Value(format!("unknown variant `{}`; {hint}", printable(name))));
        };
        let mut settings = Settings::default();
        for &(key, value) in variant.changes {
            self.set(&mut settings, key, value)?;
        }
        self.resolve(&settings)
    }

    /// Changes one setting. Text is parsed as the parameter's type, and a list may be given as `a,b`.
    pub fn set(
        &self,
        settings: &mut Settings,
        key: &str,
        value: impl Into<Value>,
    ) -> Result<(), SettingsError> {
        settings.insert(key, self.parameter(key)?.admit(&value.into()).map_err(SettingsError::Value)?);
        Ok(())
    }

    pub(crate) fn parameter(&self, key: &str) -> Result<Parameter, SettingsError> {
        let parameters = self.parameters();
        parameters.iter().find(|parameter| parameter.key == key).cloned().ok_or_else(|| {
            let hint = match nearest(key, parameters.iter().map(|parameter| parameter.key.as_str())) {
                Some(known) => format!("did you mean `{known}`?"),
                None => "`stg2-lab list` shows all".into(),
            };
            SettingsError::Key(format!("unknown parameter `{}`; {hint}", printable(key)))
        })
    }

    /// Checks `settings`, and gives exactly the values that decide a run: defaults are filled in, and the parameters of
    /// strategies that are not chosen are left out.
    pub fn resolve(&self, settings: &Settings) -> Result<Settings, SettingsError> {
        let fill = |resolved: &mut Settings, parameters: Vec<Parameter>| {
            parameters.iter().try_for_each(|parameter| {
                let value = parameter.admit(settings.get(&parameter.key).unwrap_or(&parameter.default));
                value.map(|value| resolved.insert(&parameter.key, value)).map_err(SettingsError::Value)
            })
        };
        let mut resolved = Settings::default();
        fill(&mut resolved, self.general_parameters())?;
        let own = self.chosen(&resolved).flat_map(|strategy| strategy.parameters.iter().cloned()).collect();
        fill(&mut resolved, own)?;
        Ok(resolved)
    }
}
