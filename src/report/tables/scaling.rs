//! How results respond to threads, to size and to swept parameters.

use crate::report::paired::{changes, pairs, ratios};
use crate::report::statistics::{amdahl, geometric_mean, growth_exponent, mean};
use crate::report::study::{
    Arm, DECISIONS, LEVEL2_SECONDS, Metric, PEAK_MB, SECONDS, Study, common_instances,
};
use crate::report::sweep::Sweep;
use crate::report::table::{Cell, Table};

/// The time in which a run on several threads has only one of them at work, at most.
const SERIAL_SECONDS: Metric = |record| {
    let seconds = record.statistics.seconds;
    seconds.preparation + seconds.working + seconds.level1 + seconds.level2_serial
};

/// The geometric-mean speed-up of `arm` over `base` on `instances`.
pub fn speed_up(base: &Arm, arm: &Arm, instances: &[usize], metric: Metric) -> Option<f64> {
    geometric_mean(ratios(&pairs(base, arm, instances), metric)).map(f64::recip)
}

pub fn threads(study: &Study) -> Table {
    let mut table = Table::new("threads", "Speed-up by threads", &["Variant"])
        .numbers("", &["Threads", "Instances", "Obj change", "Time (s)"])
        .numbers("Speed-up", &["whole", "level 2"])
        .numbers("", &["Serial share"])
        .numbers("Estimate on", &["8 cores", "32 cores"]);
    for arms in study.thread_series() {
        let (base, common) = (arms[0], common_instances(arms.iter().copied()));
        for arm in arms {
            let shares = arm.values(&common, SERIAL_SECONDS).into_iter().zip(base.values(&common, SECONDS));
            let share = mean(shares.map(|(serial, whole)| (serial / whole).min(1.0)));
            let share = share.filter(|_| base.threads == 1 && arm.threads > 1);
            table.rows.push(vec![
                Cell::text(&arm.setting),
                Cell::count(f64::from(arm.threads)),
                Cell::whole(arm.values(&common, SECONDS).len()),
                Cell::percent(mean(changes(&pairs(base, arm, &common)))),
                Cell::measured(arm.mean(&common, SECONDS)),
                Cell::decimals(speed_up(base, arm, &common, SECONDS), 2),
                Cell::decimals(speed_up(base, arm, &common, LEVEL2_SECONDS), 2),
                Cell::percent(share),
                Cell::decimals(share.map(|share| amdahl(share, 8.0)), 1),
                Cell::decimals(share.map(|share| amdahl(share, 32.0)), 1),
            ]);
        }
    }
    table.note("Speed-ups are geometric means against the variant's fewest threads, over the instances that it solved on every count.");
    table.note(
        "Serial share: the time before level 2 and the coordinator's part of level 2, over the whole time on one \
         thread. The estimates follow from it by Amdahl's law; they are not measurements.",
    );
    table
}

/// A point for each instance that `arm` solved: `metric` against its nodes, or else against its routing decisions.
pub fn growth_points(study: &Study, arm: &Arm, by_nodes: bool, metric: Metric) -> Vec<(f64, f64)> {
    let points = arm.trials.iter().zip(&study.results.instances).filter_map(|(trial, facts)| {
        Some((if by_nodes { facts.nodes as f64 } else { trial.mean(DECISIONS)? }, trial.mean(metric)?))
    });
    let mut points: Vec<(f64, f64)> = points.collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

pub fn growth(study: &Study) -> Table {
    let mut table = Table::new("growth", "Growth with size: fitted exponents", &["Variant"])
        .numbers("", &["Instances"])
        .numbers("Time against", &["nodes", "decisions"])
        .numbers("Memory against", &["nodes", "decisions"]);
    for arm in &study.arms {
        let exponents = [(true, SECONDS), (false, SECONDS), (true, PEAK_MB), (false, PEAK_MB)]
            .map(|(by_nodes, metric)| growth_exponent(&growth_points(study, arm, by_nodes, metric)));
        if exponents.iter().any(Option::is_some) {
            let mut row = vec![
                Cell::text(&arm.label),
                Cell::whole(arm.trials.iter().filter(|trial| trial.is_solved()).count()),
            ];
            row.extend(exponents.map(|exponent| Cell::decimals(exponent, 2)));
            table.rows.push(row);
        }
    }
    table.note("The slope of the least-squares line on log axes, over the instances that the variant solved: 1 is growth in proportion.");
    table
}

pub fn sweep(sweep: &Sweep) -> Table {
    let title = format!("The effect of {}", sweep.key);
    let mut table = Table::new(&sweep.name, title, &["Variant", sweep.key]).numbers("", &["Obj", "Time (s)"]);
    for curve in &sweep.curves {
        table.rows.extend(curve.levels.iter().map(|level| {
            let value = Cell::setting(sweep.values[level.value]);
            vec![
                Cell::text(&curve.label),
                value,
                Cell::mean(Some(level.lightpaths)),
                Cell::measured(level.seconds),
            ]
        }));
    }
    table.note(&sweep.note);
    table
}
