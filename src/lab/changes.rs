//! Why runs that a folder had are made again: what differs from the grid that was last run there.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::grid::{Cell, Grid, Job};
use super::store::Store;
use super::{LabError, RunRecord, provenance};
use crate::text::{count, listed, printable};

const MOST_NAMED: usize = 4;

/// A line for each cause. `to_run` are the jobs of `grid` that the store lacks.
pub(super) fn explain(store: &Store, grid: &Grid, to_run: &[Job]) -> Result<Vec<String>, LabError> {
    let earlier = if to_run.is_empty() { None } else { store.find_grid()?.whole() };
    let Some(earlier) = earlier else { return Ok(Vec::new()) };
    let to_run: HashSet<&String> = to_run.iter().map(|job| &job.key).collect();
    let before: HashMap<String, &Cell> =
        earlier.cells.iter().map(|cell| (earlier.coordinates(cell).join("\n"), cell)).collect();
    // By cause: the runs, and the variants or instances that it concerns.
    let mut causes: BTreeMap<String, (usize, BTreeSet<String>)> = BTreeMap::new();
    for cell in grid.cells.iter().filter(|cell| !cell.skipped && to_run.contains(&cell.job.key)) {
        let Some(old) = before.get(&grid.coordinates(cell).join("\n")) else { continue };
        let Some(record) = store.record_state(&old.job)?.record() else { continue };
        let mut found: Vec<_> = differences(&old.job, &record, &cell.job)
            .into_iter()
            .map(|cause| (cause, cell.variant.clone()))
            .collect();
        if old.job.instance != cell.job.instance {
            found.push((
                "the instance has changed".into(),
                printable(&grid.instances[cell.instance].facts.name).into(),
            ));
        }
        for (cause, subject) in found {
            let (runs, subjects) = causes.entry(cause).or_default();
            *runs += 1;
            subjects.insert(subject);
        }
    }
    let line = |(cause, (runs, subjects)): (String, (usize, BTreeSet<String>))| {
        format!(
            "making {} of {} again: {cause}",
            count(runs, "run"),
            listed(&Vec::from_iter(subjects), MOST_NAMED)
        )
    };
    Ok(causes.into_iter().map(line).collect())
}

fn differences(old: &Job, record: &RunRecord, new: &Job) -> Vec<String> {
    if record.provenance.build != provenance::BUILD {
        return vec!["this is another build of stg2-lab".into()];
    }
    let changed = new.shared.iter().filter_map(|(key, value)| {
        let was = old.shared.get(key).filter(|was| *was != value && key != "seed")?;
        Some(format!("{key} was {was}, and is {value}"))
    });
    let mut causes: Vec<String> = changed.collect();
    if old.libraries != new.libraries && !old.libraries.is_empty() && !new.libraries.is_empty() {
        causes.push(format!(
            "the plugin's library was {}, and is {}",
            old.libraries.join(" "),
            new.libraries.join(" ")
        ));
    }
    if let Some((was, is)) =
        old.solver.as_ref().zip(new.solver.as_ref()).filter(|(was, is)| was.hash() != is.hash())
    {
        let names: Vec<String> =
            is.changed_since(was).iter().map(|name| name.display().to_string()).collect();
        causes.push(match &names[..] {
            [] => "the solver has other files".into(),
            _ => format!("the solver has changed, in {}", listed(&names, MOST_NAMED)),
        });
    }
    if old.key == new.key {
        causes.extend((new.timings() > old.timings()).then(|| "there are more repeats".into()));
        causes.extend((new.keep_plan && !old.keep_plan).then(|| "plans are now kept".into()));
    }
    causes
}
