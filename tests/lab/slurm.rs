//! The Slurm executor against stand-ins for Slurm's commands, which log their calls and print what a test prepared.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Ended, Project};

/// It prints `COMMAND.out`, with NAME for the job name that sbatch was last given.
const STAND_IN: &str = r#"#!/bin/sh
echo "${0##*/} $* $(env | grep -E '^(SBATCH|SQUEUE|SCANCEL)_' | paste -sd' ')" >>calls
for word; do case $word in --job-name=*) echo "${word#*=}" >name ;; esac; done
[ ! -f "${0##*/}.out" ] || sed "s/NAME/$(cat name 2>/dev/null)/" "${0##*/}.out"
"#;

fn cluster(config: &str) -> Project {
    let project = Project::new(&format!("executor = 'slurm'\n{config}"));
    for command in ["sbatch", "squeue", "scancel", "scontrol"].map(|name| format!("bin/{name}")) {
        project.write(&command, STAND_IN);
        fs::set_permissions(project.path(&command), fs::Permissions::from_mode(0o755)).unwrap();
    }
    project.write("sbatch.out", "41\n");
    project
}

/// The command's ending, and the calls that it made. The user has standing options that must not reach Slurm.
fn call(project: &Project, arguments: &str) -> (Ended, String) {
    project.write("calls", "");
    let path = format!("{}:{}", project.path("bin").display(), std::env::var("PATH").unwrap());
    let standing =
        [("SBATCH_WAIT", "1"), ("SQUEUE_STATES", "R"), ("SCANCEL_PARTITION", "other"), ("PATH", &path)];
    let ended = Ended::of(project.command(arguments).envs(standing));
    let calls = project.read("calls");
    assert!(!standing.iter().any(|(name, _)| calls.contains(name)), "{calls}");
    (ended, calls)
}

const RUN: &str = "run grid.toml --out out";

#[test]
fn arrays_keep_to_the_sites_limit_and_to_the_cluster_that_sbatch_names_among_its_notices() {
    let project = cluster(
        "seeds = [1, 2, 3]\nmemory_limit_mb = 99\nslurm.options = ['-M near,far', '--mem-per-cpu=1G']",
    );
    project
        .write("scontrol.out", "MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=2\n");
    project.write("sbatch.out", "Maintenance on day\n12\n41;far\nThank you\n");
    let (ended, calls) = call(&project, RUN);
    ended.with(0, "submitted job 41: 2 runs").with(0, "job 41: 1 run").with(0, "sbatch says: Thank you");
    assert!(calls.contains("--mem-per-cpu=1G") && !calls.contains("--mem="), "{calls}");

    project.write("squeue.out", "CLUSTER: far\nNAME|41|0|PENDING|Priority\n");
    let (ended, calls) = call(&project, "cancel out");
    assert_eq!(ended.output, "cancelled 1 task\n");
    assert!(
        calls.contains("squeue --clusters=far") && calls.contains("scancel --clusters=far 41_[0]"),
        "{calls}"
    );
}

#[test]
fn status_tells_suspended_stuck_and_ended_tasks_apart() {
    let project = cluster("seeds = [1, 2, 3, 4]");
    call(&project, RUN).0.with(0, "4 runs in 4 tasks");
    let states = ["SUSPENDED|None", "PENDING|JobHeldAdmin", "OUT_OF_MEMORY|None", "STAGE_OUT|None"];
    project.write(
        "squeue.out",
        &(0..4).map(|task| format!("NAME|41|{task}|{}\n", states[task])).collect::<String>(),
    );
    let status: serde_json::Value =
        serde_json::from_str(&call(&project, "status out --json").0.output).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|run| status["runs"][run]["state"].as_str().unwrap()),
        ["suspended", "queued", "left", "running"]
    );
    assert!(
        call(&project, "status out").0.output.contains("JobHeldAdmin; it cannot start until it is released")
    );
    call(&project, RUN).0.with(0, "3 runs queued or running already").with(0, "1 run in 1 task");
}

#[test]
fn waiting_ends_where_no_task_can_ever_start() {
    let project = cluster("");
    project.write("squeue.out", "NAME|41|0|PENDING|QOSMaxWallDurationPerJobLimit\n");
    call(&project, &format!("{RUN} --wait")).0.with(2, "can never start as it was submitted");
}

#[test]
fn an_edited_config_replaces_waiting_tasks_and_names_those_that_it_no_longer_wants() {
    let project = cluster("seeds = [1, 2]");
    call(&project, RUN).0.with(0, "");
    project.write(
        "squeue.out",
        &format!("{0}|41|0|PENDING|Priority\n{0}|41|1|PENDING|Priority\n", project.read("name").trim()),
    );
    project.configure("executor = 'slurm'\nseeds = 1\ntime_limit_seconds = 9");
    let (ended, calls) = call(&project, RUN);
    ended.with(0, "replacing 1 waiting task").with(0, "no longer wants the runs of 1 task");
    assert!(calls.contains("scancel --state=PENDING 41_[0]"), "{calls}");
    assert!(call(&project, "cancel out --outdated").1.contains("scancel 41_[1]"));
}

#[test]
fn the_queue_settles_which_number_is_the_job_and_a_moved_folder_can_still_cancel_it() {
    let project = cluster("");
    project.write("sbatch.out", "41\nHours left:\n1200\n");
    project.write("squeue.out", "NAME|41|0|PENDING|Priority\n");
    call(&project, RUN).0.with(0, "submitted job 41").with(0, "sbatch says: 1200");
    fs::rename(project.path("out"), project.path("moved")).unwrap();
    assert!(call(&project, "cancel moved").1.contains("scancel 41_[0]"));
}
