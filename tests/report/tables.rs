//! `runs.csv`, the tables and the findings.

use stg2_lab::internals::{Results, Run, Status, report};

use crate::grid::{Report, failed, grid, solved, two_variants};

const LIGHTPATHS: &str = "tables/comparison-lightpaths.csv";

#[test]
fn runs_csv_has_the_promised_columns_with_counters_in_total_and_by_name() {
    let mut results = grid(1, &[("ch", 1), ("slow", 1), ("late", 1)], |_, arm| {
        [solved(100, 1.5), failed(Status::Timeout), None][arm].clone()
    });
    let statistics = &mut results.runs[0].record.as_mut().unwrap().statistics;
    for (name, counts) in [("rule-1", [70, 7, 0, 1]), ("rule-2", [30, 2, 5, 0])] {
        let tally = statistics.rules.entry(name.into()).or_default();
        [tally.comparisons, tally.removed, tally.struck, tally.retries] = counts;
    }
    let tally = statistics.moves.entry("remove".into()).or_default();
    [tally.tried, tally.accepted, tally.paid] = [9, 4, 3];
    let report = Report::of(&results);

    let (text, sample) = (report.text("runs.csv"), include_str!("../samples/runs.csv"));
    assert_eq!(text.lines().count(), sample.lines().count());
    for (line, released) in text.lines().zip(sample.lines()) {
        assert!(
            line.starts_with(&format!("{released},")),
            "columns may be added at the end, and none changed: {line}"
        );
    }
    let totals =
        report.cells("runs.csv", 0, ["comparisons", "rule.rule-2.comparisons", "moves_paid", "gap_percent"]);
    assert_eq!(totals, ["100", "30", "3", "20"]);
    assert_eq!(
        report.cells("runs.csv", 1, ["status", "lightpaths", "seconds", "labels"]),
        ["timeout", "", "60", ""]
    );
    assert_eq!(report.cells("tables/rules.csv", 1, ["Rule", "Wavelengths struck"]), ["rule-2", "5"]);
    assert_eq!(report.cells("tables/statuses.csv", 2, ["ok", "unfinished"]), ["0", "1"]);
}

#[test]
fn six_losses_give_their_mean_their_geometric_mean_and_two_in_sixty_four() {
    let report = Report::of(&two_variants(6));
    let headings = ["Wins", "Ties", "Losses", "Change mean", "Wilcoxon p raw"];
    assert_eq!(report.cells(LIGHTPATHS, 0, headings), ["0", "0", "6", "35", "0.03125"]);
    assert_eq!(report.cells("tables/comparison-time.csv", 0, ["Time ratio mean"]), ["4"]);
    assert_eq!(
        report.cells("tables/results.csv", 6, ["other Obj", "other Imp", "other TR"]),
        ["135", "-35", "4"]
    );
}

#[test]
fn seeds_are_averaged_first_so_many_seeds_do_not_make_a_test() {
    let mut results = two_variants(2);
    let more_seeds = |run: &Run| {
        let run = run.clone();
        (2..=10).map(move |seed| Run { seed, record: solved(100, 1.0), ..run.clone() })
    };
    results.runs.extend(results.runs.clone().iter().flat_map(more_seeds));
    let report = Report::of(&results);
    let headings = ["Instances", "Change mean", "Change low", "Wilcoxon p Holm"];
    assert_eq!(report.cells(LIGHTPATHS, 0, headings), ["2", "1.5", "", "too few"]);
}

#[test]
fn an_average_leaves_out_the_instances_that_one_variant_failed_and_says_so() {
    let results = grid(3, &[("ch", 1), ("good", 1), ("frail", 1), ("hopeless", 1)], |instance, arm| {
        match (instance, arm) {
            (2, 2) | (_, 3) => failed(Status::OutOfMemory),
            _ => solved(100 * (instance + 1), 1.0),
        }
    });
    let report = Report::of(&results);
    let objectives: Vec<String> =
        report.rows("tables/summary.csv").iter().map(|row| row["Obj"].clone()).collect();
    assert_eq!(objectives, ["150", "150", "150", ""]);
    for table in ["summary", "work", "phases"] {
        assert_eq!(report.cells(&format!("tables/{table}.csv"), 0, ["Instances"]), ["2"], "{table}");
    }
    let paired: Vec<String> = report.rows(LIGHTPATHS).iter().map(|row| row["Instances"].clone()).collect();
    assert_eq!(paired, ["3", "2", "0"]);
    let summary = report::summary(&results);
    assert!(summary.contains("every variant solved: 2 of 3 instances; hopeless solved none"), "{summary}");
    assert!(summary.contains("8 of 12 runs ended with a verified plan; 4 out-of-memory."), "{summary}");
    assert_eq!(report.text("report.html").matches("it went wrong").count(), 4);
}

#[test]
fn a_variant_meets_the_baseline_on_its_own_threads_and_swept_values() {
    let arms = [("ch", 1), ("ch", 8), ("ch", 8), ("other", 8)];
    let mut results = grid(1, &arms, |_, _| solved(100, 1.0));
    results.swept = vec!["beta".into()];
    for (run, beta) in results.runs.iter_mut().zip([32, 32, 128, 128]) {
        run.sweep.insert("beta".into(), beta.into());
    }
    let report = Report::of(&results);
    assert_eq!(report.cells(LIGHTPATHS, 0, ["Baseline"]), ["ch beta=32 (1 thread)"]);
    assert_eq!(report.cells(LIGHTPATHS, 2, ["Baseline"]), ["ch beta=128 (8 threads)"]);
    assert_eq!(report.cells("runs.csv", 3, ["sweep.beta"]), ["128"]);
}

#[test]
fn a_tenth_of_serial_time_gives_amdahls_estimates() {
    let mut results = grid(1, &[("ch", 1), ("ch", 2)], |_, arm| solved(100, [10.0, 5.0][arm]));
    results.runs[1].record.as_mut().unwrap().statistics.seconds.level2_serial = 0.5;
    let headings = ["Speed-up whole", "Serial share", "Estimate on 8 cores"];
    assert_eq!(Report::of(&results).cells("tables/threads.csv", 1, headings), ["2", "10", "4.705882"]);
    assert!(report::summary(&results).contains("Speed-up by threads: ch 2.0 on 2."));
}

#[test]
fn times_from_two_machines_get_a_warning() {
    let mut results = two_variants(1);
    assert!(!report::summary(&results).contains("Warning"));
    results.runs[1].record.as_mut().unwrap().provenance.machine.host = "elsewhere".into();
    assert!(report::summary(&results).contains("Warning: Times come from 2 different machines"));
    assert!(Report::of(&results).text("report.html").contains("elsewhere"));
}

#[test]
fn a_grid_with_nothing_finished_still_has_a_report() {
    let report = Report::of(&grid(2, &[("ch", 1), ("other", 1)], |_, _| None));
    assert!(report.text("report.html").contains("0 of 4 runs ended with a verified plan; 4 unfinished."));
    assert!(report.rows("runs.csv").is_empty() && report.files("plots").is_empty());
    assert!(Report::of(&Results::default()).rows("runs.csv").is_empty());
}

#[test]
fn markup_in_names_and_logs_stays_text() {
    let name = "=<i>x</i>&\u{1b}[2J";
    let mut results = grid(2, &[(name, 1), ("other", 1)], |instance, arm| match instance + arm {
        2 => failed(Status::Crashed),
        _ => solved(100, 1.0),
    });
    (results.title, results.config, results.instances[0].name) = (name.into(), name.into(), name.into());
    let record = results.runs[3].record.as_mut().unwrap();
    (record.log, record.reason, record.command) = (name.into(), name.into(), name.into());
    let report = Report::of(&results);
    for file in ["report.html", "plots/time-by-instance.svg", "tables/results.md", "tables/results.tex"] {
        assert!(!report.text(file).contains("<i>") && !report.text(file).contains('\u{1b}'), "{file}");
    }
    assert_eq!(report.cells("runs.csv", 0, ["instance"]), [r"'=<i>x</i>&\u{1b}[2J"]);
    assert!(
        !report::summary(&results).contains('\u{1b}')
            && !report::compare(&results, &results).contains('\u{1b}')
    );
}
