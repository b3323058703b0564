//! The verdicts: overall, by family and by layer.

use super::estimate_cells;
use crate::report::study::Audience;
use crate::report::table::{Cell, Table};
use crate::report::verdict::{Measure, Verdict, Verdicts, percent};

pub fn overall(verdicts: &Verdicts) -> Table {
    let title = format!("Verdicts against {}", verdicts.study.baseline_name());
    let mut table = table("verdicts", &title, verdicts, &verdicts.overall);
    table.notes.splice(..0, [verdicts.method(), verdicts.scope()]);
    table
}

pub fn by_family(verdicts: &Verdicts) -> Table {
    let mut table =
        table("verdicts-by-family", "Verdicts by family of instances", verdicts, &verdicts.by_family);
    table.note("The 95% intervals are corrected for the rows of this table, so they are wider than the overall ones.");
    table
}

pub fn by_layer(verdicts: &Verdicts) -> Table {
    let mut table = table("verdicts-by-layer", "Verdicts on labels, by layer", verdicts, &verdicts.by_layer);
    table.note(
        "A label is a partial path in a search. On the logical layer it ends on a lit lightpath or at the source; on \
         the physical layer it is laying a new lightpath. The 95% intervals are corrected for the rows of this table.",
    );
    table
}

fn table(name: &str, title: &str, all: &Verdicts, rows: &[Verdict]) -> Table {
    let mut table = match all.study.audience {
        Audience::Readers => for_readers(all, rows),
        Audience::Scripts => for_scripts(all, rows),
    };
    let [lightpaths, seconds, labels] =
        Measure::MAIN.map(|measure| percent(measure.margin(all.study.results.options.margin_percent)));
    table.note(format!(
        "The same: the interval lies within {lightpaths} for lightpaths, {seconds} for time, or {labels} for labels. \
         Otherwise better or worse if it leaves out 0, but never better for a variant that fails more often or serves fewer demands."
    ));
    Table { name: name.into(), title: title.into(), ..table }
}

fn for_readers(all: &Verdicts, rows: &[Verdict]) -> Table {
    let has_baselines = all.study.sole_baseline().is_none();
    let has_families = rows.iter().any(|verdict| verdict.family.is_some());
    let keys = [("Variant", true), ("Baseline", has_baselines), ("Family", has_families), ("Measure", true)];
    let headings: Vec<&str> =
        keys.iter().filter(|(_, is_shown)| *is_shown).map(|(heading, _)| *heading).collect();
    let mut table = Table::new("", "", &headings)
        .words("Verdict")
        .numbers("", &["Change", "Low", "High", "Sample"])
        .words("Note");
    for verdict in rows {
        let names =
            [&verdict.arm.label, &verdict.base.label, verdict.family.unwrap_or(""), verdict.measure.words()];
        let mut row: Vec<Cell> = names
            .iter()
            .zip(keys)
            .filter(|(_, (_, is_shown))| *is_shown)
            .map(|(name, _)| Cell::text(name))
            .collect();
        row.push(Cell::text(verdict.outcome.words()));
        row.extend(estimate_cells(verdict.change, Cell::change));
        row.push(Cell { shown: verdict.size(), ..Cell::whole(verdict.observations) });
        row.push(Cell::text(all.remarks(verdict)));
        table.rows.push(row);
    }
    table
}

/// The first seven columns are a promise.
fn for_scripts(all: &Verdicts, rows: &[Verdict]) -> Table {
    let mut table = Table::new("", "", &["variant", "baseline", "metric", "verdict"])
        .numbers("", &["change", "low", "high", "margin", "instances", "sample", "more_runs"])
        .words("unit")
        .words("family")
        .words("note");
    for verdict in rows {
        let names = [&verdict.arm.label, &verdict.base.label, verdict.measure.key(), verdict.outcome.name()];
        let mut row = Vec::from(names.map(Cell::text));
        row.extend(estimate_cells(verdict.change, Cell::change));
        row.push(Cell::percent(verdict.measure.margin(all.study.results.options.margin_percent)));
        row.extend([verdict.instances.len(), verdict.observations].map(Cell::whole));
        row.push(verdict.more.map_or(Cell::EMPTY, |(_, runs)| Cell::whole(runs)));
        row.extend(
            [verdict.unit.name(), verdict.family.unwrap_or(""), &verdict.caveats().join("; ")]
                .map(Cell::text),
        );
        table.rows.push(row);
    }
    table
}
