//! `tune`: races settings against each other on a config's instances, and judges the winner on others.

mod findings;
mod racing;
mod ranking;
mod runner;
mod space;
mod tuned;

use std::collections::BTreeMap;
use std::path::PathBuf;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use findings::{Tried, TunedParameter, Tuning, Values};
pub use runner::Halt;
pub(super) use tuned::findings_for;

use self::racing::{Budget, FIRST_TEST, Raced, Racing};
use self::ranking::mean;
use self::runner::StoreRunner;
use self::space::Dimension;
use self::tuned::TunedConfig;
use super::config::{Config, ConfigFile, InstanceTable, Objective, Place, TuneOptions};
use super::grid::{Block, Trial};
use super::{Execution, Experiment, LabError, Notify, Store};
use crate::text::count;

const DEFAULT_RUNS: usize = 1000;
/// A setting that acts in none of this many random candidates is taken never to act.
const PROBES: usize = 300;

/// A config that has passed every check for tuning.
pub struct Tuner<'a> {
    experiment: Experiment<'a>,
    options: &'a TuneOptions,
    dimensions: Vec<Dimension>,
    budget: Budget,
    raced: Vec<Block>,
    unseen: Vec<Block>,
    tuned: TunedConfig,
}

/// How tuning ended. The store holds the grid of the verdict.
pub struct Tuned {
    /// The path of `tuned.toml`.
    pub config: PathBuf,
    /// The runs of candidates that crashed or gave an invalid plan.
    pub faults: usize,
    /// False if not even the winner found a plan in any race.
    pub has_plans: bool,
}

impl<'a> Tuner<'a> {
    /// Checks the whole config. Nothing is written, but for the builds of plugins.
    pub fn new(file: &'a ConfigFile, notify: Notify<'_>) -> Result<Self, LabError> {
        let place = Place::top("tune");
        let missing = || file.error(&place, "the config has no [tune] table; configs/tune.toml shows one");
        let options = file.config.tune.as_ref().ok_or_else(missing)?;
        if file.config.precision_percent.is_some() {
            let message =
                "tuning takes its samples as they are written; size them with `count` and `tune.unseen`";
            return Err(file.error(&Place::top("precision_percent"), message));
        }
        let mut experiment = Experiment::for_trials(file, notify)?;
        let dimensions =
            space::dimensions(file, &options.parameters, |key, written| experiment.parameter(key, written))?;
        let probes = probes(&dimensions);
        probes.iter().try_for_each(|values| experiment.check(values))?;
        refuse_idle(&experiment, &dimensions, &probes)?;
        experiment.warn_of_unchosen_plugins(&probes, notify);

        let runs = options.budget_runs.map_or(DEFAULT_RUNS, |runs| runs.get() as usize);
        let least = Racing::least_budget(dimensions.len());
        if runs < least {
            let message =
                format!("races over {} need at least {least} runs", count(dimensions.len(), "setting"));
            return Err(file.error(&place.then("budget_runs"), message));
        }
        let budget =
            Budget { runs, seconds: options.budget_seconds.map_or(f64::INFINITY, |most| most.get().into()) };
        if options.objective == Objective::Seconds && file.config.jobs.is_some_and(|jobs| jobs.get() > 1) {
            notify(
                "warning: runs that share the machine distort each other's times; tune for time with `jobs = 1`",
            );
        }

        let raced = experiment.blocks_from(0);
        if raced.len() < FIRST_TEST {
            let message = format!(
                "a race needs {FIRST_TEST} pairs of an instance and a seed, and gains from dozens, but there are {}; \
                 add instances, or `seeds` with `shuffle = true`",
                raced.len()
            );
            return Err(file.error(&place, message));
        }
        let tuned = TunedConfig::new(file)?;
        let tables = tuned.unseen.iter().map(|table| table.clone().try_into::<InstanceTable>());
        let tables = tables.collect::<Result<Vec<_>, _>>().map_err(|error| file.error(&place, error))?;
        let unseen = experiment.add_unseen(&tables, &place.then("unseen"), notify)?;
        Ok(Self { experiment, options, dimensions, budget, raced, unseen, tuned })
    }

    /// What [`Self::tune`] would do.
    pub fn preview(&self) -> String {
        let keys: Vec<&str> = self.dimensions.iter().map(|dimension| dimension.key.as_str()).collect();
        format!(
            "tuning {} of {} in at most {} runs, on {} pairs of an instance and a seed; {} more are kept for the verdict",
            keys.join(", "),
            self.experiment.grid.baseline,
            self.budget.runs,
            self.raced.len(),
            self.unseen.len()
        )
    }

    /// Makes the runs that the store lacks: of the races, of the verdict, and of the winner with each setting reset.
    pub fn tune(self, store: &'a Store, execution: Execution<'a>) -> Result<Tuned, Halt> {
        let notify = &runner::without_repeats(execution.notify);
        let execution = Execution { notify, ..execution };
        notify(&self.preview());
        let Self { mut experiment, options, dimensions, budget, raced, unseen, tuned } = self;
        experiment.begin(store, execution)?;
        experiment.install(store, notify)?;
        let (file, objective) = (experiment.file, options.objective);
        let (variants, baseline) = (experiment.grid.variants.clone(), experiment.grid.baseline.clone());
        let racing = Racing {
            dimensions: &dimensions,
            objective,
            // With half the margin, the verdict can still show that nothing is lost.
            allowance: (file.config.report.margin_percent.lightpaths / 200.0).ln_1p(),
            budget,
            blocks: raced.len(),
            random: ChaCha8Rng::seed_from_u64(options.seed.unwrap_or(1)),
        };
        let mut runner = StoreRunner {
            experiment,
            store,
            execution,
            objective,
            budget_runs: budget.runs,
            blocks: raced,
            failures: BTreeMap::new(),
        };
        let Raced { candidates, winner, races, runs } = racing.run(&mut runner)?;
        if races == 0 {
            let message = "this pays for no race: the baseline's first runs take too much of it";
            return Err(file.error(&Place::top("tune").then("budget_seconds"), message).into());
        }

        let mut changes = candidates[winner].values.clone();
        changes.retain(|key, value| {
            dimensions.iter().any(|dimension| dimension.key == *key && dimension.default != *value)
        });
        if changes.is_empty() {
            notify("note: no candidate has beaten the baseline, so the winner has the baseline's settings");
        }
        let has_plans = candidates[winner].failures < candidates[winner].runs;
        let mut names =
            (1..).map(|number| if number == 1 { "tuned".into() } else { format!("tuned-{number}") });
        let variant = names.find(|name| !file.config.variant.contains_key(name)).unwrap_or_default();
        let config = tuned::write(store, &tuned.text(&variants, &baseline, &variant, &changes), notify)?;
        let mut verdict_file = ConfigFile::read(&config)?;
        // The command line may have changed these.
        let Config { executor, time_limit_seconds, memory_limit_mb, .. } = &mut verdict_file.config;
        (*executor, *time_limit_seconds, *memory_limit_mb) =
            (file.config.executor, file.config.time_limit_seconds, file.config.memory_limit_mb);
        let mut verdict = Experiment::new(&verdict_file, &|_| {})?;
        notify("the winner now meets the baseline on the unseen instances");
        match verdict.execute(store, execution)? {
            0 => notify("each of its settings is now reset in turn, to see which matter"),
            queued => return Err(Halt::Queued(queued)),
        }
        let parameters = effects(&mut runner, &dimensions, &changes, &unseen)?;
        verdict.grid.tuning =
            Some(Tuning { objective, variant, races, runs, candidates, winner, parameters });
        verdict.install(store, notify)?;

        for (status, (runs, first)) in &runner.failures {
            let kind = if status.is_fault() { "warning" } else { "note" };
            notify(&format!(
                "{kind}: {} of candidates ended as {status}; the first is {first}",
                count(*runs, "run")
            ));
        }
        let faults =
            runner.failures.iter().filter(|(status, _)| status.is_fault()).map(|(_, (runs, _))| runs).sum();
        Ok(Tuned { config, faults, has_plans })
    }
}

/// Candidates that show before any run what is wrong with a space: random ones, and two with the ends of all ranges.
fn probes(dimensions: &[Dimension]) -> Vec<Values> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let ends = |is_last| {
        dimensions.iter().map(|dimension| (dimension.key.clone(), dimension.end(is_last))).collect()
    };
    (0..PROBES).map(|_| space::draw(dimensions, None, &mut random)).chain([false, true].map(ends)).collect()
}

/// Fails where a tuned setting acts in none of `probes`.
fn refuse_idle(
    experiment: &Experiment<'_>,
    dimensions: &[Dimension],
    probes: &[Values],
) -> Result<(), LabError> {
    let idle: Vec<_> = probes.iter().map(|values| experiment.idle_among(values)).collect();
    for Dimension { key, default, place, .. } in dimensions {
        let mut changed = probes.iter().zip(&idle).filter(|(values, _)| values[key] != *default);
        let first = changed.next().and_then(|(_, idle)| idle.get(key));
        if let Some(why) = first.filter(|_| changed.all(|(_, idle)| idle.contains_key(key))) {
            return Err(experiment.file.error(place, format!("tuning `{key}` changes nothing: {why}")));
        }
    }
    Ok(())
}

/// For each dimension, what the winner with these `changes` loses on the `unseen` blocks when it alone is reset.
fn effects(
    runner: &mut StoreRunner<'_>,
    dimensions: &[Dimension],
    changes: &Values,
    unseen: &[Block],
) -> Result<Vec<TunedParameter>, Halt> {
    let without = |key: &String| {
        let mut values = changes.clone();
        values.remove(key);
        (format!("without-{key}"), values)
    };
    let entrants: Vec<_> =
        [("winner".into(), changes.clone())].into_iter().chain(changes.keys().map(without)).collect();
    let on = |&block: &Block| {
        entrants.iter().map(move |(name, values)| Trial { name: name.clone(), values, block })
    };
    let outcomes = runner.make(&unseen.iter().flat_map(on).collect::<Vec<_>>())?;

    let effect = |dimension: &Dimension| {
        let (mut by_network, mut failures) = (BTreeMap::<_, Vec<f64>>::new(), 0);
        let reset = changes.keys().position(|key| *key == dimension.key);
        for ((block, outcomes), reset) in
            unseen.iter().zip(outcomes.chunks(entrants.len())).zip(reset.iter().cycle())
        {
            let network = runner.experiment.grid.instances[block.instance].facts.identity();
            match [0, reset + 1].map(|entrant| outcomes[entrant].cost(runner.objective)) {
                [Some(with), Some(without)] => by_network.entry(network).or_default().push(without - with),
                [with, _] => failures += usize::from(with.is_some()),
            }
        }
        TunedParameter {
            key: dimension.key.clone(),
            default: dimension.default.clone(),
            is_logarithmic: dimension.is_logarithmic(),
            ratios: by_network.values().filter_map(|differences| mean(differences)).map(f64::exp).collect(),
            failures,
        }
    };
    Ok(dimensions.iter().map(effect).collect())
}
