//! How results respond to threads, to size and to swept parameters.

use crate::report::growth::{self, Size};
use crate::report::paired::{changes, pairs, ratios};
use crate::report::statistics::{Estimate, amdahl, mean};
use crate::report::study::{Arm, LEVEL2_SECONDS, Metric, PEAK_MB, SECONDS, Study, common_instances, of_work};
use crate::report::sweep::Sweep;
use crate::report::table::{Cell, Table};

/// The time in which a run on several threads has only one of them at work, at most.
const SERIAL_SECONDS: Metric = |record| {
    of_work(record, |work| {
        let seconds = work.seconds;
        seconds.preparation + seconds.working + seconds.level1 + seconds.level2_serial
    })
};

/// The geometric-mean speed-up of `arm` over `base` on `instances`.
pub fn speed_up(base: &Arm, arm: &Arm, instances: &[usize], metric: Metric) -> Option<Estimate> {
    Estimate::geometric(&ratios(&pairs(arm, base, instances), metric))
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
                Cell::change(mean(changes(&pairs(base, arm, &common)))),
                Cell::measured(arm.mean(&common, SECONDS)),
                Cell::decimals(speed_up(base, arm, &common, SECONDS).map(|speed_up| speed_up.mean), 2),
                Cell::decimals(speed_up(base, arm, &common, LEVEL2_SECONDS).map(|speed_up| speed_up.mean), 2),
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

pub fn growth(study: &Study) -> Table {
    let mut table = Table::new("growth", "Growth with size: fitted exponents", &["Variant"])
        .numbers("", &["Instances"])
        .numbers("Time against", &["nodes", "decisions"])
        .numbers("Memory against", &["nodes", "decisions"])
        .words("Family");
    for curve in growth::curves(study) {
        let fits = [SECONDS, PEAK_MB]
            .map(|metric| [Size::Nodes, Size::Decisions].map(|size| curve.exponent(size, metric)));
        if fits.as_flattened().iter().any(Option::is_some) {
            let mut row = vec![Cell::text(&curve.arm.label), Cell::whole(curve.instances().count())];
            row.extend(fits.as_flattened().iter().map(|&exponent| Cell::decimals(exponent, 2)));
            row.push(Cell::text(&curve.family));
            table.rows.push(row);
        }
    }
    table.note("The slope of the least-squares line on log axes, over the solved instances of one family at one reach: 1 is growth in proportion.");
    table
}

pub fn sweep(sweep: &Sweep) -> Table {
    let title = format!("The effect of {}", sweep.key);
    let mut table = Table::new(&sweep.name, title, &["Variant", sweep.key])
        .numbers("", &["Obj", "Time (s)", "Instances"]);
    for curve in &sweep.curves {
        table.rows.extend(curve.levels.iter().map(|level| {
            let value = Cell::setting(sweep.values[level.value]);
            vec![
                Cell::text(&curve.label),
                value,
                Cell::mean(Some(level.lightpaths.mean)),
                Cell::measured(level.seconds.mean),
                Cell::whole(sweep.instances),
            ]
        }));
    }
    table.note(&sweep.note);
    table
}
