//! Published and measured figures in one shape, so that the same code makes tables of both.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Deserialize;

use crate::lab::Status;
use crate::report::study::{Arm, GROUPS, LEVEL2_SECONDS, LIGHTPATHS, SECONDS, Study, Trial};

const PUBLISHED: &str = include_str!("../../../experiments/published.csv");
/// The paper runs its ablations with this many workers.
const PUBLISHED_WORKERS: u32 = 8;

/// A column of the paper's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    /// The confidential industrial method, of which there are only published figures.
    Benchmark,
    /// CH-M.
    Threads(u32),
    /// CH on as many threads as the ablations.
    Base,
    /// By the name of its built-in variant.
    Ablation(&'static str),
}

pub const WITHOUT_AGGREGATION: Method = Method::Ablation("ch-d");
pub const ROUTING_ABLATIONS: [Method; 3] =
    [Method::Ablation("ch-r-dp"), Method::Ablation("ch-r"), Method::Ablation("ch-b")];

impl Method {
    /// The method of a variant's name. `ch` takes its number from `threads`.
    fn named(name: &str, threads: u32) -> Option<Self> {
        let mut ablations = ROUTING_ABLATIONS.into_iter().chain([WITHOUT_AGGREGATION]);
        let whole = name == "ch" || name == format!("ch-{threads}");
        ablations
            .find(|method| matches!(method, Self::Ablation(own) if *own == name))
            .or(whole.then_some(Self::Threads(threads)))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Benchmark => write!(out, "Benchmark"),
            Self::Threads(threads) => write!(out, "CH-{threads}"),
            Self::Base => write!(out, "CH"),
            Self::Ablation(name) => write!(out, "{}", name.to_uppercase()),
        }
    }
}

/// What matches a measured instance with a published one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub nodes: usize,
    pub links: usize,
    pub demands: usize,
    pub reach_km: f64,
}

/// One method on one instance.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// `None` while unfinished.
    pub status: Option<Status>,
    pub lightpaths: Option<f64>,
    pub seconds: Option<f64>,
    pub level2_seconds: Option<f64>,
    pub groups: Option<f64>,
}

/// One instance.
#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    pub size: Size,
    pub entries: BTreeMap<Method, Entry>,
}

/// Instances against methods.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub is_published: bool,
    /// The threads of the ablations and of [`Method::Base`].
    pub workers: u32,
    pub rows: Vec<Row>,
}

/// A line of `published.csv`.
#[derive(Deserialize)]
struct Line {
    nodes: usize,
    links: usize,
    demands: usize,
    reach_km: f64,
    variant: String,
    status: String,
    lightpaths: Option<f64>,
    seconds: Option<f64>,
    level2_seconds: Option<f64>,
    groups: Option<f64>,
}

impl Dataset {
    /// The embedded figures. A test holds them to the paper's printed averages, so no line can be lost unnoticed.
    pub fn published() -> Self {
        let mut rows: Vec<Row> = Vec::new();
        for line in csv::Reader::from_reader(PUBLISHED.as_bytes()).deserialize::<Line>().flatten() {
            let Line { nodes, links, demands, reach_km, lightpaths, seconds, level2_seconds, groups, .. } =
                line;
            let size = Size { nodes, links, demands, reach_km };
            let threads = line.variant.strip_prefix("ch-").and_then(|number| number.parse().ok());
            let method = Method::named(&line.variant, threads.unwrap_or(PUBLISHED_WORKERS))
                .unwrap_or(Method::Benchmark);
            let status =
                [Status::Ok, Status::OutOfMemory].into_iter().find(|status| status.name() == line.status);
            let entry = Entry {
                status: status.or(Some(Status::Skipped)),
                lightpaths,
                seconds,
                level2_seconds,
                groups,
            };
            match rows.last_mut().filter(|row| row.size == size) {
                Some(row) => drop(row.entries.insert(method, entry)),
                None => rows.push(Row { name: String::new(), size, entries: [(method, entry)].into() }),
            }
        }
        Self::with_base(true, PUBLISHED_WORKERS, rows)
    }

    /// The arms that bear the paper's names. Of several with one name, the first in the grid counts.
    pub fn measured(study: &Study) -> Self {
        let named: Vec<(Method, &Arm)> = study
            .arms
            .iter()
            .filter_map(|arm| Some((Method::named(arm.variant, arm.threads)?, arm)))
            .collect();
        let is_ablation = |method: &Method| matches!(method, Method::Ablation(_));
        let counts = named.iter().filter(|(method, _)| is_ablation(method)).map(|(_, arm)| arm.threads);
        let workers = counts.max_by_key(|&threads| {
            (
                named.iter().any(|(method, _)| *method == Method::Threads(threads)),
                threads == PUBLISHED_WORKERS,
                threads,
            )
        });
        let workers = workers.unwrap_or(PUBLISHED_WORKERS);
        let chosen =
            || named.iter().rev().filter(|(method, arm)| !is_ablation(method) || arm.threads == workers);
        let rows = study.results.instances.iter().enumerate().map(|(instance, facts)| Row {
            name: study.instance_name(instance).to_owned(),
            size: Size {
                nodes: facts.nodes,
                links: facts.links,
                demands: facts.demands,
                reach_km: facts.reach_km,
            },
            entries: chosen().map(|(method, arm)| (*method, entry(&arm.trials[instance]))).collect(),
        });
        Self::with_base(false, workers, rows.collect())
    }

    fn with_base(is_published: bool, workers: u32, mut rows: Vec<Row>) -> Self {
        for row in &mut rows {
            let base = row.entries.get(&Method::Threads(workers)).copied();
            row.entries.extend(base.map(|entry| (Method::Base, entry)));
        }
        Self { is_published, workers, rows }
    }

    pub fn methods(&self) -> BTreeSet<Method> {
        self.rows.iter().flat_map(|row| row.entries.keys().copied()).collect()
    }
}

fn entry(trial: &Trial) -> Entry {
    let [lightpaths, seconds, level2_seconds, groups] =
        [LIGHTPATHS, SECONDS, LEVEL2_SECONDS, GROUPS].map(|metric| trial.mean(metric));
    Entry { status: trial.status(), lightpaths, seconds, level2_seconds, groups }
}
