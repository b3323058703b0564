//! A run that crashes, hangs or eats memory costs its own row.

use std::process::Command;
use std::time::Duration;

use crate::support::{Ended, PROGRAM, Project, wait_until};

fn project(config: &str) -> Project {
    let project = Project::new(&format!("plugins = 'unruly'\n{config}"));
    project.add_unruly_plugin();
    project
}

#[test]
fn a_crash_costs_one_row_and_the_exit_status_and_is_retried_on_request() {
    let project = project("sweep.bound = ['crashing', 'quitting', 'harmless']");
    project.run("").with(1, "2 runs crashed").with(1, "SIGABRT");
    assert_eq!(project.column("status"), ["crashed", "crashed", "ok"]);
    assert_eq!(project.column("lightpaths"), ["", "", "3"]);
    project.run("").with(1, "3 reused");
    project.run("--retry-failed").with(1, "1 reused, 2 to run");
}

#[test]
fn a_timeout_is_a_result_until_the_limit_is_raised() {
    let project = project("time_limit_seconds = 0.2\nset.bound = 'lingering'");
    project.run("").with(0, "timeout");
    project.write("go", "");
    project.run("").with(0, "1 reused");
    assert_eq!(project.column("status"), ["timeout"]);
    project.run("--time-limit 600").with(0, "1 after a limit was raised");
    assert_eq!(project.column("status"), ["ok"]);
}

#[test]
fn memory_counts_where_it_is_resident_on_any_thread() {
    // Each of `size` threads holds 20 MB and reserves 500 MB more.
    let project = project("memory_limit_mb = 150\nset.bound = 'greedy'\nsweep.greedy.size = [1, 4, 10]");
    project.run("").with(0, "out-of-memory");
    assert_eq!(project.column("status"), ["ok", "ok", "out-of-memory"]);
    let peaks: Vec<f64> = project.column("peak_mb").iter().map(|peak| peak.parse().unwrap()).collect();
    assert!((50.0..70.0).contains(&(peaks[1] - peaks[0])) && peaks[2] >= 150.0, "{peaks:?}");

    project.run("--memory-limit 80").with(0, "3 reused");
    assert_eq!(project.column("status"), ["ok", "out-of-memory", "out-of-memory"]);
    project.run("--memory-limit 400").with(0, "2 reused, 1 to run");
    assert_eq!(project.column("status"), ["ok", "ok", "ok"]);
}

#[test]
fn what_a_plugin_prints_goes_to_a_log_of_bounded_size() {
    let project = project("set.bound = 'chatty'");
    assert!(!project.run("").with(0, "3 lightpaths").output.contains("last words"));
    let record = std::fs::read_to_string(&project.records()[0]).unwrap();
    assert!(record.contains("last words") && record.contains("bytes left out") && record.len() < 30_000);
}

#[test]
fn a_pause_counts_neither_as_time_nor_for_the_limit() {
    let project = project("time_limit_seconds = 3\nset.bound = 'lingering'");
    let mut parent = project.start();
    wait_until("the worker solves", || {
        std::fs::read_to_string(project.path("lingering")).is_ok_and(|id| !id.is_empty())
    });
    let both = [parent.id().to_string(), project.read("lingering").trim().into()];
    let signal = |name| {
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{name} {}", both.join(" "))])
                .status()
                .unwrap()
                .success()
        )
    };
    signal("STOP");
    std::thread::sleep(Duration::from_secs(4));
    project.write("go", "");
    signal("CONT");
    assert!(parent.wait().unwrap().success());
    assert_eq!(project.column("status"), ["ok"]);
}

#[test]
fn a_run_that_failed_under_a_cap_from_outside_is_made_again() {
    let project = project("set.bound = 'crashing'");
    let capped = format!("ulimit -v 8000000; exec '{PROGRAM}' run grid.toml --out out");
    Ended::of(Command::new("sh").args(["-c", &capped]).current_dir(project.path(""))).with(1, "crashed");
    project.run("").with(1, "0 reused");
    project.run("").with(1, "1 reused");
}
