//! The paper's tables from measured results.

use stg2_lab::internals::{Averages, InstanceFacts, ReportOptions, Results};

use crate::grid::{Report, grid, solved};

/// Two instances, of which the first has the size of the paper's second.
fn study() -> Results {
    let arms = [("ch", 1), ("ch", 8), ("ch-d", 8), ("ch-r", 8)];
    let mut results = grid(2, &arms, |instance, arm| {
        solved([100, 100, 125, 125][arm], [[8.0, 2.0, 4.0, 20.0], [12.0, 2.0, 16.0, 20.0]][instance][arm])
    });
    results.instances[0] =
        InstanceFacts { nodes: 1000, links: 1928, demands: 10020, ..results.instances[0].clone() };
    Results {
        options: ReportOptions { published: true, averages: Averages::Paper, ..Default::default() },
        ..results
    }
}

#[test]
fn measured_tables_follow_the_papers_conventions_and_stand_beside_its_figures() {
    let report = Report::of(&study());
    assert_eq!(report.cells("tables/paper-parallel.csv", 2, ["CH-8 Time2 (s)"]), ["5"]);
    assert_eq!(report.cells("tables/paper-aggregation.csv", 2, ["CH-D Imp_C", "CH-D TR_C"]), ["-25", "5"]);
    assert_eq!(report.cells("tables/paper-routing.csv", 2, ["CH-R Obj", "CH-R Time (s)"]), ["-20", "10"]);

    let beside = "tables/paper-overall-published.csv";
    let counts = ["Benchmark published Obj", "CH-8 published Obj", "CH-8 measured Obj"];
    assert_eq!(report.cells(beside, 0, counts), ["7222", "5870", "100"]);
    let [label, gain] = report.cells(beside, 1, ["Instance |N|", "CH-8 measured Obj"]);
    assert_eq!([label, gain], ["Average Imp_B and TR_B", ""], "no gain over the benchmark is claimed");
    assert!(
        report
            .text("tables/paper-overall-published.md")
            .contains("other instances, which are not public, on another machine")
    );
    assert!(report.text("tables/paper-averages.md").contains(r"| CH-R | TR\_C | 39.4 | 7 | 10.0 | 2 |"));
}
