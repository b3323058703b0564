//! Verdicts: what decides them, what holds them back, and what they say that they hold for.

use stg2_lab::internals::{Results, Run, RunRecord, Status, report};

use crate::grid::{Report, failed, grid, solved};

const VERDICTS: &str = "tables/verdicts.csv";

/// `ch` needs 1000 lightpaths and 1 s. `other` needs 900 or 910, and 2 s.
fn leaner(instances: usize) -> Results {
    grid(instances, &[("ch", 1), ("other", 1)], |instance, arm| match arm {
        0 => solved(1000, 1.0),
        _ => solved(900 + 10 * (instance % 2), 2.0),
    })
}

fn records<'a>(results: &'a mut Results, variant: &'a str) -> impl Iterator<Item = &'a mut RunRecord> {
    results.runs.iter_mut().filter(move |run| run.variant == variant).flat_map(|run| &mut run.record)
}

fn answer(results: &Results, measure: &str) -> String {
    report::summary(results).lines().find_map(|line| line.strip_prefix(measure)).unwrap().to_owned()
}

/// The same runs for `seeds` seeds, with `count` giving the lightpaths from the first seed's and the seed.
fn with_seeds(results: Results, seeds: u64, count: fn(usize, u64) -> usize) -> Results {
    let seeded = |run: &Run, seed| {
        let first = run.record.as_ref().unwrap();
        Run { seed, record: solved(count(first.lightpaths.unwrap(), seed), first.seconds), ..run.clone() }
    };
    let runs = results.runs.iter().flat_map(|run| (1..=seeds).map(move |seed| seeded(run, seed))).collect();
    Results { runs, ..results }
}

#[test]
fn verdicts_csv_has_the_promised_columns_and_the_corrected_interval() {
    let report = Report::of(&leaner(20));
    assert!(report.text(VERDICTS).starts_with("variant,baseline,metric,verdict,change,low,high,"));
    let words = |row| report.cells(VERDICTS, row, ["variant", "baseline", "metric", "verdict"]).join(" ");
    assert_eq!(
        [0, 1, 2].map(words),
        ["other ch lightpaths better", "other ch seconds worse", "other ch labels better"]
    );
    // ln 0.90 and ln 0.91, ten times each, with Student's 2.625 for 19 degrees of freedom and a risk of 5 % / 3.
    let figures =
        report.cells(VERDICTS, 0, ["change", "low", "high"]).map(|cell| cell.parse::<f64>().unwrap());
    for (found, expected) in figures.into_iter().zip([-9.501, -9.802, -9.200]) {
        assert!((found - expected).abs() < 0.002, "{figures:?}");
    }
}

#[test]
fn the_verdicts_end_the_terminals_output_and_open_the_page() {
    let summary = report::summary(&leaner(20));
    let ending = "Lightpaths: better with other (-9.5%).\nTime: worse with other (+100%).\nLabels: better with other (-9.5%).";
    assert!(summary.ends_with(ending), "{summary}");
    let page = Report::of(&leaner(20)).text("report.html");
    let places = ["better with other", "id=\"plot-verdicts\"", "id=\"table-summary\""]
        .map(|text| page.find(text).unwrap());
    assert!(places.is_sorted());
}

#[test]
fn a_variant_that_fails_more_often_or_serves_fewer_demands_is_not_better() {
    let mut frail = leaner(20);
    frail.runs[1].record = failed(Status::NoPlan);
    assert_eq!(
        answer(&frail, "Lightpaths: "),
        "undecided for other (other fails more often: 1 of 20 runs, against 0)."
    );
    assert!(answer(&frail, "Time: ").starts_with("worse with other (+100%; other fails more often"));
    frail.runs[2].record = failed(Status::Timeout);
    assert!(answer(&frail, "Lightpaths: ").starts_with("better"));

    let mut partial = leaner(20);
    records(&mut partial, "other").next().unwrap().unserved_demands = Some(7);
    assert_eq!(answer(&partial, "Lightpaths: "), "undecided for other (other serves fewer demands).");
    assert!(report::summary(&partial).contains("Some demands are unserved: 7 of 50 in net-0."));
    assert_eq!(Report::of(&partial).cells("tables/instances.csv", 0, ["Unserved"]), ["7"]);
}

#[test]
fn many_undecided_variants_share_one_outlook() {
    let mut results = leaner(8);
    for (record, count) in records(&mut results, "other").zip([90, 111, 95, 108, 92, 104, 97, 109]) {
        record.lightpaths = Some(count);
    }
    records(&mut results, "ch").for_each(|record| record.lightpaths = Some(100));
    for name in ["second", "third"] {
        let copies: Vec<_> = results.runs.iter().filter(|run| run.variant == "other").cloned().collect();
        for mut run in copies {
            run.variant = name.into();
            results.runs.push(run);
        }
        results.variants.push(name.into());
    }
    let answer = answer(&results, "Lightpaths: ");
    assert!(answer.starts_with("undecided for other, second and third, which would take about"), "{answer}");
}

#[test]
fn seeds_of_one_network_decide_for_it_alone_and_only_if_they_change_something() {
    let shuffled = with_seeds(leaner(1), 12, |count, seed| count + seed as usize);
    assert!(answer(&shuffled, "Lightpaths: ").starts_with("better"));
    assert!(report::summary(&shuffled).contains("The verdicts hold for net-0 only"));

    let unmoved = with_seeds(leaner(1), 12, |count, _| count);
    assert_eq!(answer(&unmoved, "Lightpaths: "), "undecided for other (it takes at least 5 more networks).");
    assert!(report::summary(&unmoved).contains("Seeds changed nothing for ch and other"));
}

#[test]
fn the_reaches_of_one_network_are_one_observation() {
    let mut results = leaner(20);
    for (instance, facts) in results.instances.iter_mut().enumerate() {
        facts.network = format!("network-{}", instance / 5);
    }
    let cells = Report::of(&results).cells(VERDICTS, 0, ["verdict", "instances", "sample"]);
    assert_eq!(cells, ["undecided", "20", "4"]);
}

#[test]
fn families_and_layers_show_what_the_whole_hides() {
    let mut results = grid(40, &[("ch", 1), ("other", 1)], |instance, arm| match arm {
        0 => solved(1000, 1.0),
        _ => solved([950, 1053][instance / 20], 1.0),
    });
    for (instance, facts) in results.instances.iter_mut().enumerate() {
        facts.family = ["dense", "sparse"][instance / 20].into();
    }
    for (variant, physical) in [("ch", 1000), ("other", 500)] {
        records(&mut results, variant).for_each(|record| record.statistics.physical_labels = physical);
    }
    let report = Report::of(&results);
    assert_eq!([0, 2].map(|row| report.cells(VERDICTS, row, ["verdict"]).concat()), ["same", "same"]);
    let by_family =
        |row| report.cells("tables/verdicts-by-family.csv", row, ["family", "metric", "verdict"]).join(" ");
    assert_eq!([0, 3].map(by_family), ["dense lightpaths better", "sparse lightpaths worse"]);
    assert_eq!(
        answer(&results, "Lightpaths by family: "),
        "other is better on dense (-5.0%); other is worse on sparse (+5.3%)."
    );
    let physical = report.cells("tables/verdicts-by-layer.csv", 1, ["metric", "verdict", "change"]);
    assert_eq!(physical, ["physical_labels", "better", "-50"]);
}

#[test]
fn times_from_another_occasion_do_not_count_and_contention_is_flagged() {
    let mut results = leaner(20);
    for record in records(&mut results, "other").take(4) {
        (record.timing.occasion, record.seconds) = ("yesterday".into(), 50.0);
    }
    assert_eq!(answer(&results, "Time: "), "worse with other (+100%).");
    records(&mut results, "other").for_each(|record| record.timing.occasion = "yesterday".into());
    assert_eq!(
        answer(&results, "Time: "),
        "undecided for other (the two were timed on different occasions)."
    );
    assert!(
        answer(&results, "Lightpaths: ").starts_with("better")
            && report::summary(&results).contains("--retime")
    );

    let mut results = leaner(20);
    let timing = &mut records(&mut results, "ch").next().unwrap().timing;
    (timing.cores, timing.busy_cores) = (4, 3.5);
    assert!(
        report::summary(&results)
            .contains("1 of 40 times were taken under contention: other programs kept 3.5 of 4")
    );
}

#[test]
fn more_repeats_do_not_make_a_variant_faster() {
    let mut results = grid(20, &[("ch", 1), ("other", 1)], |_, arm| solved(100, [2.0, 1.0][arm]));
    records(&mut results, "ch").for_each(|record| record.timing.seconds = vec![2.0]);
    records(&mut results, "other").for_each(|record| record.timing.seconds = vec![2.0, 1.0, 1.0]);
    assert_eq!(answer(&results, "Time: "), "the same, within 5%, with other (0.0%).");
}

#[test]
fn a_control_splits_a_plugins_time_unless_it_makes_other_plans() {
    let mut results = leaner(8);
    let plugins = results.runs.iter().filter(|run| run.variant == "other");
    results.controls = plugins.map(|run| Run { record: solved(1000, 2.5), ..run.clone() }).collect();
    let headings = ["Whole mean", "Boundary mean", "Own effect mean"];
    assert_eq!(Report::of(&results).cells("tables/plugin-boundary.csv", 0, headings), ["100", "150", "-20"]);
    assert!(report::summary(&results).contains("plugin boundary +150%, own effect -20.0%"));
    results.controls[3].record = solved(999, 2.5);
    assert!(!report::summary(&results).contains("plugin boundary"));
}

#[test]
fn readers_get_display_names_and_one_sign_and_scripts_keep_theirs() {
    let mut results = leaner(2);
    results.display_names.insert("other".into(), "Our rule".into());
    results.instances[0].display_name = Some("Backbone".into());
    let report = Report::of(&results);
    assert!(
        report.text("tables/results.md").contains("| Backbone | 1000 | 1.00 | 900 | 2.00 | -10.0% | 2.00 |")
    );
    assert_eq!(report.cells("tables/results.csv", 0, ["Instance", "other Imp"]), ["net-0", "10"]);
    assert!(
        report.text("plots/verdicts.svg").contains("Our rule")
            && !report.text("report.html").contains(">Imp<")
    );
}

#[test]
fn seeds_show_their_spread_and_how_many_ended_with_a_plan() {
    let mut results = with_seeds(leaner(1), 5, |count, seed| count + 2 * seed as usize);
    (results.runs[8].record, results.runs[9].record) = (failed(Status::Timeout), failed(Status::Timeout));
    let report = Report::of(&results);
    assert!(report.text("tables/results.md").contains("| 1006 ± 3.2 | 1.00 | 3 of 5 (timeout) |"));
    let headings = ["Solved", "Lightpaths mean", "Lightpaths SD", "Lightpaths most"];
    assert_eq!(report.cells("tables/seeds.csv", 1, headings), ["3 of 5", "904", "2", "906"]);
}

#[test]
fn growth_is_fitted_within_each_family() {
    // Instance n has 10 (n + 1) nodes. Time grows with their square in one family, and in proportion in the other.
    let mut results =
        grid(6, &[("ch", 1)], |instance, _| solved(100, ((instance + 1) as f64).powi([2, 1][instance % 2])));
    for (instance, facts) in results.instances.iter_mut().enumerate() {
        facts.family = ["dense", "sparse"][instance % 2].into();
    }
    let report = Report::of(&results);
    let fit =
        |row| report.cells("tables/growth.csv", row, ["Family", "Instances", "Time against nodes"]).join(" ");
    assert_eq!([0, 1].map(fit), ["dense 3 2", "sparse 3 1"]);
    assert!(
        report.text("report.html").contains("to the power 2.00 for ch on dense and 1.00 for ch on sparse.")
    );
}
