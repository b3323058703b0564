//! Signals, a full disk and a second command, with real processes.

use std::fs;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Ended, PROGRAM, Project, is_alive, snapshot, wait_until};

/// A grid whose first run has finished and whose second is under way. Gives the ids of its worker and that one's child.
fn under_way() -> (Project, Child, Vec<i32>) {
    let project = Project::new("plugins = 'unruly'\nsweep.bound = ['harmless', 'lingering']");
    project.add_unruly_plugin();
    let parent = project.start();
    let note = || fs::read_to_string(project.path("lingering")).unwrap_or_default();
    wait_until("the second run is under way", || note().ends_with('\n'));
    let processes = note().split_whitespace().map(|id| id.parse().unwrap()).collect();
    (project, parent, processes)
}

#[test]
fn no_signal_loses_a_finished_run_keeps_a_cut_one_or_leaves_a_process() {
    for (signal, status) in [(Signal::INT, Some(130)), (Signal::TERM, Some(130)), (Signal::KILL, None)] {
        let (project, mut parent, processes) = under_way();
        assert!(processes.iter().all(|&process| is_alive(process)));
        kill_process(Pid::from_child(&parent), signal).unwrap();
        assert_eq!(parent.wait().unwrap().code(), status);
        wait_until("the worker and its child are gone", || {
            !processes.iter().any(|&process| is_alive(process))
        });
        let state = project.status();
        assert_eq!([&state["done"], &state["failed"], &state["left"]], [1, 0, 1]);
        project.write("go", "");
        project.run("").with(0, "1 reused, 1 to run");
    }
}

#[test]
fn a_worker_that_is_killed_from_outside_is_shown_and_then_redone() {
    let (project, mut parent, processes) = under_way();
    kill_process(Pid::from_raw(processes[0]).unwrap(), Signal::TERM).unwrap();
    assert_eq!(parent.wait().unwrap().code(), Some(1));
    assert_eq!(project.column("status"), ["ok", "crashed"]);
    project.write("go", "");
    project.run("").with(0, "1 reused, 1 to run");
}

#[test]
fn a_second_command_waits_its_turn_while_status_and_report_do_not() {
    let (project, mut first, _) = under_way();
    let messages = fs::File::create(project.path("messages")).unwrap();
    let mut second = project.command("run grid.toml --out out");
    let mut second = second.stdout(messages.try_clone().unwrap()).stderr(messages).spawn().unwrap();
    wait_until("the second command waits", || project.read("messages").contains("waiting for another"));
    project.call("report out").with(0, "");
    assert_eq!(project.column("status"), ["ok"]);
    project.write("go", "");
    assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    assert!(project.read("messages").contains("2 reused, 0 to run"));
    assert_eq!(project.column("status"), ["ok", "ok"]);
}

#[test]
fn a_grid_that_is_killed_again_and_again_ends_as_an_unbroken_one() {
    let project = Project::new(
        "variants = ['ch', 'ch-d', 'ch-r']\n[[instance]]\ngenerate = { nodes = 12, demands = 40 }\ncount = 3",
    );
    project.call("run grid.toml --out unbroken").with(0, "9 to run");
    for finished in [0, 1, 3, 4, 7, 9] {
        let mut parent = project.start();
        wait_until("enough runs have finished", || project.records().len() >= finished);
        parent.kill().unwrap();
        parent.wait().unwrap();
    }
    project.run("").with(0, "9 reused");
    assert_eq!(project.counts("out"), project.counts("unbroken"));
}

#[test]
fn a_write_that_fails_stops_the_grid_and_loses_no_stored_run() {
    let project = Project::new("plugins = 'built.so'\nsweep.bound = ['harmless', 'chatty', 'none']");
    project.add_unruly_plugin();
    fs::copy(stg2_lab::internals::locate(&project.path("unruly")).unwrap(), project.path("built.so"))
        .unwrap();
    project.run("--shard 3/3").with(0, "1 to run");
    // The record of `chatty`, with its long log, is the first file beyond 8 KB.
    let limited = ["-c", "ulimit -f 8; exec \"$0\" run grid.toml --out out", PROGRAM];
    Ended::of(Command::new("bash").args(limited).current_dir(project.path(""))).with(2, "make room");
    let state = project.status();
    assert_eq!([&state["done"], &state["failed"], &state["left"]], [2, 0, 1]);
    assert_eq!(snapshot(&project.path("out/store/records")).len(), 2);
    project.run("").with(0, "2 reused, 1 to run");
}
