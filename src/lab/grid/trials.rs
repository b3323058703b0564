//! Runs that no config lists: the baseline with other values, on chosen instances and seeds. Tuning asks for them.

use std::collections::{BTreeMap, HashSet};
use std::slice;

use super::variants::Variant;
use super::{Cell, Experiment, expand, idle, instances};
use crate::lab::config::{ConfigFile, InstanceTable, Place};
use crate::lab::{Execution, LabError, Notify, Store, Values};
use crate::settings::{Kind, Parameter, Settings, Value};
use crate::text::{printable, suggestion};

/// An instance of the experiment, with a seed.
#[derive(Clone, Copy)]
pub struct Block {
    pub instance: usize,
    seed_position: usize,
}

/// One run.
pub struct Trial<'a> {
    /// What it is called in place of a variant.
    pub name: String,
    pub values: &'a Values,
    pub block: Block,
}

impl<'a> Experiment<'a> {
    /// As [`Experiment::new`], for a config whose baseline has just one run on each block.
    pub(in crate::lab) fn for_trials(file: &'a ConfigFile, notify: Notify<'_>) -> Result<Self, LabError> {
        let experiment = Self::checked(file, notify)?;
        let Variant { name, sweep, threads, .. } = experiment.baseline();
        let refuse = |place: &Place, what| {
            Err(file.error(place, format!("tuning starts from the baseline, {name}, which must {what}")))
        };
        if let Some((_, place)) = sweep.values().next() {
            return refuse(place, "sweep nothing; move this to [tune.parameters]");
        }
        if let Some((_, place)) =
            experiment.variants.iter().flat_map(|variant| &variant.only).flatten().next()
        {
            return Err(file.error(
                place,
                "in tuning, every variant runs on all the unseen instances; leave `only` out",
            ));
        }
        if threads.len() > 1 {
            return refuse(&Place::top("threads"), "have one thread count");
        }
        Ok(experiment)
    }

    fn baseline(&self) -> &Variant {
        let position = self.variants.iter().position(|variant| variant.name == self.grid.baseline);
        &self.variants[position.unwrap_or_default()]
    }

    /// The setting `key`, with the baseline's value as its default. `written` is what the config lets it take.
    pub(in crate::lab) fn parameter(&self, key: &str, written: &toml::Value) -> Result<Parameter, String> {
        let Variant { settings, command, .. } = self.baseline();
        if command.is_some() {
            return placeholder(settings, key, written);
        }
        let known = self.libraries.registry.parameter(key).map_err(|error| error.to_string())?;
        Ok(Parameter { default: known.admit(settings.get(key).unwrap_or(&known.default))?, ..known })
    }

    fn with(&self, values: &Values) -> Settings {
        let mut settings = self.baseline().settings.clone();
        values.iter().for_each(|(key, value)| settings.insert(key, value.clone()));
        settings
    }

    /// Those of `values` that cannot act, each with the reason.
    pub(in crate::lab) fn idle_among(&self, values: &Values) -> BTreeMap<String, String> {
        let Variant { command: None, threads, .. } = self.baseline() else { return BTreeMap::new() };
        let mut settings = self.with(values);
        settings.insert("threads", threads[0].into());
        let idle = |key: &String| Some((key.clone(), self.libraries.registry.why_useless(key, &settings)?));
        values.keys().filter_map(idle).collect()
    }

    /// Fails if the baseline could not be run with `values`.
    pub(in crate::lab) fn check(&mut self, values: &Values) -> Result<(), LabError> {
        let block = Block { instance: 0, seed_position: 0 };
        self.cells_of(&Trial { name: "a candidate of [tune.parameters]".into(), values, block }).map(drop)
    }

    fn cells_of(&mut self, Trial { name, values, block }: &Trial<'_>) -> Result<Vec<Cell>, LabError> {
        let (settings, seeds) = (self.with(values), vec![self.baseline().seeds[block.seed_position]]);
        let variant = [Variant { name: name.clone(), settings, seeds, ..self.baseline().clone() }];
        let on = slice::from_ref(&self.instances[block.instance]);
        let mut cells = expand::cells(self.file, on, &variant, &self.libraries, &mut self.hashes)?;
        for cell in &mut cells {
            (cell.instance, cell.job.seed_position, cell.job.keep_plan) =
                (block.instance, block.seed_position, false);
        }
        Ok(cells)
    }

    /// Warns of the plugins that neither a variant nor any of `candidates` chooses.
    pub(in crate::lab) fn warn_of_unchosen_plugins(&self, candidates: &[Values], notify: Notify<'_>) {
        let of_variants = self.grid.cells.iter().flat_map(|cell| cell.job.libraries.clone());
        let of_candidates = candidates.iter().flat_map(|values| self.libraries.used_by(&self.with(values)));
        idle::warn_of_unchosen_plugins(
            of_variants.chain(of_candidates).collect(),
            &self.libraries.registry,
            notify,
        );
    }

    /// The blocks of the instances from the `first` on.
    pub(in crate::lab) fn blocks_from(&self, first: usize) -> Vec<Block> {
        let of = |instance| {
            (0..self.baseline().seeds.len()).map(move |seed_position| Block { instance, seed_position })
        };
        (first..self.instances.len()).flat_map(of).collect()
    }

    /// Adds the instances of `tables`, which must be other networks than those so far, and gives their blocks.
    pub(in crate::lab) fn add_unseen(
        &mut self,
        tables: &[InstanceTable],
        place: &Place,
        notify: Notify<'_>,
    ) -> Result<Vec<Block>, LabError> {
        let (unseen, first) =
            (instances::prepare_tables(self.file, tables, place, notify)?, self.instances.len());
        let seen: HashSet<&String> = self.grid.instances.iter().map(|entry| entry.facts.identity()).collect();
        if let Some(twice) = unseen.iter().find(|instance| seen.contains(instance.entry.facts.identity())) {
            let name = printable(&twice.entry.facts.name);
            return Err(self
                .file
                .error(place, format!("{name} is not unseen: the races have the same network")));
        }
        self.grid.instances.extend(unseen.iter().map(|instance| instance.entry.clone()));
        self.instances.extend(unseen);
        Ok(self.blocks_from(first))
    }

    /// Makes `trials` the cells of the grid, in their order, and then does as [`Experiment::make_missing`].
    pub(in crate::lab) fn try_out(
        &mut self,
        trials: &[Trial<'_>],
        store: &Store,
        execution: Execution<'_>,
    ) -> Result<usize, LabError> {
        let mut cells = Vec::new();
        for trial in trials {
            cells.extend(self.cells_of(trial)?);
        }
        self.grid.title = "One step of an unfinished tuning; `stg2-lab tune` goes on from here".into();
        let mut names = HashSet::from([&self.grid.baseline]);
        let others = trials.iter().map(|trial| &trial.name).filter(|&name| names.insert(name));
        self.grid.variants = [&self.grid.baseline].into_iter().chain(others).cloned().collect();
        (self.grid.cells, self.grid.controls) = (cells, Vec::new());
        store.write_grid(&mut self.grid)?;
        let missing = execution.selection.workload(&self.grid, store, execution.notify)?.jobs;
        self.make_missing(store, missing, execution)
    }
}

/// An outside solver's setting takes any value of the type that its `set` gives it.
fn placeholder(settings: &Settings, key: &str, written: &toml::Value) -> Result<Parameter, String> {
    let Some(default) = settings.get(key) else {
        let hint = suggestion(key, settings.iter().map(|(key, _)| key));
        return Err(format!("the baseline's `set` gives its command no `{}`; {hint}", printable(key)));
    };
    let kind = match default {
        Value::Switch(_) => Kind::Switch,
        Value::Integer(_) => Kind::Integer(i64::MIN, i64::MAX),
        Value::Real(_) => Kind::Real(f64::MIN, f64::MAX),
        Value::Text(_) | Value::Names(_) => {
            let choices = written.as_array().into_iter().flatten();
            Kind::OneOf(choices.filter_map(|choice| Some(choice.as_str()?.to_owned())).collect())
        }
    };
    Ok(Parameter::new(key, kind, default.clone(), ""))
}
