//! Running a config again makes just what is missing.

use std::fs;

use crate::support::{Project, TRIPLE, snapshot};

#[test]
fn a_second_run_touches_no_file() {
    let project = Project::new("variants = ['ch', 'ch-b']\nkeep_plans = true");
    let first = project.run("").with(0, "0 reused, 2 to run");
    let before = snapshot(&project.path("out"));
    assert_eq!(project.run("").with(0, "2 reused, 0 to run").output, first.output);
    assert_eq!(snapshot(&project.path("out")), before);
}

#[test]
fn comments_names_and_moved_folders_rerun_nothing_and_an_edited_instance_reruns_its_own() {
    let project = Project::new("instances = ['triple.json', 'other.json']");
    project.write("other.json", &TRIPLE.replace("triple", "other").replace("60}", "50}"));
    project.run("").with(0, "2 to run");

    fs::rename(project.path("out"), project.path("moved")).unwrap();
    project.write("nested/renamed.json", &TRIPLE.replace("triple", "renamed"));
    project.write(
        "nested/grid.toml",
        "# Hello\ninstances = ['renamed.json', '../other.json']\nvariants = 'mine'\n[variant.mine]",
    );
    project.call("run nested/grid.toml --out moved").with(0, "2 reused, 0 to run");
    assert_eq!(project.rows("moved")[0]["instance"], "renamed");

    project.write("other.json", &TRIPLE.replace("triple", "other").replace("60}", "40}"));
    project
        .call("run nested/grid.toml --out moved")
        .with(0, "1 reused, 1 to run")
        .with(0, "[1/1] other mine");
}

#[test]
fn a_rebuilt_plugin_reruns_just_the_runs_that_load_it() {
    let project = Project::new("plugins = 'unruly'\n[variant.calm]\nset.bound = 'harmless'");
    project.add_unruly_plugin();
    project.run("").with(0, "2 to run");
    let before = project.column("plugins");
    assert_eq!((before[0].len(), before[1].len()), (0, 16));
    project.run("").with(0, "2 reused");

    project.write("unruly/plugin.c", &project.read("unruly/plugin.c").replace("last words", "other words"));
    project.run("").with(0, "1 reused, 1 to run").with(0, "[1/1] triple calm");
    assert_ne!(project.column("plugins")[1], before[1]);
}

#[test]
fn a_damaged_record_is_named_and_redone() {
    let project = Project::new("seeds = [1, 2, 3, 4]");
    project.run("").with(0, "");
    let whole = project.counts("out");
    let records = project.records();
    let text = fs::read_to_string(&records[0]).unwrap();
    fs::write(&records[0], text.replace("\"lightpaths\":3", "\"lightpaths\":2")).unwrap();
    fs::write(&records[1], &text[..text.len() / 2]).unwrap();
    fs::copy(&records[3], &records[2]).unwrap();
    assert_eq!(project.status()["left"], 3);
    project.call("report out").with(0, "is damaged");
    assert_eq!(project.rows("out").len(), 1);

    let redone = project.run("").with(0, "1 reused, 3 to run");
    assert!(
        records[..3].iter().all(|path| redone.messages.contains(path.file_name().unwrap().to_str().unwrap()))
    );
    assert_eq!(project.counts("out"), whole);
}

#[test]
fn a_damaged_grid_instance_or_bound_costs_no_run() {
    let project = Project::new("");
    project.run("").with(0, "");
    let whole = project.rows("out");
    let store = snapshot(&project.path("out/store")).into_keys();
    for path in store.filter(|path| path.is_file() && !project.records().contains(path)) {
        fs::write(path, "rubbish").unwrap();
    }
    project.call("status out").with(2, "run the config again");
    project.run("").with(0, "1 reused");
    assert_eq!(project.rows("out"), whole);
    project.run("--fresh").with(0, "0 reused, 1 to run");
}

#[test]
fn a_resume_says_what_changed() {
    let project = Project::new("[variant.mine]\nset.beta = 40");
    assert!(!project.run("").with(0, "").messages.contains("again"));
    project.configure("[variant.mine]\nset.beta = 48");
    project.run("--dry-run").with(0, "making 1 run of mine again: beta was 40");
    project.run("").with(0, "1 reused").with(0, "making 1 run of mine again: beta was 40");
    project.write("triple.json", &TRIPLE.replace("60}", "70}"));
    project.run("").with(0, "making 2 runs of triple again: the instance has changed");
}

#[test]
fn a_merge_of_two_builds_of_a_plugin_says_so_until_the_config_is_run_again() {
    let project = Project::new("plugins = 'unruly'\nset.bound = 'harmless'\nseeds = [1, 2]");
    project.add_unruly_plugin();
    project.call("run grid.toml --out one --shard 1/2").with(0, "");
    project.write("unruly/plugin.c", &project.read("unruly/plugin.c").replace("last words", "other words"));
    project.call("run grid.toml --out two --shard 2/2").with(0, "");
    assert!(
        project.call("merge one two --out out").with(0, "").output.contains("different builds of a plugin")
    );
    let resumed = project.run("").with(0, "1 reused").with(0, "again: the plugin's library was");
    assert!(!resumed.output.contains("different builds"));
}
