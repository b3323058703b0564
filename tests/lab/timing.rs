//! Repeats, turns, flagged times, and the price of the plugin boundary.

use std::collections::BTreeSet;

use crate::support::Project;

fn occasions(project: &Project) -> usize {
    project.timings().iter().map(|timing| timing["occasion"].to_string()).collect::<BTreeSet<_>>().len()
}

#[test]
fn a_time_is_the_median_of_its_repeats_and_more_repeats_time_it_again() {
    let project = Project::new("");
    project.run("").with(0, "");
    project.configure("repeats = 3");
    project.run("").with(0, "0 reused, 1 to run");
    let mut seconds: Vec<f64> = serde_json::from_value(project.timings()[0]["seconds"].clone()).unwrap();
    seconds.sort_by(f64::total_cmp);
    let row = &project.rows("out")[0];
    assert!(seconds.len() == 3 && (row["seconds"].parse::<f64>().unwrap() / seconds[1] - 1.0).abs() < 1e-6);
    assert_eq!([&row["lightpaths"], &row["repeats"]], ["3", "3"]);
    project.configure("repeats = 2");
    project.run("").with(0, "1 reused");
}

#[test]
fn variants_take_turns_and_none_is_always_first() {
    let project = Project::new("variants = ['ch', 'ch-b']\nshuffle = true\nseeds = [1, 2]");
    let messages = project.run("").with(0, "").messages;
    let order: Vec<&str> =
        messages.lines().filter_map(|line| line.split_once("] triple ")?.1.split(':').next()).collect();
    assert_eq!(order, ["ch seed=1", "ch-b seed=1", "ch-b seed=2", "ch seed=2"]);
}

#[test]
fn times_from_another_occasion_or_from_parallel_jobs_are_flagged_until_they_are_taken_again() {
    let project = Project::new("");
    project.run("").with(0, "");
    project.configure("variants = ['ch', 'ch-b']");
    assert!(project.run("").with(0, "1 reused").output.contains("Times of ch-b come from other occasions"));
    assert!(!project.run("--retime").with(0, "0 reused, 2 to run").output.contains("other occasions"));
    assert_eq!(occasions(&project), 1);

    project.run("--fresh --jobs 2").with(0, "");
    assert!(project.run("").with(0, "2 reused").output.contains("up to 2 runs were made at a time"));
    let retimed = project.run("--retime --jobs 2").with(0, "2 to run").with(0, "one run at a time");
    assert!(!retimed.output.contains("at a time"));
}

#[test]
fn shards_of_a_grid_with_repeats_keep_the_variants_of_an_instance_together() {
    let project = Project::new(
        "repeats = 2\nvariants = ['ch', 'ch-b']\n[[instance]]\ngenerate = { nodes = 8 }\ncount = 2",
    );
    project.run("--shard 2/2").with(0, "2 to run, 2 in other shards");
    assert_eq!(project.column("instance"), ["surrogate-8-2", "surrogate-8-2"]);
}

#[test]
fn a_plugin_gets_control_runs_that_are_no_rows_and_that_a_merge_keeps() {
    let config = "plugins = 'unruly'\n[variant.calm]\nset.bound = 'harmless'\n[[instance]]\ngenerate = { nodes = 12 }\ncount = 3";
    let project = Project::new(config);
    project.add_unruly_plugin();
    let output = project.run("").with(0, "6 to run; also 3 control runs").output;
    assert!(output.contains("plugin boundary"), "{output}");
    assert_eq!(project.rows("out").len(), 6);
    project.call("merge out --out copy").with(0, "");
    assert_eq!(project.table("copy/tables/plugin-boundary.csv")[0]["Runs"], "3");

    project.configure(&format!("controls = false\n{config}"));
    assert!(!project.run("").with(0, "6 reused").output.contains("plugin boundary"));
}
