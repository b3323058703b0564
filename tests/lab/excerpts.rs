//! `report` with another baseline, or with some of the variants and instances.

use crate::support::{Project, snapshot};

const GRID: &str = "variants = ['ch', 'ch-d', 'ch-b']\n[variant.ch-d]\ndisplay_name = 'No groups'
    [[instance]]\nname = 'even'\ndisplay_name = 'Even'\ngenerate = { nodes = 8, demands = 30 }\ncount = 3
    [[instance]]\nname = 'mixed'\ngenerate = { nodes = 8, demands = 20, mix = 'mixed' }";

#[test]
fn a_report_can_choose_and_stays_corrected_for_the_whole_grid() {
    let project = Project::new(GRID);
    project.run("").with(0, "");
    let before = snapshot(&project.path("out"));
    let output = project
        .call("report out --baseline ch-b --variants ch-d --instances even --out paper")
        .with(0, "")
        .output;
    assert_eq!(snapshot(&project.path("out")), before);
    assert!(output.contains("shows 2 of 3 variants and 3 of 4 instances, against ch-b"), "{output}");
    assert!(output.contains("corrected for 6 comparisons") && output.contains("No groups"), "{output}");
    let verdicts = project.table("paper/tables/verdicts.csv");
    assert_eq!(verdicts.len(), 3);
    assert_eq!(["variant", "baseline", "instances"].map(|name| &verdicts[0][name]), ["ch-d", "ch-b", "3"]);
    assert!(project.read("paper/tables/results.tex").contains("Even-2"));

    project.call("report out --instances mixed,even-1").with(0, "");
    assert_eq!((project.table("out/tables/instances.csv").len(), project.rows("out").len()), (2, 12));
    project.call("merge out --out other").with(0, "");
    project.call("report out --out other").with(2, "holds other results");
    project.call("report out --baseline chb").with(2, "no variant `chb`; did you mean `ch-b`?");
    project.call("report out --instances mixd").with(2, "no instance `mixd`; did you mean `mixed`?");
}
