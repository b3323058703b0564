//! The benchmark, as far as it needs no download.

use std::fs;
use std::io::Write;

use crate::support::{Ended, Project, Row};

/// Runs the program with an empty cache of its own.
fn call(project: &Project, arguments: &str) -> Ended {
    Ended::of(project.command(arguments).env("XDG_CACHE_HOME", project.path("cache")))
}

fn records(project: &Project) -> Vec<Row> {
    project.call("init").with(0, "");
    project.table("experiments/benchmark/best-known.csv")
}

fn best_known(project: &Project, name: &str) -> f64 {
    records(project).iter().find(|row| row["instance"] == name).unwrap()["lightpaths"].parse().unwrap()
}

#[test]
fn a_run_reports_how_far_each_plan_is_above_the_best_known() {
    let project = Project::new("");
    let output = call(&project, "benchmark run dense-12* --variant ch,ch-fast --set beta=100 --out out")
        .with(0, "")
        .output;
    assert_eq!(project.column("instance"), ["dense-12", "dense-12", "dense-12-mixed", "dense-12-mixed"]);
    for row in project.rows("out") {
        let [count, best, above] =
            ["lightpaths", "best_known", "above_best_percent"].map(|key| row[key].parse::<f64>().unwrap());
        assert_eq!(best, best_known(&project, &row["instance"]));
        assert!(
            (above - 100.0 * (count - best) / best).abs() < 1e-3 && output.contains(&format!("+{above:.1}%"))
        );
    }
    assert!(
        project
            .read("out/tables/best-known.csv")
            .starts_with("Instance,Best known,Best bound,ch Obj,ch Above")
    );
}

#[test]
fn an_outside_solver_runs_on_the_instance_that_export_writes() {
    let project = Project::new("");
    call(&project, "benchmark export dense-12 --out net.json").with(0, "");
    let checksum = blake3::hash(project.read("net.json").as_bytes()).to_hex();
    project.call("init").with(0, "");
    assert!(project.read("experiments/benchmark/instances.toml").contains(checksum.as_str()));
    project.call("solve net.json --out net.plan").with(0, "");
    project.call("export net.plan --format listing --out net.txt").with(0, "");
    call(&project, "benchmark run dense-12 --variant ch --out out -- cat net.txt").with(0, "");
    assert_eq!(project.column("variant"), ["ch", "outside"]);
    assert_eq!(project.column("lightpaths")[0], project.column("lightpaths")[1]);

    let worse = call(&project, "benchmark check dense-12 net.txt").with(1, "").output;
    assert!(worse.starts_with("valid: ") && worse.contains("no record: it is"), "{worse}");
    assert!(
        call(&project, "benchmark check dense-12-mixed net.txt").with(1, "").output.starts_with("invalid")
    );
    call(&project, "benchmark check dense-21 net.txt").with(2, "did you mean `dense-12`?");
}

#[test]
fn the_kept_listings_of_generated_instances_are_valid_and_have_the_best_known_counts() {
    let project = Project::new("");
    let records = records(&project);
    let kept: Vec<&Row> = records.iter().filter(|row| !row["listing"].is_empty()).collect();
    assert_eq!(kept.len(), fs::read_dir(project.path("experiments/benchmark/listings")).unwrap().count());
    let mut checked = 0;
    for row in kept {
        let ended = call(
            &project,
            &format!("benchmark check {} experiments/benchmark/{} --json", row["instance"], row["listing"]),
        );
        if !ended.messages.contains("is a real topology") {
            let verdict: serde_json::Value = serde_json::from_str(&ended.with(0, "").output).unwrap();
            assert_eq!(
                (verdict["lightpaths"].to_string(), &verdict["is_record"]),
                (row["lightpaths"].clone(), &false.into())
            );
            checked += 1;
        }
    }
    assert!(checked >= 10);
}

#[test]
fn a_packed_listing_that_is_cut_short_is_unreadable() {
    let project = Project::new("");
    project.call("init").with(0, "");
    let packed = fs::read(project.path("experiments/benchmark/listings/dense-12.txt.zst")).unwrap();
    fs::write(project.path("cut.zst"), &packed[..packed.len() / 2]).unwrap();
    call(&project, "benchmark check dense-12 cut.zst").with(2, "cut.zst");
}

#[test]
fn without_the_real_topologies_the_rest_runs_and_a_part_of_them_alone_is_refused() {
    let project = Project::new("");
    let listed =
        call(&project, "benchmark run small+mixed --dry-run").with(0, "left out until you run").output;
    assert!(listed.contains("ring-16") && !listed.contains("polska"));
    call(&project, "benchmark run dense-12 polska").with(2, "`stg2-lab benchmark fetch` gets them");
    assert!(call(&project, "benchmark list polska").with(0, "benchmark fetch").output.contains("real small"));
}

#[test]
fn a_wheel_with_other_topologies_is_refused_and_nothing_of_it_is_kept() {
    let project = Project::new("");
    let mut wheel = zip::ZipWriter::new(fs::File::create(project.path("other.whl")).unwrap());
    wheel.start_file("topohub/data/sndlib/polska.json", zip::write::SimpleFileOptions::default()).unwrap();
    wheel.write_all(project.read("triple.json").as_bytes()).unwrap();
    wheel.finish().unwrap();
    call(&project, "benchmark fetch --wheel other.whl").with(2, "polska.json is not that of version");
    call(&project, "benchmark export polska").with(2, "is a real topology");
    call(&project, "benchmark fetch --wheel triple.json").with(2, "triple.json");
}

#[test]
fn an_instance_that_a_config_changes_has_no_best_known_plan() {
    let project = Project::new("");
    project.write("grid.toml", "benchmark = 'dense-12'\nfail_sites = [false, true]");
    project.run("").with(0, "has no best known plan");
    assert_eq!(project.column("best_known"), [best_known(&project, "dense-12").to_string(), String::new()]);
}
