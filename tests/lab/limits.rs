//! A run that crashes, hangs or eats memory costs its own row.

use crate::support::Project;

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
