//! What was run, and how it ended.

use crate::lab::{Results, Run, RunRecord, Status};
use crate::report::findings::most_unserved;
use crate::report::study::{LABELS, SEARCHES, Study};
use crate::report::table::{Cell, Table};

const RUN_KEYS: [&str; 4] = ["Instance", "Variant", "Threads", "Seed"];

pub fn statuses(study: &Study) -> Table {
    let mut table = Table::new("statuses", "Runs by status", &["Variant"])
        .numbers("", &Status::ALL.map(Status::name))
        .numbers("", &["unfinished"]);
    for arm in &study.arms {
        let mut row = vec![Cell::text(&arm.label)];
        row.extend(
            Status::ALL
                .map(|status| Cell::whole(arm.records().filter(|record| record.status == status).count())),
        );
        row.push(Cell::whole(arm.runs().filter(|run| run.record.is_none()).count()));
        table.rows.push(row);
    }
    table.notes = study.results.solver_notes();
    table
}

/// The runs that were started and gave no verified plan.
pub fn unsolved(results: &Results) -> impl Iterator<Item = (&Run, &RunRecord)> {
    let finished = results.runs.iter().filter_map(|run| Some((run, run.record.as_ref()?)));
    finished.filter(|(_, record)| !matches!(record.status, Status::Ok | Status::Skipped))
}

pub fn failures(study: &Study) -> Table {
    let mut table = Table::new("failures", "Runs without a plan", &RUN_KEYS)
        .words("Status")
        .numbers("", &["Time (s)", "Peak (MB)"]);
    for (run, record) in unsolved(study.results) {
        let figures = [
            Cell::text(record.status.name()),
            Cell::measured(record.seconds),
            Cell::measured(record.peak_mb),
        ];
        table.rows.push(run_keys(study, run).chain(figures).collect());
    }
    table
}

/// Every run, for the page; the folder has `runs.csv` instead.
pub fn runs(study: &Study) -> Table {
    let mut table = Table::new("runs", "Every run", &RUN_KEYS)
        .words("Status")
        .numbers("", &["Lightpaths", "Time (s)", "Peak (MB)", "Searches", "Labels", "Unserved"]);
    for run in &study.results.runs {
        let status = run.record.as_ref().map(|record| record.status);
        let solved = run.solved();
        let figures = [
            Cell::text(status.map_or("unfinished", Status::name)),
            solved.and_then(|record| record.lightpaths).map_or(Cell::EMPTY, Cell::whole),
            Cell::measured(solved.map(|record| record.seconds)),
            Cell::measured(solved.map(|record| record.peak_mb)),
            Cell::work(solved.map(SEARCHES)),
            Cell::work(solved.map(LABELS)),
            solved.and_then(|record| record.unserved_demands).map_or(Cell::EMPTY, Cell::whole),
        ];
        table.rows.push(run_keys(study, run).chain(figures).collect());
    }
    table
}

fn run_keys(study: &Study, run: &Run) -> impl Iterator<Item = Cell> {
    [
        study.instance_name(run.instance).to_owned(),
        study.setting(run),
        run.threads.to_string(),
        run.seed.to_string(),
    ]
    .into_iter()
    .map(Cell::text)
}

pub fn instances(study: &Study) -> Table {
    let mut table = Table::new("instances", "Instances", &["Instance"])
        .numbers("", &["Nodes", "Links", "Demands", "Wavelengths", "Reach (km)", "Lower bound", "Unserved"])
        .words("Family");
    for (instance, facts) in study.results.instances.iter().enumerate() {
        let mut row = vec![Cell::text(study.instance_name(instance))];
        row.extend([facts.nodes, facts.links, facts.demands].map(Cell::whole));
        row.extend([facts.wavelengths.into(), facts.reach_km, facts.lower_bound as f64].map(Cell::count));
        row.extend([
            most_unserved(study, instance).map_or(Cell::EMPTY, Cell::whole),
            Cell::text(&facts.family),
        ]);
        table.rows.push(row);
    }
    table.note("Unserved: demands whose terminals no path of links within the reach joins. The plans leave them out.");
    table
}
