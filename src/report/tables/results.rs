//! Obj, Time, Imp and TR: on average, and instance by instance.

use crate::lab::Status;
use crate::report::paired::{changes, pairs, ratios};
use crate::report::statistics::{geometric_mean, mean};
use crate::report::study::{
    Arm, LABELS, LIGHTPATHS, PEAK_MB, SEARCHES, SECONDS, Study, Trial, gap, solved_by_all,
};
use crate::report::table::{Cell, Footer, Table};

/// A sentence that defines Imp and TR for this grid.
pub fn imp_and_tr(study: &Study) -> String {
    let base = match study.sole_baseline() {
        Some(base) => base.label.clone(),
        None if study.arms.len() < 2 => return "Obj: lightpaths.".into(),
        None => "the baseline".into(),
    };
    format!(
        "Obj: lightpaths. Imp: saving against {base} (mean). TR: time over that of {base} (geometric mean)."
    )
}

/// The mean count of a solved trial, or else why there is none.
pub fn objective(trial: &Trial) -> Cell {
    match trial.status() {
        Some(Status::Ok) => Cell::count(trial.mean(LIGHTPATHS)),
        status => Cell::text(status.map_or("unfinished", Status::name)),
    }
}

/// The average Imp and TR of `arm` over `instances`.
fn against_baseline(study: &Study, arm: &Arm, instances: &[usize]) -> [Cell; 2] {
    let pairs = study.baseline_of(arm).map(|base| pairs(base, arm, instances)).unwrap_or_default();
    let saving = mean(changes(&pairs)).map(|change| -change);
    [Cell::percent(saving), Cell::measured(geometric_mean(ratios(&pairs, SECONDS)))]
}

/// A row an arm.
pub fn summary(study: &Study) -> Table {
    let several_baselines = study.arms.len() > 1 && study.sole_baseline().is_none();
    let mut table = Table::new("summary", "Averages by variant", &["Variant"])
        .numbers("", &["Runs", "Solved", "Obj", "Imp", "Time (s)", "TR", "Searches", "Labels", "Peak (MB)"]);
    if several_baselines {
        table = table.words("Baseline");
    }
    for arm in &study.arms {
        let mean = |metric| arm.mean(&study.common, metric);
        let [imp, tr] = against_baseline(study, arm, &study.common);
        let mut row = vec![
            Cell::text(&arm.label),
            Cell::whole(arm.runs().count()),
            Cell::whole(arm.records().filter(|record| record.status == Status::Ok).count()),
            Cell::mean(mean(LIGHTPATHS)),
            imp,
            Cell::measured(mean(SECONDS)),
            tr,
            Cell::work(mean(SEARCHES)),
            Cell::work(mean(LABELS)),
            Cell::measured(mean(PEAK_MB)),
        ];
        row.extend(
            several_baselines.then(|| Cell::text(study.baseline_of(arm).map_or("", |base| &base.label))),
        );
        table.rows.push(row);
    }
    table.notes = vec![study.coverage(), imp_and_tr(study)];
    table
}

/// A row an instance, and columns for each arm.
pub fn by_instance(study: &Study) -> Table {
    let mut table = Table::new("results", "Lightpaths and time by instance", &["Instance"]);
    table.rows = study.results.instances.iter().map(|facts| vec![Cell::text(&facts.name)]).collect();
    let (mut averages, mut paired, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    let mut pairs_cover_more = false;
    for arm in &study.arms {
        let base = study.baseline_of(arm);
        let width = if base.is_some() { 4 } else { 2 };
        table = table.numbers(&arm.label, &["Obj", "Time (s)", "Imp", "TR"][..width]);
        let over = |instances: &[usize]| {
            let own =
                [Cell::count(arm.mean(instances, LIGHTPATHS)), Cell::measured(arm.mean(instances, SECONDS))];
            [own, against_baseline(study, arm, instances)].concat().into_iter().take(width)
        };
        for (instance, row) in table.rows.iter_mut().enumerate() {
            row.push(objective(&arm.trials[instance]));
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
    table.notes = vec![study.coverage(), imp_and_tr(study)];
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
        .map(|facts| vec![Cell::text(&facts.name), Cell::count(facts.lower_bound as f64)])
        .collect();
    let mut averages =
        vec![Cell::count(mean(study.common.iter().map(|&instance| instances[instance].lower_bound as f64)))];
    for arm in &study.arms {
        table = table.numbers(&arm.label, &["Obj", "Gap"]);
        let gap_on = |instance: usize| {
            Some(gap(arm.trials[instance].mean(LIGHTPATHS)?, instances[instance].lower_bound))
        };
        for (instance, row) in table.rows.iter_mut().enumerate() {
            row.extend([objective(&arm.trials[instance]), Cell::percent(gap_on(instance))]);
        }
        let mean_gap = mean(study.common.iter().filter_map(|&instance| gap_on(instance)));
        averages.extend([Cell::count(arm.mean(&study.common, LIGHTPATHS)), Cell::percent(mean_gap)]);
    }
    table.footers.push(Footer { label: format!("Average of {}", study.common.len()), cells: averages });
    table.note("No valid plan has fewer lightpaths than the bound. Gap: (Obj - bound) / Obj.");
    table.note(study.coverage());
    table
}
