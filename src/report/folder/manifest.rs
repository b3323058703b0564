//! The list of the files that a report wrote, with their hashes, and the names that a report may use.

use std::collections::{BTreeMap, BTreeSet};

pub const MANIFEST: &str = ".report-manifest";
const FORMAT: &str = "stg2-report-manifest";
const VERSION: u32 = 1;

/// The stems of all tables and plots. One that ends in a hyphen is the start of several.
#[rustfmt::skip]
const STEMS: &[&str] = &[
    "bounds", "comparison-lightpaths", "comparison-time", "failures", "growth", "instances", "lightpaths",
    "lightpaths-by-instance", "moves", "paper-aggregation", "paper-aggregation-published", "paper-averages",
    "paper-overall", "paper-overall-published", "paper-parallel", "paper-parallel-published", "paper-routing",
    "paper-routing-published", "phases", "plugin-boundary", "profiles", "results", "rules", "seeds", "statuses",
    "summary", "sweep-", "threads", "time", "time-by-instance", "timing", "trace-", "trade-off", "verdicts",
    "verdicts-by-family", "verdicts-by-layer", "work", "tuning", "tuning-candidates", "condition-", "best-known",
];

/// Whether some report could write `name`, a path within the results folder. No other path is ever touched.
pub fn is_report_name(name: &str) -> bool {
    let Some((folder, file)) = name.split_once('/') else { return name == "runs.csv" || name == super::PAGE };
    let Some((stem, ending)) = file.split_once('.') else { return false };
    let known = |known: &&str| stem == *known || (known.ends_with('-') && stem.starts_with(known));
    matches!((folder, ending), ("tables", "csv" | "md" | "tex") | ("plots", "svg" | "png" | "pdf" | "tex"))
        && !stem.contains(['/', '\\'])
        && STEMS.iter().any(known)
}

/// Names with the hashes that they may have: the old and the new while an update is under way, else one.
#[derive(Clone, Default)]
pub struct Manifest(BTreeMap<String, BTreeSet<String>>);

/// Why a manifest cannot be read.
pub enum Unreadable {
    Damaged,
    Newer,
}

impl Manifest {
    pub fn parse(text: &str) -> Result<Self, Unreadable> {
        let mut lines = text.lines();
        match lines.next().and_then(|line| line.strip_prefix(FORMAT)?.trim().parse::<u32>().ok()) {
            Some(VERSION) if lines.next_back() == Some("end") => {}
            Some(version) if version > VERSION => return Err(Unreadable::Newer),
            _ => return Err(Unreadable::Damaged),
        }
        let mut manifest = Self::default();
        for line in lines {
            let (hash, name) = line.split_once(' ').ok_or(Unreadable::Damaged)?;
            if is_report_name(name) {
                manifest.0.entry(name.to_owned()).or_default().insert(hash.to_owned());
            }
        }
        Ok(manifest)
    }

    pub fn text(&self) -> String {
        let entries = self
            .0
            .iter()
            .flat_map(|(name, hashes)| hashes.iter().map(move |hash| format!("{hash} {name}\n")));
        format!("{FORMAT} {VERSION}\n{}end\n", entries.collect::<String>())
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) {
        self.0.entry(name.to_owned()).or_default().insert(hash(bytes));
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn lists(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Whether a report wrote these very `bytes` to `name`.
    pub fn wrote(&self, name: &str, bytes: &[u8]) -> bool {
        self.0.get(name).is_some_and(|hashes| hashes.contains(&hash(bytes)))
    }

    /// As [`Manifest::wrote`], and no update of the file was cut short.
    pub fn settled_on(&self, name: &str, bytes: &[u8]) -> bool {
        self.0.get(name).is_some_and(|hashes| hashes.len() == 1) && self.wrote(name, bytes)
    }
}

fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..32].to_owned()
}
