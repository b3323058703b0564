//! Which plots a grid gets, and that they are well formed.

use stg2_lab::MoveTally;

use crate::grid::{Report, grid, solved};

#[test]
fn a_grid_with_threads_sizes_a_sweep_and_improvement_gets_every_plot_in_every_form() {
    let arms = [("ch", 1), ("ch", 2), ("ch", 1), ("ch", 2)];
    let mut results =
        grid(2, &arms, |instance, arm| solved(100 * (instance + 1) + arm, (instance + arm + 1) as f64));
    results.swept = vec!["rule.Slack".into()];
    for (place, run) in results.runs.iter_mut().enumerate() {
        run.sweep.insert("rule.Slack".into(), [0.5, 0.5, 2.0, 2.0][place % 4].into());
    }
    let statistics = &mut results.runs[0].record.as_mut().unwrap().statistics;
    statistics.trace = vec![(0.1, 130), (0.4, 110), (1.0, 100)];
    statistics.moves.insert("remove".into(), MoveTally::default());
    let report = Report::of(&results);

    let names = "growth lightpaths-by-instance lightpaths phases profiles sweep-rule-slack threads time-by-instance \
        time trace-1 trade-off verdicts work";
    let files = names
        .split_whitespace()
        .flat_map(|name| ["pdf", "png", "svg", "tex"].map(|ending| format!("{name}.{ending}")));
    assert_eq!(report.files("plots"), files.collect::<Vec<_>>());
    for name in names.split_whitespace() {
        let svg = report.text(&format!("plots/{name}.svg"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let width: u32 = document.root_element().attribute("width").unwrap().parse().unwrap();
        let picture = std::fs::read(report.0.path().join(format!("plots/{name}.png"))).unwrap();
        let picture = resvg::tiny_skia::Pixmap::decode_png(&picture).unwrap();
        assert_eq!(picture.width(), 3 * width, "{name}");
        assert!(picture.pixels().iter().any(|pixel| pixel.red() < 100), "{name} is blank");
        let print = std::fs::read(report.0.path().join(format!("plots/{name}.pdf"))).unwrap();
        let print = String::from_utf8_lossy(&print);
        assert!(print.contains("/MediaBox [0 0 240 ") && print.contains("DejaVuSans"), "{name}");
        assert!(!print.contains("/Subtype /Image"), "{name}");
    }
    assert_eq!(report.cells("tables/sweep-rule-slack.csv", 1, ["rule.Slack", "Obj"]), ["2", "152"]);
}

#[test]
fn plans_without_lightpaths_and_runs_too_short_to_time_give_no_broken_number() {
    let report = Report::of(&grid(3, &[("ch", 1), ("other", 1)], |_, _| solved(0, 0.0)));
    let page = report.text("report.html");
    assert!(!page.contains("NaN") && !page.contains("inf<"));
    assert_eq!(report.cells("tables/summary.csv", 1, ["Imp", "TR"]), ["0", "1"]);
}
