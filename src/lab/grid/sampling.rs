//! `precision_percent`: what a grid grows by, where it starts, and how large each next wave is.
//!
//! A size depends only on the width of the intervals before it, never on where they lie. So stopping favours no
//! verdict, and the same counts give the same waves.

use std::collections::{BTreeSet, HashSet};

use super::instances::MOST_GENERATED;
use super::variants::Variant;
use super::{Cell, Grid, Job};
use crate::lab::config::{ConfigFile, Place};
use crate::lab::outside::placeholders;
use crate::lab::{LabError, Notify, Sampling, Unit};
use crate::text::count;

/// The pairs before a width is believed: a few pairs may all tie, or agree, by chance.
pub(super) const LEAST_SAMPLE: usize = 30;
const LEAST_SEEDS: usize = 3;
const DEFAULT_MOST: usize = 1000;
/// An early width is rough, so one wave multiplies the sample by no more than this.
const MOST_GROWTH: f64 = 3.0;
/// A wave aims this much beyond what the width asks for, so that few waves just fall short.
const OVERSHOOT: f64 = 1.1;

/// The first sample of a config that asks for a precision and generates networks.
pub(super) fn of_networks(file: &ConfigFile) -> Result<Option<Sampling>, LabError> {
    let Some(precision) = file.config.precision_percent else { return Ok(None) };
    if !(precision > 0.0 && precision < 100.0) {
        let message = "a precision is in per cent either way, above 0 and below 100, such as 1";
        return Err(file.error(&Place::top("precision_percent"), message));
    }
    if file.config.max_samples.map(u32::from) > Some(MOST_GENERATED) {
        return Err(
            file.error(&Place::top("max_samples"), format!("`max_samples` may be at most {MOST_GENERATED}"))
        );
    }
    let written: usize = written_counts(file).into_iter().map(|count| count as usize).sum();
    Ok((written > 0).then(|| starting(file, precision, Unit::Network, written, LEAST_SAMPLE)))
}

/// The count of each table that generates networks, as the config has it.
pub(super) fn written_counts(file: &ConfigFile) -> Vec<u32> {
    let generated = file.config.instance.iter().filter(|table| table.generate.is_some());
    generated.map(|table| table.count.map_or(1, u32::from)).collect()
}

fn starting(file: &ConfigFile, precision_percent: f64, unit: Unit, written: usize, least: usize) -> Sampling {
    let most = file.config.max_samples.map_or(DEFAULT_MOST, |most| most.get() as usize).max(written);
    Sampling { precision_percent, unit, size: least.clamp(written, most), most }
}

/// The sample that the config starts with, given its grid so far. Says where seeds, or the precision, cannot act.
pub(super) fn first(
    file: &ConfigFile,
    grid: &Grid,
    notify: Notify<'_>,
) -> Result<Option<Sampling>, LabError> {
    let cells = || grid.cells.iter().filter(|cell| !cell.skipped);
    let is_seeded =
        |variant: &String| cells().any(|cell| cell.variant == *variant && seed_may_matter(&cell.job));
    let has_seeds =
        |variant: &&String| cells().any(|cell| cell.variant == **variant && cell.job.seed_position > 0);
    let is_outside =
        |variant: &&str| cells().any(|cell| cell.variant == *variant && cell.job.solver.is_some());
    let unmoved = grid.variants.iter().filter(has_seeds).filter(|name| !is_seeded(name));
    let (outside, unmoved): (Vec<&str>, Vec<&str>) = unmoved.map(String::as_str).partition(is_outside);
    for name in outside {
        notify(&format!(
            "warning: in variant {name}, seeds cannot act: its command has no {{seed}}, and `shuffle` is off"
        ));
    }
    if !unmoved.is_empty() {
        notify(&format!(
            "warning: seeds cannot change the plans of {}, where nothing is drawn at random; with `shuffle = true` \
             each seed permutes the links and demands",
            unmoved.join(", ")
        ));
    }
    let Some(precision) = file.config.precision_percent else {
        if file.config.max_samples.is_some() {
            notify("warning: `max_samples` does nothing without `precision_percent`");
        }
        return Ok(None);
    };
    let arm = |cell: &Cell| (cell.variant.clone(), format!("{:?}", cell.sweep), cell.job.threads());
    if cells().map(arm).collect::<HashSet<_>>().len() < 2 {
        notify("warning: `precision_percent` does nothing here: there is no second variant to compare");
        return Ok(None);
    }
    let sample = match of_networks(file)? {
        Some(networks) => networks,
        None if grid.variants.iter().any(is_seeded) => {
            let networks: BTreeSet<&String> =
                grid.instances.iter().map(|entry| &entry.facts.network).collect();
            let written = cells().map(|cell| cell.job.seed_position + 1).max().unwrap_or(1);
            starting(
                file,
                precision,
                Unit::Seed,
                written,
                LEAST_SAMPLE.div_ceil(networks.len()).max(LEAST_SEEDS),
            )
        }
        None => {
            notify(
                "warning: `precision_percent` does nothing here: the instances are files, and seeds cannot change \
                 their plans; add `shuffle = true`, or generate instances",
            );
            return Ok(None);
        }
    };
    notify(&format!(
        "starting with {}, and adding more, up to {}, until every change in lightpaths is known to within {precision} point{}",
        sample.unit.count(sample.size),
        sample.most,
        if precision == 1.0 { "" } else { "s" }
    ));
    Ok(Some(sample))
}

/// A plugin is given the seed, so it may draw from it.
fn seed_may_matter(job: &Job) -> bool {
    let settings = &job.shared;
    if let Some(solver) = &job.solver {
        return settings.text("shuffle") != "none" || solver.takes(placeholders::SEED);
    }
    settings.text("shuffle") != "none"
        || ["ordering", "wavelength"].iter().any(|family| settings.text(family) == "random")
        || settings.real("improve_seconds") + settings.real("improve_moves") > 0.0
        || !job.libraries.is_empty()
}

/// The variants, each with at least `seeds` seeds. Variants that share a seed share its successors, and no others.
pub(super) fn with_seeds(variants: &[Variant], seeds: usize) -> Vec<Variant> {
    let written = || variants.iter().flat_map(|variant| variant.seeds.iter().copied());
    let stride = (written().max().unwrap_or(0) - written().min().unwrap_or(0)).wrapping_add(1);
    let extended = |variant: &Variant| {
        let own = &variant.seeds;
        let seed = |position: usize| {
            own[position % own.len()].wrapping_add(stride.wrapping_mul((position / own.len()) as i64))
                & i64::MAX
        };
        Variant { seeds: (0..seeds.max(own.len())).map(seed).collect(), ..variant.clone() }
    };
    variants.iter().map(extended).collect()
}

/// Shares `size` networks among tables in proportion to the counts that they were written with. No table's share
/// ever falls as `size` grows, so a wave keeps the networks of the one before.
pub(super) fn shares(written: &[u32], size: usize) -> Vec<u32> {
    let mut shares = written.to_vec();
    for _ in written.iter().sum::<u32>() as usize..size {
        let growth = |table: &usize| f64::from(shares[*table]) / f64::from(written[*table]);
        if let Some(behind) = (0..written.len()).min_by(|a, b| growth(a).total_cmp(&growth(b))) {
            shares[behind] += 1;
        }
    }
    shares
}

impl Sampling {
    /// The next wave, if the widest interval reaches `widest` points to one side. `None` where this one is the last.
    pub fn next(self, widest: f64) -> Option<Self> {
        // An interval narrows with the square root of the sample.
        let growth = (OVERSHOOT * (widest / self.precision_percent).powi(2)).min(MOST_GROWTH);
        let size = ((self.size as f64 * growth).ceil() as usize).min(self.most);
        (widest > self.precision_percent && size > self.size).then_some(Self { size, ..self })
    }
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Seed => "seed",
        }
    }

    /// "1 network", "30 seeds".
    pub fn count(self, number: usize) -> String {
        count(number, self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_grow_in_proportion_and_never_shrink() {
        assert_eq!(shares(&[2, 1, 1], 20), [10, 5, 5]);
        assert_eq!(shares(&[5, 3], 4), [5, 3]);
        for size in 7..60 {
            let (before, after) = (shares(&[4, 1, 2], size), shares(&[4, 1, 2], size + 1));
            assert!(before.iter().zip(&after).all(|(before, after)| before <= after));
            assert_eq!(after.iter().sum::<u32>() as usize, size + 1);
        }
    }

    #[test]
    fn a_wave_grows_with_the_square_of_the_width_up_to_threefold_and_the_cap() {
        let sample = Sampling { precision_percent: 1.0, unit: Unit::Network, size: 40, most: 100 };
        let size = |widest| sample.next(widest).map(|next| next.size);
        assert_eq!([size(1.0), size(1.2), size(9.0)], [None, Some(64), Some(100)]);
        assert_eq!(Sampling { most: 1000, ..sample }.next(9.0).map(|next| next.size), Some(120));
        assert_eq!(Sampling { size: 100, ..sample }.next(9.0), None);
    }
}
