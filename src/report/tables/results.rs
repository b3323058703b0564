//! Lightpaths and time, each also against the baseline's: on average, and instance by instance.

use crate::lab::{RunRecord, Status};
use crate::report::paired::{changes, pairs, ratios};
use crate::report::statistics::{geometric_mean, mean, standard_deviation};
use crate::report::study::{
    Arm, Audience, LABELS, LIGHTPATHS, Metric, PEAK_MB, SEARCHES, SECONDS, Study, Trial, gap, solved_by_all,
};
use crate::report::table::{Cell, Footer, Table};

/// A sentence that defines the columns against the baseline.
pub fn change_and_ratio(study: &Study) -> String {
    if study.arms.len() < 2 {
        return "Obj: lightpaths.".into();
    }
    let base = study.baseline_name();
    format!(
        "Obj: lightpaths. Change: in lightpaths against {base} (mean). TR: time over that of {base} (geometric mean)."
    )
}

/// The heading of [`against_baseline`]'s first cell. Scripts keep Imp, the saving, which has the other sign.
fn change_heading(study: &Study) -> &'static str {
    if study.audience == Audience::Scripts { "Imp" } else { "Change" }
}

/// The mean count of a solved trial, or else why there is none. Readers also see how the seeds fared.
pub fn objective(trial: &Trial, audience: Audience) -> Cell {
    let counts = of_solved_seeds(trial, LIGHTPATHS);
    let shows_seeds = audience == Audience::Readers && trial.0.len() > 1;
    match trial.status() {
        Some(Status::Ok) => {
            let mut cell = Cell::count(trial.mean(LIGHTPATHS));
            let spread = standard_deviation(&counts).filter(|_| shows_seeds);
            cell.shown.extend(spread.map(|spread| format!(" ± {spread:.1}")));
            cell
        }
        status => {
            let status = status.map_or("unfinished", Status::name);
            let some = format!("{} of {} ({status})", counts.len(), trial.0.len());
            Cell::text(if shows_seeds && !counts.is_empty() { &some } else { status })
        }
    }
}

fn of_solved_seeds(trial: &Trial, metric: Metric) -> Vec<f64> {
    trial.0.iter().filter_map(|run| run.solved()).map(metric).collect()
}

/// The average change in lightpaths and the time ratio of `arm` over `instances`.
fn against_baseline(study: &Study, arm: &Arm, instances: &[usize]) -> [Cell; 2] {
    let pairs = study.baseline_of(arm).map(|base| pairs(base, arm, instances)).unwrap_or_default();
    let change = match study.audience {
        Audience::Readers => Cell::change(mean(changes(&pairs))),
        Audience::Scripts => Cell::percent(mean(changes(&pairs)).map(|change| -change)),
    };
    [change, Cell::measured(geometric_mean(ratios(&pairs, SECONDS)))]
}

/// A row for each arm on each instance where it has several seeds.
pub fn seeds(study: &Study) -> Table {
    let mut table = Table::new("seeds", "The spread over seeds", &["Instance", "Variant"])
        .numbers("", &["Solved"])
        .numbers("Lightpaths", &["mean", "SD", "least", "most"])
        .numbers("Time (s)", &["mean", "SD"]);
    for instance in 0..study.results.instances.len() {
        for (arm, trial) in study.arms.iter().map(|arm| (arm, &arm.trials[instance])) {
            if trial.0.len() < 2 || trial.status() == Some(Status::Skipped) {
                continue;
            }
            let counts = of_solved_seeds(trial, LIGHTPATHS);
            let times = of_solved_seeds(trial, SECONDS);
            table.rows.push(vec![
                Cell::text(study.instance_name(instance)),
                Cell::text(&arm.label),
                Cell::text(format!("{} of {}", counts.len(), trial.0.len())),
                Cell::mean(mean(counts.iter().copied())),
                Cell::mean(standard_deviation(&counts)),
                Cell::count(counts.iter().copied().reduce(f64::min)),
                Cell::count(counts.iter().copied().reduce(f64::max)),
                Cell::measured(mean(times.iter().copied())),
                Cell::measured(standard_deviation(&times)),
            ]);
        }
    }
    table.note("Over the seeds that ended with a verified plan. SD: the standard deviation.");
    table
}

/// A row an arm.
pub fn summary(study: &Study) -> Table {
    let several_baselines = study.arms.len() > 1 && study.sole_baseline().is_none();
    let mut table = Table::new("summary", "Averages by variant", &["Variant"]).numbers(
        "",
        &[
            "Runs",
            "Solved",
            "Obj",
            change_heading(study),
            "Time (s)",
            "TR",
            "Searches",
            "Labels",
            "Peak (MB)",
        ],
    );
    if several_baselines {
        table = table.words("Baseline");
    }
    let unserved: Metric = |record| record.unserved_demands.map_or(f64::NAN, |demands| demands as f64);
    let has_unserved = |record: &RunRecord| record.unserved_demands > Some(0);
    let shows_unserved =
        study.audience == Audience::Scripts || study.arms.iter().flat_map(Arm::records).any(has_unserved);
    table = table.numbers("", &["Instances", "Unserved"][..1 + usize::from(shows_unserved)]);
    for arm in &study.arms {
        let mean = |metric| arm.mean(&study.common, metric);
        let [change, ratio] = against_baseline(study, arm, &study.common);
        let mut row = vec![
            Cell::text(&arm.label),
            Cell::whole(arm.runs().count()),
            Cell::whole(arm.records().filter(|record| record.status == Status::Ok).count()),
            Cell::mean(mean(LIGHTPATHS)),
            change,
            Cell::measured(mean(SECONDS)),
            ratio,
            Cell::work(mean(SEARCHES)),
            Cell::work(mean(LABELS)),
            Cell::measured(mean(PEAK_MB)),
        ];
        row.extend(
            several_baselines.then(|| Cell::text(study.baseline_of(arm).map_or("", |base| &base.label))),
        );
        row.push(Cell::whole(arm.values(&study.common, LIGHTPATHS).len()));
        row.extend(shows_unserved.then(|| Cell::mean(mean(unserved))));
        table.rows.push(row);
    }
    table.notes = vec![study.coverage(), change_and_ratio(study)];
    table
}

/// A row an instance, and columns for each arm.
pub fn by_instance(study: &Study) -> Table {
    let mut table = Table::new("results", "Lightpaths and time by instance", &["Instance"]);
    table.rows = (0..study.results.instances.len())
        .map(|instance| vec![Cell::text(study.instance_name(instance))])
        .collect();
    let (mut averages, mut paired, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    let mut pairs_cover_more = false;
    for arm in &study.arms {
        let base = study.baseline_of(arm);
        let width = if base.is_some() { 4 } else { 2 };
        table = table.numbers(&arm.label, &["Obj", "Time (s)", change_heading(study), "TR"][..width]);
        let over = |instances: &[usize]| {
            let own =
                [Cell::count(arm.mean(instances, LIGHTPATHS)), Cell::measured(arm.mean(instances, SECONDS))];
            [own, against_baseline(study, arm, instances)].concat().into_iter().take(width)
        };
        for (instance, row) in table.rows.iter_mut().enumerate() {
            row.push(objective(&arm.trials[instance], study.audience));
            row.extend(over(&[instance]).skip(1));
        }
        averages.extend(over(&study.common));

        let both = base.map(|base| solved_by_all(&[base, arm])).unwrap_or_default();
        pairs_cover_more |= both.len() > study.common.len();
        let blank = || [Cell::EMPTY, Cell::EMPTY].into_iter();
        paired.extend(blank().chain(against_baseline(study, arm, &both)).take(width));
        sizes.extend(blank().chain([Cell::whole(both.len()), Cell::whole(both.len())]).take(width));
    }
    table.footers.push(Footer { label: format!("Average of {}", study.common.len()), cells: averages });
    table.notes = vec![study.coverage(), change_and_ratio(study)];
    if study.arms.iter().flat_map(|arm| &arm.trials).any(|trial| trial.0.len() > 1) {
        table.note(
            "After ±: the standard deviation over the seeds. 3 of 5: the seeds that ended with a plan.",
        );
    }
    if study.arms.iter().flat_map(Arm::records).any(|record| record.unserved_demands > Some(0)) {
        table.note("Some plans leave demands unserved; the table of instances says how many.");
    }
    if pairs_cover_more {
        table.footers.push(Footer { label: "Paired average".into(), cells: paired });
        table.footers.push(Footer { label: "Instances paired".into(), cells: sizes });
        table.note("A paired average covers all instances that the variant and its baseline both solved.");
    }
    table
}

/// Each plan's distance from the lower bound.
pub fn bounds(study: &Study) -> Table {
    let instances = &study.results.instances;
    let mut table = Table::new("bounds", "Lower bounds and gaps", &["Instance"]).numbers("", &["Bound"]);
    table.rows = instances
        .iter()
        .enumerate()
        .map(|(instance, facts)| {
            vec![Cell::text(study.instance_name(instance)), Cell::count(facts.lower_bound as f64)]
        })
        .collect();
    let mut averages =
        vec![Cell::count(mean(study.common.iter().map(|&instance| instances[instance].lower_bound as f64)))];
    for arm in &study.arms {
        table = table.numbers(&arm.label, &["Obj", "Gap"]);
        let gap_on = |instance: usize| {
            Some(gap(arm.trials[instance].mean(LIGHTPATHS)?, instances[instance].lower_bound))
        };
        for (instance, row) in table.rows.iter_mut().enumerate() {
            row.extend([objective(&arm.trials[instance], study.audience), Cell::percent(gap_on(instance))]);
        }
        let mean_gap = mean(study.common.iter().filter_map(|&instance| gap_on(instance)));
        averages.extend([Cell::count(arm.mean(&study.common, LIGHTPATHS)), Cell::percent(mean_gap)]);
    }
    table.footers.push(Footer { label: format!("Average of {}", study.common.len()), cells: averages });
    table.note("No valid plan has fewer lightpaths than the bound. Gap: (Obj - bound) / Obj.");
    table.note(study.coverage());
    table
}
