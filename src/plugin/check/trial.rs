//! The trials themselves. They run in the child process.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::cases;
use super::stopwatch::{self, CallCost};
use crate::construct::paper::audit;
use crate::engine::{Audit, MoveTally, Problem, Reference};
use crate::network::Instance;
use crate::plan::{Plan, listing};
use crate::settings::Settings;
use crate::strategy::dominance::PAPER_RULES;
use crate::strategy::{Family, Registry, SettingsError, Strategy};
use crate::text::printable;
use crate::verify::verify;
use crate::{ImportOptions, Silent, SolveError, Statistics};

/// A rule that stands alone may prune too little for any search to end. This keeps such searches short.
const LABELS_ALONE: i64 = 2000;
/// The settings with which a move is tried, unless the user gives others. Both stages then draw it.
const FOR_MOVES: [(&str, &str); 2] = [("improve_moves", "2000"), ("redesign", "0.8")];

#[derive(Serialize, Deserialize)]
pub enum Trial {
    /// Gives a list of [`Solved`]. Going backwards exposes state that outlives a run.
    Solve { backwards: bool },
    /// Gives a list of [`Audited`].
    Audit,
    /// Gives a [`CallCost`].
    Time,
    /// On the user's network in this instance file. Gives a [`Solved`], and a list of [`Audited`].
    Network(std::ffi::OsString),
}

/// One instance, solved and verified on one thread and on two.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Solved {
    pub instance: String,
    /// Lightpaths and labels on one thread; `None` where the wavelengths ran out.
    pub counts: Option<(usize, u64)>,
    /// The same without the plugin.
    pub baseline: Option<(usize, u64)>,
    /// False if the plan on one thread was seen to differ without shortcuts, where the strategy is called for everything.
    pub keeps_promises: bool,
    /// For a move: what became of its proposals on one thread.
    pub proposals: Option<MoveTally>,
    /// Of both listings and their counters.
    digest: String,
}

/// The searches of several instances under one choice of strategies.
#[derive(Serialize, Deserialize)]
pub struct Audited {
    /// The choice and its reference, in words.
    pub what: String,
    pub has_plugin: bool,
    pub is_exact: bool,
    pub audits: Vec<Audit>,
}

/// The paper's heuristic with the user's changes.
pub fn baseline(registry: &Registry, changes: &[(String, String)]) -> Result<Settings, SettingsError> {
    let mut settings = registry.variant("ch")?;
    changes.iter().try_for_each(|(key, value)| registry.set(&mut settings, key, value.as_str()))?;
    Ok(settings)
}

/// Whether a strategy of the family can make a search miss the cheapest route.
pub fn may_lose_routes(family: Family) -> bool {
    matches!(family, Family::Dominance | Family::Bound)
}

/// One strategy under trial.
pub struct Subject {
    registry: Registry,
    strategy: Strategy,
    baseline: Settings,
}

fn message(error: impl ToString) -> String {
    error.to_string()
}

impl Subject {
    pub fn new(library: &Path, name: &str, changes: &[(String, String)]) -> Result<Self, String> {
        let mut registry = Registry::default();
        crate::plugin::load(library, &mut registry).map_err(message)?;
        let strategy = registry.strategies().iter().rfind(|strategy| strategy.name == name).cloned();
        let strategy = strategy.ok_or("the library lists other strategies each time it is loaded")?;
        let is_move = strategy.family() == Family::Improvement;
        let budget =
            FOR_MOVES.iter().filter(|_| is_move).map(|&(key, value)| (key.to_owned(), value.to_owned()));
        let changes = Vec::from_iter(budget.chain(changes.iter().cloned()));
        Ok(Self { baseline: baseline(&registry, &changes).map_err(message)?, registry, strategy })
    }

    pub fn run(&self, trial: Trial) -> Result<serde_json::Value, String> {
        let result = match trial {
            Trial::Solve { backwards } => serde_json::to_value(self.solve_all(backwards)?),
            Trial::Audit => serde_json::to_value(self.audit_all()?),
            Trial::Time => serde_json::to_value(self.time()?),
            Trial::Network(file) => serde_json::to_value(self.try_network(Path::new(&file))?),
        };
        result.map_err(message)
    }

    fn changed(&self, settings: &Settings, key: &str, value: impl ToString) -> Result<Settings, String> {
        let mut settings = settings.clone();
        self.registry.set(&mut settings, key, value.to_string().as_str()).map_err(message)?;
        Ok(settings)
    }

    /// The baseline with the strategy: a rule or a move after the built-in ones, any other in place of its family's default.
    fn chosen(&self) -> Result<Settings, String> {
        let (family, name) = (self.strategy.family(), &self.strategy.name);
        let before = match family {
            Family::Dominance => PAPER_RULES.join(",") + ",",
            Family::Improvement => self
                .baseline
                .names(family.key())
                .iter()
                .filter(|other| *other != name)
                .map(|other| format!("{other},"))
                .collect(),
            _ => String::new(),
        };
        self.changed(&self.baseline, family.key(), before + name)
    }

    fn solve_all(&self, backwards: bool) -> Result<Vec<Solved>, String> {
        let mut instances = cases::small()?;
        instances.push(cases::with_risks()?);
        if backwards {
            instances.reverse();
        }
        // After the built-in rules, a false promise could go unnoticed, since they strike first.
        let mut keeps_promises = true;
        if self.strategy.family() == Family::Dominance {
            for instance in &cases::tiny()? {
                keeps_promises &= self.is_same_without_shortcuts(instance, &self.alone()?)?;
            }
        }
        let solve = |instance| {
            let solved = self.solve(instance)?;
            let may_promise = self.strategy.family() != Family::Improvement;
            Ok(Solved {
                keeps_promises: (!may_promise
                    || self.is_same_without_shortcuts(instance, &self.chosen()?)?)
                    && keeps_promises,
                ..solved
            })
        };
        instances.iter().map(solve).collect()
    }

    /// The baseline with the strategy as its only rule.
    fn alone(&self) -> Result<Settings, String> {
        let only_rule = self.changed(&self.baseline, Family::Dominance.key(), &self.strategy.name)?;
        self.changed(&only_rule, "label_limit", LABELS_ALONE)
    }

    /// Whether one thread makes the same plan and labels with shortcuts and without.
    fn is_same_without_shortcuts(&self, instance: &Instance, settings: &Settings) -> Result<bool, String> {
        let with = |shortcuts: bool| {
            let settings = self.changed(&self.changed(settings, "threads", 1)?, "shortcuts", shortcuts)?;
            let solved = construct(instance, &settings, &self.registry)?;
            Ok::<_, String>(
                solved.map(|(plan, work)| (Plan { settings: Settings::default(), ..plan }, work.labels)),
            )
        };
        Ok(with(true)? == with(false)?)
    }

    /// Here routes are reused as the settings say, so the audit sees the searches of a real run, and not millions.
    fn try_network(&self, file: &Path) -> Result<(Solved, Vec<Audited>), String> {
        let instance = crate::load(file, &ImportOptions::default()).map_err(message)?.instance;
        let solved = self.solve(&instance)?;
        let what = format!("{}, against the built-in search", solved.instance);
        let audited = may_lose_routes(self.strategy.family())
            .then(|| self.audit(what, true, &self.chosen()?, &[instance], Reference::BuiltIn));
        Ok((solved, audited.transpose()?.into_iter().collect()))
    }

    fn solve(&self, instance: &Instance) -> Result<Solved, String> {
        let counts = |(plan, work): &(Plan, Statistics)| (plan.lightpaths.len(), work.labels);
        let baseline = construct(instance, &self.baseline, &self.registry)?.as_ref().map(counts);
        let on = |threads: u32| {
            construct(instance, &self.changed(&self.chosen()?, "threads", threads)?, &self.registry)
        };
        let (solutions, mut digest) = ([on(1)?, on(2)?], blake3::Hasher::new());
        for (plan, work) in solutions.iter().flatten() {
            verify(plan)
                .map_err(|violations| format!("the plan of {} is invalid: {violations}", instance.name))?;
            listing::write(plan, &mut digest).map_err(message)?;
            digest.update(format!("{} {:?}", work.labels, work.rules).as_bytes());
        }
        let (counts, digest) = (solutions[0].as_ref().map(counts), digest.finalize().to_string());
        Ok(Solved {
            instance: printable(&instance.name).into(),
            counts,
            baseline,
            keeps_promises: true,
            proposals: solutions[0]
                .as_ref()
                .and_then(|(_, work)| work.moves.get(&self.strategy.name).copied()),
            digest,
        })
    }

    fn audit_all(&self) -> Result<Vec<Audited>, String> {
        let (small, tiny, chosen) = (cases::small()?, cases::tiny()?, self.chosen()?);
        let alone;
        let mut rows = vec![
            ("with it, against the built-in search", &chosen, &small, Reference::BuiltIn),
            ("with it, against an exact search", &chosen, &tiny, Reference::Exact),
        ];
        if self.strategy.family() == Family::Dominance {
            alone = self.alone()?;
            rows.push(("as the only rule, against an exact search", &alone, &tiny, Reference::Exact));
        }
        rows.push(("without it, against an exact search", &self.baseline, &tiny, Reference::Exact));
        let audit_row = |(what, settings, instances, reference): (&str, &Settings, &Vec<Instance>, _)| {
            let has_plugin = !std::ptr::eq(settings, &self.baseline);
            // Without reuse, every decision is a search.
            let settings = self.changed(settings, "reuse", "none")?;
            self.audit(what.into(), has_plugin, &settings, instances, reference)
        };
        rows.into_iter().map(audit_row).collect()
    }

    fn audit(
        &self,
        what: String,
        has_plugin: bool,
        settings: &Settings,
        instances: &[Instance],
        reference: Reference,
    ) -> Result<Audited, String> {
        let settings = self.changed(&self.changed(settings, "threads", 1)?, "search", "labeling")?;
        let audits = instances
            .iter()
            .map(|instance| audit(&Problem::new(instance, &settings, &self.registry)?, reference));
        let audits = audits.filter_map(|audit| unless_out_of_wavelengths(audit).transpose());
        Ok(Audited {
            what,
            has_plugin,
            is_exact: reference == Reference::Exact,
            audits: audits.collect::<Result<_, String>>()?,
        })
    }

    fn time(&self) -> Result<CallCost, String> {
        // A rule goes first here, so that it sees every new label and not just the survivors of the others.
        let mut settings = self.chosen()?;
        if self.strategy.family() == Family::Dominance {
            let rules = format!("{},{}", self.strategy.name, PAPER_RULES.join(","));
            settings = self.changed(&settings, Family::Dominance.key(), rules)?;
            settings = self.changed(&settings, Family::Reuse.key(), "none")?;
        }
        let instances = cases::small()?;
        stopwatch::measure(&self.strategy, |timed| {
            let mut registry = Registry::default();
            registry.add(timed).map_err(message)?;
            instances.iter().try_for_each(|instance| construct(instance, &settings, &registry).map(drop))
        })
    }
}

fn construct(
    instance: &Instance,
    settings: &Settings,
    registry: &Registry,
) -> Result<Option<(Plan, Statistics)>, String> {
    if registry.resolve(settings).map_err(message)?.integer("improve_moves") > 0 {
        return unless_out_of_wavelengths(
            crate::solve(instance, settings, registry, &Silent).map(|it| (it.plan, it.statistics)),
        );
    }
    let mut statistics = Statistics::default();
    let built = Problem::new(instance, settings, registry)
        .and_then(|problem| crate::construct::construct(&problem, &Silent, &mut statistics));
    unless_out_of_wavelengths(built.map(|(plan, _)| (plan, statistics)))
}

/// A wasteful strategy may use up the wavelengths. That is a result, and no fault.
fn unless_out_of_wavelengths<T>(outcome: Result<T, SolveError>) -> Result<Option<T>, String> {
    match outcome {
        Err(SolveError::OutOfWavelengths(_)) => Ok(None),
        other => other.map(Some).map_err(message),
    }
}
