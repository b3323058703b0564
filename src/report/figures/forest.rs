//! The verdicts as a forest plot: a row for each comparison, and a panel for each measure.

use super::{MOST_ROWS, add_across, first};
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::statistics::Estimate;
use crate::report::verdict::{Measure, Outcome, Verdict, Verdicts};
use crate::text::listed;

/// Each outcome with its look: green, red, blue and grey, in four shapes.
const LOOKS: [(Outcome, usize); 4] =
    [(Outcome::Better, 2), (Outcome::Worse, 1), (Outcome::Same, 0), (Outcome::Undecided, 43)];

/// A bar ends at this factor from its mean, or the interval of one small sample would flatten all others.
const LONGEST_BAR: f64 = 20.0;

pub fn overall(verdicts: &Verdicts) -> Figure {
    let title = format!("Change against {}", verdicts.study.baseline_name());
    forest("verdicts", title, verdicts, &verdicts.overall, &Measure::MAIN)
}

/// Of lightpaths alone, since its many rows would not fit a page three times.
pub fn by_family(verdicts: &Verdicts) -> Figure {
    let title = format!("Change in lightpaths against {}, by family", verdicts.study.baseline_name());
    forest("verdicts-by-family", title, verdicts, &verdicts.by_family, &[Measure::Lightpaths])
}

fn forest(name: &str, title: String, all: &Verdicts, verdicts: &[Verdict], measures: &[Measure]) -> Figure {
    let rows: Vec<&[Verdict]> = verdicts.chunks(Measure::MAIN.len()).collect();
    let (rows, omitted) = first(&rows, MOST_ROWS, "comparisons");
    let remarks: Vec<String> = rows.iter().map(|row| remark(all, &row[0])).collect();
    let shared = remarks.first().filter(|first| remarks.iter().all(|remark| remark == *first));
    let row_name = |(row, remark): (&&[Verdict], &String)| match shared {
        Some(_) => row[0].arm.label.clone(),
        None => format!("{}\n{remark}", row[0].arm.label),
    };
    let names = Axis::rows("", rows.iter().zip(&remarks).map(row_name).collect());
    let panel = |&measure: &Measure| {
        let mut panel = Panel::new(Axis::change(format!("{} (%)", measure.title())), names.clone());
        let margin = measure.margin(all.study.results.options.margin_percent);
        panel.add(Mark::Band, 0, [(1.0 - margin, 0.0), (1.0 + margin, 0.0)]);
        panel.add(Mark::Guide, 0, [(1.0, 0.0)]);
        let own = rows.iter().flat_map(|row| row.iter().find(|verdict| verdict.measure == measure));
        for (row, verdict) in own.enumerate() {
            let look =
                LOOKS.iter().find(|(outcome, _)| *outcome == verdict.outcome).map_or(0, |&(_, look)| look);
            if let Some(change) = verdict.change {
                let ratio = 1.0 + change.mean;
                let shown =
                    change.map(|change| (1.0 + change).clamp(ratio / LONGEST_BAR, ratio * LONGEST_BAR));
                add_across(&mut panel, look, shown, row as f64);
            }
        }
        panel
    };
    let is_cut = |change: Estimate| {
        change.interval.is_some_and(|(_, high)| 1.0 + high > (1.0 + change.mean) * LONGEST_BAR)
    };
    let cut = match rows
        .concat()
        .iter()
        .any(|verdict| measures.contains(&verdict.measure) && verdict.change.is_some_and(is_cut))
    {
        true => format!(" Bars are cut at a factor of {LONGEST_BAR} from their means."),
        false => String::new(),
    };
    let shortfalls: Vec<String> = rows.iter().filter_map(|row| row[0].shortfall.clone()).collect();
    let shortfalls = match &shortfalls[..] {
        [] => String::new(),
        _ => format!(" A variant that does less is never better: {}.", listed(&shortfalls, 2)),
    };
    let over = shared.map_or(String::new(), |remark| format!(" ({remark})"));
    let caption = format!(
        "Geometric means{over} on log scales, with 95% intervals that are corrected for the number of comparisons. Left \
         of the dashed line is less. The strip holds the changes that are too small to matter.{cut}{shortfalls}{omitted}"
    );
    Figure::new(name, title, caption, measures.iter().map(panel).collect())
        .with_legend(LOOKS.map(|(outcome, look)| (outcome.words().to_owned(), look)).into())
}

/// What a row covers.
fn remark(all: &Verdicts, verdict @ Verdict { base, family, .. }: &Verdict) -> String {
    let against = all.study.sole_baseline().is_none().then(|| format!("against {}", base.label));
    let parts = against.into_iter().chain(family.map(String::from)).chain([verdict.size()]);
    parts.collect::<Vec<_>>().join(", ")
}
