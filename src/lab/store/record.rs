//! Finished runs in the store, and whether one still answers what a grid asks.

use std::collections::{BTreeMap, BTreeSet};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::checksummed::{self, Found};
use super::{FileKind, Store};
use crate::lab::error::{AtPath, LabError};
use crate::lab::grid::{Cell, Grid, Job, Limits};
use crate::lab::provenance::MACHINE;
use crate::lab::{InstanceFacts, Notify, Results, Run, RunRecord, Status};

/// The content of a record's file.
#[derive(Serialize, Deserialize)]
pub(in crate::lab) struct StoredRun {
    pub key: String,
    /// The limits that the run was made under.
    pub limits: Limits,
    /// Whether something outside killed the process or spoiled the time. That says nothing of the run, so it is made
    /// again.
    pub disturbed: bool,
    pub record: RunRecord,
}

impl StoredRun {
    /// Whether it ran out of memory with no limit but its machine's, and this machine has clearly more.
    fn was_short_of_a_machine(&self, job: &Job) -> bool {
        let had = self.record.provenance.machine.memory_mb;
        (self.record.status, self.limits.memory_mb) == (Status::OutOfMemory, None)
            && job.limits.memory_mb.map_or(MACHINE.memory_mb, u64::from) > had + had / 10
    }
}

/// What the store has for a job.
pub(in crate::lab) enum RecordState {
    Missing,
    Damaged,
    /// It hit a limit that has since been raised.
    HeldBack,
    /// It is shown, but made again: it was disturbed, it has too few timings, or its plan is wanted and was not kept.
    Provisional(RunRecord),
    Settled(RunRecord),
}

impl RecordState {
    pub fn is_settled(&self) -> bool {
        matches!(self, Self::Settled(_))
    }

    /// The record to show.
    pub fn record(self) -> Option<RunRecord> {
        if let Self::Settled(record) | Self::Provisional(record) = self { Some(record) } else { None }
    }
}

impl Store {
    fn find_run(&self, job: &Job) -> Result<Found<StoredRun>, LabError> {
        Ok(match checksummed::read::<StoredRun>(&self.path(FileKind::of(job), &job.key))? {
            Found::Whole(run) if run.key != job.key => Found::Damaged,
            found => found,
        })
    }

    pub(in crate::lab) fn record_state(&self, job: &Job) -> Result<RecordState, LabError> {
        let run = match self.find_run(job)? {
            Found::Missing => return Ok(RecordState::Missing),
            Found::Damaged => return Ok(RecordState::Damaged),
            Found::Whole(run) if run.limits.held_back(run.record.status, job.limits) => {
                return Ok(RecordState::HeldBack);
            }
            Found::Whole(run) if run.was_short_of_a_machine(job) => return Ok(RecordState::HeldBack),
            Found::Whole(run) => run,
        };
        let record = job.limits.applied_to(run.record);
        let lacks_plan =
            job.keep_plan && record.status == Status::Ok && !self.path(FileKind::Plans, &job.key).exists();
        let lacks_timings = record.status == Status::Ok && record.timing.seconds.len().max(1) < job.timings();
        Ok(if run.disturbed || lacks_plan || lacks_timings {
            RecordState::Provisional(record)
        } else {
            RecordState::Settled(record)
        })
    }

    pub(in crate::lab) fn save(&self, job: &Job, run: &StoredRun) -> Result<(), LabError> {
        checksummed::write(&self.path(FileKind::of(job), &job.key), run)
    }

    /// Marks a run to be made again. Its record is shown until then.
    pub(in crate::lab) fn mark_disturbed(&self, job: &Job) -> Result<(), LabError> {
        let run = self.find_run(job)?.whole();
        run.map_or(Ok(()), |run| self.save(job, &StoredRun { disturbed: true, ..run }))
    }

    /// Removes a run's record and plan, so that it counts as not done until it is made again.
    pub(in crate::lab) fn forget(&self, job: &Job) -> Result<(), LabError> {
        [FileKind::of(job), FileKind::Plans].into_iter().try_for_each(|kind| {
            let path = self.path(kind, &job.key);
            match fs::remove_file(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                other => other.cannot("remove", &path),
            }
        })
    }

    /// The grid that was last run here, with the records that it has so far. Damaged ones are named, and count as missing.
    pub fn results(&self, notify: Notify<'_>) -> Result<Results, LabError> {
        self.results_of(&self.grid()?, notify)
    }

    pub(in crate::lab) fn results_of(&self, grid: &Grid, notify: Notify<'_>) -> Result<Results, LabError> {
        let run = |cell: &Cell| {
            Ok(Run {
                instance: cell.instance,
                variant: cell.variant.clone(),
                threads: cell.job.threads(),
                seed: cell.job.seed(),
                sweep: BTreeMap::clone(&cell.sweep),
                record: self.record_of(cell, notify)?,
            })
        };
        let runs: Vec<Run> = grid.cells.iter().map(run).collect::<Result<_, LabError>>()?;
        let threads: BTreeSet<u32> = runs.iter().map(|run| run.threads).collect();
        let swept: BTreeSet<&String> = runs.iter().flat_map(|run| run.sweep.keys()).collect();
        Ok(Results {
            title: grid.title.clone(),
            config: grid.config.clone(),
            baseline: grid.baseline.clone(),
            variants: grid.variants.clone(),
            threads: threads.into_iter().collect(),
            swept: swept.into_iter().cloned().collect(),
            options: grid.options,
            instances: grid.instances.iter().map(|instance| with_family(instance.facts.clone())).collect(),
            controls: grid.controls.iter().map(run).collect::<Result<_, _>>()?,
            display_names: grid.display_names.clone(),
            sampling: grid.sampling,
            excerpt: None,
            tuning: grid.tuning.clone(),
            runs,
        })
    }

    pub(in crate::lab) fn record_of(
        &self,
        cell: &Cell,
        notify: Notify<'_>,
    ) -> Result<Option<RunRecord>, LabError> {
        if cell.skipped {
            let reason = "the variant's `only` leaves this instance out".into();
            let settings = cell.job.settings();
            return Ok(Some(RunRecord { status: Status::Skipped, reason, settings, ..RunRecord::default() }));
        }
        let state = self.record_state(&cell.job)?;
        if matches!(state, RecordState::Damaged) {
            notify(&self.damage_warning(&cell.job, "running the config again redoes it"));
        }
        Ok(state.record())
    }

    pub(in crate::lab) fn damage_warning(&self, job: &Job, outlook: &str) -> String {
        let path = self.path(FileKind::of(job), &job.key);
        format!("warning: the record {} of {} is damaged; {outlook}", path.display(), job.label)
    }
}

/// A grid that was stored without families gets the default ones.
fn with_family(mut facts: InstanceFacts) -> InstanceFacts {
    if facts.family.is_empty() {
        facts.family = InstanceFacts::family_of(&facts.network).to_owned();
    }
    facts
}
