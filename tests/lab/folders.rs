//! A results folder may hold the user's files too.

use std::process::Command;

use crate::support::{Ended, Project, snapshot};

#[test]
fn a_file_of_the_users_where_ours_would_go_stops_the_command_before_any_run() {
    for name in ["runs.csv", "report.html", "tables", "plots/time.svg", "store/notes.txt", "store"] {
        let project = Project::new("");
        project.write(&format!("out/{name}"), "mine");
        let before = snapshot(&project.path("out"));
        project.run("--fresh").with(2, name.split('/').next().unwrap());
        assert_eq!(snapshot(&project.path("out")), before, "{name}");
    }
}

#[test]
fn other_files_outlast_every_command() {
    let project = Project::new("keep_plans = true\nseeds = [1, 2]");
    let mut names = vec!["notes.txt", "tables/mine.csv", "plots/mine.svg", "plans/triple_ch_seed=1.plan"];
    names.iter().for_each(|name| project.write(&format!("out/{name}"), "mine"));
    project.run("").with(0, "");
    names.push("store/records/mine.json");
    project.write("out/store/records/mine.json", "mine");
    project.configure("variants = 'ch-d'");
    project.run("--fresh").with(0, "");
    assert!(names.iter().all(|name| project.read(&format!("out/{name}")) == "mine"));
    assert!(!project.path("out/plans/triple_ch_seed=2.plan").is_symlink());
}

#[test]
fn commands_on_results_refuse_other_folders_and_newer_stores() {
    let project = Project::new("");
    project.write("newer/store/stg2-store-2", "");
    for command in ["status", "report", "cancel", "compare .", "merge --out merged"] {
        project.call(&format!("{command} .")).with(2, "is not a results folder");
    }
    project.call("status absent").with(2, "does not exist");
    project.call("run grid.toml --out newer").with(2, "needs a newer stg2-lab");
    assert!(!project.path("store").exists() && !project.path("merged").exists());
}

#[test]
fn without_links_kept_plans_are_copied_and_an_edited_copy_stays() {
    let project = Project::new("keep_plans = true\nseeds = [1, 2]");
    let refusal =
        "#include <errno.h>\nint symlink(const char *a, const char *b) { errno = EPERM; return -1; }\n";
    project.write("refusal.c", refusal);
    let mut compiler = Command::new("cc");
    Ended::of(
        compiler.args(["-shared", "-fPIC", "refusal.c", "-o", "refusal.so"]).current_dir(project.path("")),
    )
    .with(0, "");
    let run = || {
        Ended::of(project.command("run grid.toml --out out").env("LD_PRELOAD", project.path("refusal.so")))
            .with(0, "")
    };
    run();
    assert!(!project.path("out/plans/triple_ch_seed=1.plan").is_symlink());
    project.call("verify out/plans/triple_ch_seed=1.plan").with(0, "");
    project.write("out/plans/triple_ch_seed=2.plan", "mine");
    project.configure("");
    run();
    assert!(!project.path("out/plans/triple_ch_seed=1.plan").exists());
    assert_eq!(project.read("out/plans/triple_ch_seed=2.plan"), "mine");
}
