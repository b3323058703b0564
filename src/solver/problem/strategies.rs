//! Makes the states of the strategies that a run has chosen, and names the one that is at fault.

use super::Problem;
use crate::solver::SolveError;
use crate::solver::search::Rules;
use crate::strategy::{Context, Factory, Family, Fault, Strategy};

/// Makes the state of the chosen strategy of a family that takes just one.
macro_rules! make {
    ($problem:expr, $family:ident) => {
        $problem.chosen($crate::strategy::Family::$family).and_then(|strategy| match &strategy.factory {
            $crate::strategy::Factory::$family(make) => make($problem.context())
                .map_err(|fault| $crate::solver::SolveError::blame(&strategy.name, fault)),
            _ => unreachable!("a strategy's family is that of its factory"),
        })
    };
}
pub(in crate::solver) use make;

impl Problem<'_> {
    pub fn context(&self) -> Context<'_> {
        Context { instance: self.instance, topology: &self.topology, settings: &self.settings }
    }

    pub(in crate::solver) fn chosen(&self, family: Family) -> Result<&Strategy, SolveError> {
        let strategy = self.registry.chosen(&self.settings).find(|strategy| strategy.family() == family);
        strategy.ok_or_else(|| SolveError::blame(family.key(), Fault("none is chosen".into())))
    }

    /// The error for a fault of the family's chosen strategy.
    pub(in crate::solver) fn blame(&self, family: Family, fault: Fault) -> SolveError {
        SolveError::blame(self.settings.text(family.key()), fault)
    }

    /// The states of the named dominance rules.
    pub fn rules(&self, names: &[impl AsRef<str>]) -> Result<Rules, SolveError> {
        let mut rules = Rules::default();
        for name in names {
            for strategy in
                self.registry.strategies().iter().filter(|strategy| strategy.name == name.as_ref())
            {
                if let Factory::Dominance(make) = &strategy.factory {
                    let state =
                        make(self.context()).map_err(|fault| SolveError::blame(&strategy.name, fault))?;
                    rules.add(&strategy.name, state);
                }
            }
        }
        Ok(rules)
    }
}
