//! What a config's grid holds, and what a run leaves.

use std::process::Command;

use crate::support::{Ended, PROGRAM, Project, TRIPLE};

#[test]
fn a_dry_run_lists_every_combination_with_what_each_variant_inherits() {
    let project = Project::new(
        "reach_km = [100, 200]\nthreads = [1, 2]\nsweep.beta = [8, 16]\nvariants = ['ch', 'child']
         [variant.parent]\nset.beta = 4\ntime_limit_seconds = 7\nthreads = 3
         [variant.child]\nfrom = 'parent'\nseeds = [5, 6]\nonly = '*@200km'",
    );
    let listed = project.run("--dry-run").with(0, "").output;
    let lines: Vec<String> =
        listed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        lines[1..7],
        [
            "triple@100km ch beta=8 1 1 3600 s run",
            "triple@100km ch beta=8 2 1 3600 s run",
            "triple@100km ch beta=16 1 1 3600 s run",
            "triple@100km ch beta=16 2 1 3600 s run",
            "triple@100km child 3 5 7 s skip",
            "triple@100km child 3 6 7 s skip",
        ]
    );
    assert_eq!(lines[12], "triple@200km child 3 6 7 s run");
    assert_eq!(lines[14], "12 runs: 0 reused, 10 to run, 2 skipped");
    assert!(!project.path("out").exists());
}

#[test]
fn each_row_has_its_status_and_only_a_verified_plan_has_a_count() {
    let project =
        Project::new("instances = ['nets/*.json']\n[variant.picky]\nset.alpha = 1\nonly = 'triple'");
    project.write("nets/1.json", TRIPLE);
    // Two demands of 60 Gbps cannot share the one wavelength of the last link.
    let second_demand = r#""gbps": 60}, {"id": "e", "source": "A", "target": "B", "gbps": 60}"#;
    let crowded =
        TRIPLE.replace("\"wavelengths\": 4", "\"wavelengths\": 1").replace("\"gbps\": 60}", second_demand);
    project.write("nets/2.json", &crowded.replace("triple", "crowded"));
    project.call("run grid.toml").with(0, "1 skipped");
    let rows = project.rows("results/grid");
    let rows: Vec<[&str; 4]> = rows
        .iter()
        .map(|row| ["instance", "variant", "status", "lightpaths"].map(|name| &*row[name]))
        .collect();
    assert_eq!(
        rows,
        [
            ["triple", "ch", "ok", "3"],
            ["triple", "picky", "ok", "3"],
            ["crowded", "ch", "no-plan", ""],
            ["crowded", "picky", "skipped", ""]
        ]
    );
    assert!(
        project.call("status results/grid").output.contains("4 runs, 2 done, 1 failed, 0 left, 1 skipped")
    );
}

#[test]
fn a_kept_plan_and_the_recorded_command_both_give_the_count_of_the_row() {
    let config = "variants = 'ch-d'\nset.beta = 200\nthreads = 2\n[[instance]]\ngenerate = { nodes = 12, demands = 40 }";
    let project = Project::new(config);
    project.run("").with(0, "1 to run");
    project.configure(&format!("keep_plans = true\n{config}"));
    project.run("").with(0, "1 to run");
    let row = &project.rows("out")[0];

    let listing = project.call("export out/plans/surrogate-12_ch-d.plan --format listing").with(0, "").output;
    assert_eq!(
        listing.lines().filter(|line| line.starts_with("lightpath ")).count().to_string(),
        row["lightpaths"]
    );

    let command = shlex::split(project.status()["runs"][0]["command"].as_str().unwrap()).unwrap();
    let repeated =
        Ended::of(Command::new(PROGRAM).current_dir(project.path("out")).args(&command[1..]).arg("--json"));
    let repeated: serde_json::Value = serde_json::from_str(&repeated.with(0, "").output).unwrap();
    assert_eq!(repeated["groups"], 40);
    for figure in ["lightpaths", "labels"] {
        assert_eq!(repeated[figure].to_string(), row[figure]);
    }
}

#[test]
fn the_strong_bound_is_computed_once_an_instance() {
    let project = Project::new("lower_bound = 'strong'\nseeds = [1, 2]");
    assert_eq!(project.run("").with(0, "").messages.matches("strong lower bound").count(), 1);
    assert_eq!(project.column("lower_bound"), ["3", "3"]);
    assert!(!project.run("--fresh").with(0, "2 to run").messages.contains("strong lower bound"));
}

#[test]
fn merged_shards_give_the_rows_of_the_whole_grid() {
    let project = Project::new(
        "variants = ['ch', 'ch-d']\n[[instance]]\ngenerate = { nodes = 10, demands = 30 }\ncount = 2",
    );
    project.run("--jobs 2").with(0, "4 to run");
    project.call("run grid.toml --out one --shard 1/2").with(0, "2 to run, 2 in other shards");
    project.call("run grid.toml --out two --shard 2/2").with(0, "2 to run, 2 in other shards");
    assert_eq!(project.rows("two").len(), 2);
    project.call("merge one two --out both").with(0, "two: took 2 runs");
    assert_eq!(project.counts("both"), project.counts("out"));
    project.call("run grid.toml --out both").with(0, "4 reused, 0 to run");
    assert!(project.call("compare out both").with(0, "").output.contains("ch-d"));
    project.run("--shard 3/2").with(2, "K from 1 to N");
}

#[test]
fn a_merge_joins_other_seeds_and_refuses_another_instance_of_the_same_name() {
    let project = Project::new("seeds = 1");
    project.run("").with(0, "");
    project.configure("seeds = 2");
    project.call("run grid.toml --out more").with(0, "");
    project.call("merge more --out out").with(0, "took 1 run");
    assert_eq!(project.column("seed"), ["1", "2"]);
    project.write("triple.json", &TRIPLE.replace("60}", "70}"));
    project.call("run grid.toml --out more").with(0, "");
    project.call("merge more --out out").with(2, "the instance `triple` has other content");
}
