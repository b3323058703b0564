//! The plans on instances of the benchmark, against the best that are known.

use super::results::objective;
use crate::benchmark::BestKnown;
use crate::report::statistics::mean;
use crate::report::study::{LIGHTPATHS, Study};
use crate::report::table::{Cell, Footer, Table};
use crate::text::listed;

pub fn best_known(study: &Study) -> Table {
    let facts = study.results.instances.iter().enumerate();
    let known: Vec<(usize, BestKnown)> =
        facts.filter_map(|(instance, facts)| Some((instance, facts.best_known?))).collect();
    let common: Vec<_> = known.iter().filter(|(instance, _)| study.common.contains(instance)).collect();
    let mut table = Table::new("best-known", "Against the best known plans", &["Instance"])
        .numbers("", &["Best known", "Best bound"]);
    for &(instance, best) in &known {
        let counts = [best.lightpaths, best.lower_bound].map(|count| Cell::count(count as f64));
        table.rows.push([Cell::text(study.instance_name(instance))].into_iter().chain(counts).collect());
    }
    let (mut averages, mut records) = (vec![Cell::EMPTY; 2], Vec::new());
    for arm in &study.arms {
        table = table.numbers(&arm.label, &["Obj", "Above"]);
        let excess = |&(instance, best): &(usize, BestKnown)| {
            arm.trials[instance].mean(LIGHTPATHS).map(|lightpaths| best.excess(lightpaths))
        };
        for (entry @ (instance, best), row) in known.iter().zip(&mut table.rows) {
            let trial = &arm.trials[*instance];
            row.extend([objective(trial, study.audience), Cell::change(excess(entry))]);
            let fewest = trial.records().filter_map(|record| record.lightpaths).min();
            let fewest = fewest.filter(|&fewest| (fewest as u64) < best.lightpaths);
            records.extend(
                fewest.map(|it| format!("{it} on {} by {}", study.instance_name(*instance), arm.label)),
            );
        }
        averages.extend([Cell::EMPTY, Cell::change(mean(common.iter().copied().filter_map(excess)))]);
    }
    table.footers.push(Footer { label: format!("Average of {}", common.len()), cells: averages });
    table.note(
        "Above: (Obj - best known) / best known. No valid plan has fewer lightpaths than the best bound.",
    );
    if !records.is_empty() {
        table.note(format!(
            "New records: {}. A claim needs its plan, which `keep_plans` keeps.",
            listed(&records, 10)
        ));
    }
    table
}
