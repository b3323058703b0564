//! What ships with the program, and what earlier versions stored.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::Project;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");

#[test]
fn init_writes_every_config_and_overwrites_nothing() {
    let project = Project::new("");
    project.write("study/configs/threads.toml", "mine");
    assert!(
        project.call("init study").with(0, "").output.contains("kept your own study/configs/threads.toml")
    );
    assert_eq!(project.read("study/configs/threads.toml"), "mine");
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("configs")).unwrap() {
        assert!(project.path("study/configs").join(entry.unwrap().file_name()).exists());
    }
    assert!(project.path("study/configs/solvers/opaque.py").exists());
    assert!(project.path("study/plugins/cost-slack/Cargo.toml").exists());
    assert!(!project.call("init study").with(0, "").output.contains("wrote"));
}

#[test]
fn the_shipped_studies_have_the_grids_that_they_describe() {
    let project = Project::new("");
    project.call("init").with(0, "");
    for (name, size) in [
        // Its first wave.
        ("ablation", "150 runs"),
        // 16 instances and 7 variants, two of which leave out 9 instances.
        ("paper", "112 runs: 0 reused, 94 to run, 18 skipped"),
        ("paper-small", "132 runs"),
        ("sensitivity", "84 runs: 0 reused, 63 to run, 21 skipped"),
        ("threads", "180 runs"),
        ("ordering", "150 runs"),
        ("stretch", "108 runs"),
        ("paper-shuffled", "32 runs"),
        ("labels", "12 runs"),
        ("speed", "40 runs"),
    ] {
        let listed = project.call(&format!("run configs/{name}.toml --dry-run")).with(0, "").output;
        assert!(listed.lines().last().unwrap().starts_with(size), "{name}: {listed}");
    }
    assert!(project.call("tune configs/tune.toml --dry-run").with(0, "").output.contains("on 90 pairs"));
}

#[test]
fn the_schema_describes_every_key_and_the_manual_names_it() {
    let schema: serde_json::Value = serde_json::from_str(&Project::new("").call("schema").output).unwrap();
    assert_eq!(schema["additionalProperties"], false);
    let manual = [include_str!("../../docs/configs.md"), include_str!("../../docs/results.md")].concat();
    let tables = ["InstanceTable", "VariantTable", "SlurmOptions", "ReportOptions", "Margins"]
        .map(|name| &schema["definitions"][name]);
    for table in tables.into_iter().chain([&schema]) {
        for key in table["properties"].as_object().unwrap().keys() {
            let forms = [format!("`{key}`"), format!(".{key}`"), format!("`{key}."), format!("[{key}")];
            assert!(forms.iter().any(|form| manual.contains(form)), "{key}");
        }
    }
}

#[test]
fn the_schema_knows_the_built_in_settings_and_takes_others_only_beside_plugins() {
    let schema: serde_json::Value = serde_json::from_str(&Project::new("").call("schema").output).unwrap();
    let closed = &schema["definitions"]["BuiltInSettings"]["properties"];
    assert_eq!(closed["set"]["additionalProperties"], false);
    assert_eq!(closed["sweep"]["properties"]["beta"]["items"]["type"], "number");
    assert!(closed["set"]["properties"]["reuse"]["enum"].as_array().unwrap().contains(&"best-fit".into()));
    assert!(closed["set"]["properties"]["merge"]["properties"]["weight"].is_object());
    assert_eq!(schema["properties"]["set"]["additionalProperties"]["type"], "object");
}

#[test]
fn a_config_of_version_1_still_opens() {
    let project = Project::new(&fs::read_to_string(format!("{SAMPLES}/config-1.toml")).unwrap());
    assert!(
        project.run("--dry-run").with(0, "").output.ends_with("16 runs: 0 reused, 12 to run, 4 skipped\n")
    );
}

/// A project whose `out` is a copy of this sample, and what `report` prints for it.
fn reported(sample: &str) -> (Project, String) {
    let project = Project::new("");
    let copied =
        Command::new("cp").arg("-R").arg(format!("{SAMPLES}/{sample}")).arg(project.path("out")).status();
    assert!(copied.unwrap().success());
    let output = project.call("report out").with(0, "").output;
    (project, output)
}

#[test]
fn a_store_of_version_1_still_opens() {
    let (project, _) = reported("store-1");
    assert_eq!(project.column("status"), ["ok", "skipped"]);
    assert_eq!(project.column("lightpaths"), ["3", ""]);
}

#[test]
fn a_store_with_shared_settings_timings_and_controls_still_opens() {
    let (project, output) = reported("store-1-timed");
    assert!(output.contains("plugin boundary"));
    let columns = ["seed", "lightpaths", "shuffle", "repeats"].map(|name| project.column(name).join(" "));
    assert_eq!(columns, ["1 2 3 1 2 3", "3 3 3 3 3 3", "all all all all all all", "2 2 2 2 2 2"]);
}

#[test]
fn a_store_with_best_known_plans_conditions_and_an_outside_solver_still_opens() {
    let (project, _) = reported("store-1-benchmark");
    let columns = ["lightpaths", "best_known", "condition.max_stretch", "outside_solver"];
    let [lightpaths, best, stretch, solver] = columns.map(|name| project.column(name));
    assert_eq!(lightpaths, ["50", "", "50", "62"]);
    assert_eq!(best, ["", "", "33", "33"]);
    assert_eq!(stretch, ["3", "3", "none", "none"]);
    assert_eq!(solver[3].len(), 16);
}

#[test]
fn a_store_of_a_tuning_still_opens() {
    let (project, _) = reported("store-1-tuned");
    assert_eq!(project.column("lightpaths"), ["18", "17", "14", "13"]);
    let candidates = project.table("out/tables/tuning-candidates.csv");
    assert_eq!(Vec::from_iter(candidates.iter().map(|row| &row["alpha"])), ["0", "100"]);
}
