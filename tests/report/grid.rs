//! Made-up results, and the reports of them.

use std::collections::BTreeMap;
use std::fs;

use stg2_lab::internals::{InstanceFacts, Results, Run, RunRecord, Status, report};
use tempfile::TempDir;

/// A solved run.
pub fn solved(lightpaths: usize, seconds: f64) -> Option<RunRecord> {
    let mut record =
        RunRecord { lightpaths: Some(lightpaths), seconds, peak_mb: 20.0, ..RunRecord::default() };
    record.statistics.searches = 10 * lightpaths as u64;
    record.statistics.labels = 1000 * lightpaths as u64;
    record.statistics.decisions = (lightpaths * lightpaths) as u64;
    record.statistics.seconds.working = 0.1 * seconds;
    record.statistics.seconds.level2 = 0.9 * seconds;
    Some(record)
}

pub fn failed(status: Status) -> Option<RunRecord> {
    Some(RunRecord { status, seconds: 60.0, reason: "it went wrong".into(), ..RunRecord::default() })
}

/// Instances `net-0`, `net-1` and so on, each with a run of every arm: a variant and its threads. The first
/// variant is the baseline. `record` takes the positions of the instance and the arm.
pub fn grid(
    instances: usize,
    arms: &[(&str, u32)],
    record: impl Fn(usize, usize) -> Option<RunRecord>,
) -> Results {
    let mut results = Results { title: "trial".into(), baseline: arms[0].0.into(), ..Results::default() };
    for instance in 0..instances {
        let (name, nodes) = (format!("net-{instance}"), 10 * (instance + 1));
        let facts =
            InstanceFacts { nodes, links: 2 * nodes, demands: 50, wavelengths: 40, ..Default::default() };
        results.instances.push(InstanceFacts {
            network: name.clone(),
            name,
            reach_km: 600.0,
            lower_bound: 80,
            ..facts
        });
        for (arm, &(variant, threads)) in arms.iter().enumerate() {
            let record = record(instance, arm);
            results.runs.push(Run {
                instance,
                variant: variant.into(),
                threads,
                seed: 1,
                record,
                ..Run::default()
            });
        }
    }
    (results.variants, results.threads) =
        arms.iter().map(|&(variant, threads)| (variant.to_owned(), threads)).unzip();
    results.variants.dedup();
    results.threads.sort_unstable();
    results.threads.dedup();
    results
}

/// `ch` needs 100 lightpaths and 1 s on each instance. `other` needs 110, 120 and so on, and 2 s or 8 s in turn.
pub fn two_variants(instances: usize) -> Results {
    grid(instances, &[("ch", 1), ("other", 1)], |instance, arm| match arm {
        0 => solved(100, 1.0),
        _ => solved(110 + 10 * instance, [2.0, 8.0][instance % 2]),
    })
}

/// A report in a folder of its own.
pub struct Report(pub TempDir);

impl Report {
    pub fn of(results: &Results) -> Self {
        let folder = TempDir::new().unwrap();
        report::write(results, folder.path()).unwrap();
        Self(folder)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The rows of a CSV file, by heading.
    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_reader(self.text(name).as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    /// Some columns of one row of a CSV file.
    pub fn cells<const N: usize>(&self, name: &str, row: usize, headings: [&str; N]) -> [String; N] {
        let row = &self.rows(name)[row];
        headings.map(|heading| row.get(heading).unwrap_or_else(|| panic!("no {heading} in {row:?}")).clone())
    }

    /// The names of the files in `subfolder`, sorted.
    pub fn files(&self, subfolder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(subfolder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}
