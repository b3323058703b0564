//! Outside solvers, played by shell scripts.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Ended, PROGRAM, Project, is_alive, snapshot, wait_until};

/// A plan for the triple, with one lightpath more than it needs.
const LISTING: &str = "stg2-listing 1\nlightpath 0 0 0\nlightpath 1 0 1\nlightpath 2 0 2\nlightpath 3 1 2\ngroup 0 0\n\
                       route 0 0\nroute 1 1\nroute 2 2\nworking 0 0\nsingle 0 0:1\ndouble 1 0 0:2\ndouble 0 1 0:2\nend\n";
const MINE: &str = "[variant.mine]\ncommand = ['sh', 'solver.sh', '{instance}']\n";
/// Leaves a child, and an orphan in a session of its own that holds the output open. Notes their ids and its own.
const STRAYS: &str =
    "sleep 600 & child=$!\norphan=$(setsid sleep 600 >&3 & echo $!)\necho $$ $child $orphan $PPID >ids\n";

fn project(config: &str, script: &str) -> Project {
    let project = Project::new("");
    let instances = if config.contains("[[instance]]") { "" } else { "instances = 'triple.json'\n" };
    project.write("grid.toml", &format!("{instances}{config}"));
    project.write("listing", LISTING);
    project.write("solver.sh", &format!("exec 3>&1\n{script}"));
    project
}

/// A variant for each script, under the given names.
fn scripts(top: &str, scripts: &[(&str, &str)]) -> Project {
    let variant =
        |(name, script): &(&str, &str)| format!("[variant.{name}]\ncommand = ['sh', '-c', '''{script}''']\n");
    project(&format!("{top}\n{}", scripts.iter().map(variant).collect::<String>()), "")
}

fn detail(project: &Project, variant: &str) -> String {
    let runs = project.status()["runs"].as_array().unwrap().clone();
    runs.iter().find(|run| run["variant"] == variant).unwrap()["detail"].as_str().unwrap().into()
}

/// The program, its child, its orphan and its worker.
fn ids(project: &Project) -> Vec<i32> {
    wait_until("the program is under way", || {
        fs::read(project.path("ids")).is_ok_and(|ids| ids.ends_with(b"\n"))
    });
    project.read("ids").split_whitespace().map(|id| id.parse().unwrap()).collect()
}

fn start_with_own_temporary_folder(project: &Project) -> Child {
    fs::create_dir(project.path("temporary")).unwrap();
    let mut command = project.command("run grid.toml --out out");
    let log = fs::File::create(project.path("messages")).unwrap();
    command
        .env("TMPDIR", project.path("temporary"))
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .spawn()
        .unwrap()
}

#[test]
fn an_outside_solver_is_verified_kept_and_compared_without_figures_that_it_lacks() {
    let project = project(&format!("keep_plans = true\nrepeats = 3\n{MINE}"), "echo >>calls; cat listing");
    project.run("").with(0, "2 to run");
    assert_eq!(project.read("calls").len(), 3);
    let row = &project.rows("out")[1];
    let cells =
        ["status", "lightpaths", "groups", "repeats", "labels", "level2_seconds", "searches", "plugins"];
    assert_eq!(cells.map(|name| &row[name]), ["ok", "4", "1", "3", "", "", "", ""]);
    assert_eq!(project.column("outside_solver").iter().map(String::len).collect::<Vec<_>>(), [0, 16]);
    let verdicts = project.table("out/tables/verdicts.csv");
    assert!(verdicts[0]["change"].starts_with("33.3"));
    assert_eq!(["metric", "verdict", "change"].map(|name| &verdicts[2][name]), ["labels", "undecided", ""]);
    assert_eq!(project.table("out/tables/summary.csv")[1]["Labels"], "");
    assert!(!project.read("out/report.html").contains("NaN"));
    assert_eq!(
        project.call("export out/plans/triple_mine.plan --format listing").with(0, "").output,
        LISTING
    );
}

#[test]
fn arguments_reach_the_program_as_written_with_each_placeholder_filled_in() {
    let command = "['./solver.sh', 'a b; $(touch x) * ${HOME} {{seed}}', '', '-s={seed}', '{threads}', '{time_limit}', \
                   '{memory_limit}', '{effort}', '{mode}']";
    let config = format!(
        "variants = 'mine'\ntime_limit_seconds = 90\nmemory_limit_mb = 300\n\
         [variant.mine]\ncommand = {command}\nseeds = 7\nthreads = 2\nset.mode = 'own'\nsweep.effort = [1, 2.5]"
    );
    let project = project(&config, "");
    project.write("solver.sh", "#!/bin/sh\nprintf '%s|' \"$@\" >>arguments; grep -q triple && cat listing");
    fs::set_permissions(project.path("solver.sh"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::create_dir(project.path("elsewhere")).unwrap();
    Ended::of(project.command("run ../grid.toml --out ../out").current_dir(project.path("elsewhere")))
        .with(0, "");
    let expected = |effort| format!("a b; $(touch x) * ${{HOME}} {{seed}}||-s=7|2|90|300|{effort}|own|");
    assert_eq!(project.read("arguments"), expected("1") + &expected("2.5"));
    assert_eq!(project.column("sweep.effort"), ["1", "2.5"]);
    project.run("--time-limit 80").with(0, "time_limit was 90, and is 80");
}

#[test]
fn the_program_gets_the_instance_as_solved_and_its_plan_is_kept_for_the_given_one() {
    let config = format!(
        "shuffle = true\nseeds = [1, 2]\nkeep_plans = true\nreach_km = 900\n{MINE}\
         [[instance]]\nname = 'net'\ngenerate = {{ nodes = 12, links = 18, demands = 60, mix = 'mixed' }}"
    );
    let script = format!(
        "'{PROGRAM}' solve \"$1\" --out plan >&2 && rm \"$1\" && '{PROGRAM}' export plan --format listing"
    );
    let project = project(&config, &script);
    project.run("").with(0, "");
    let export = |name: &str, format| {
        project.call(&format!("export out/plans/net_{name}.plan --format {format}")).output
    };
    for seed in 1..=2 {
        let [own, outside] = ["ch", "mine"].map(|variant| format!("{variant}_seed={seed}"));
        assert_eq!(export(&own, "lightpaths"), export(&outside, "lightpaths"));
        assert_eq!(export(&own, "instance"), export(&outside, "instance"));
        project.call(&format!("verify out/plans/net_{outside}.plan")).with(0, "");
    }
    assert_ne!(export("mine_seed=1", "lightpaths"), export("mine_seed=2", "lightpaths"));

    let command = project.status()["runs"][3]["command"].as_str().unwrap().to_owned();
    let again = Ended::of(Command::new("sh").args(["-c", &command]).current_dir(project.path("out")));
    let lightpaths = again.with(0, "").output.lines().filter(|line| line.starts_with("lightpath")).count();
    assert_eq!(lightpaths.to_string(), project.column("lightpaths")[3]);
}

#[test]
fn wrong_endless_or_missing_output_costs_that_run_only() {
    let cases = [
        ("silent", "true", "invalid: the program printed no listing"),
        ("cut", "grep -v \"double 1\" listing", "invalid: invalid"),
        ("unfinished", "grep -v end listing", "without an `end` line"),
        ("chatty", "echo starting; cat listing", "line 1: a listing starts with"),
        ("endless", "yes", "invalid: in the program's output, line 1"),
        (
            "failing",
            "cat listing; echo [error] no licence >&2; exit 3",
            "3; it last printed: [error] no licence",
        ),
        ("unruly", "kill -ABRT 0", "crashed: the program failed (signal: 6"),
        (
            "stuck",
            "echo no-plan too few wavelengths",
            "no-plan: the program found no plan: too few wavelengths",
        ),
        ("flaky", "test -e once || cat listing; touch once", "invalid: the program printed no listing"),
        ("long", "yes \"$(printf %999s)\" | head -n 20000; cat listing", "4 lightpaths"),
        ("loud", "yes | head -c 3000000 >&2; cat listing", "4 lightpaths"),
    ];
    let project = scripts("repeats = 2", &cases.map(|(name, script, _)| (name, script)));
    project.run("").with(1, "8 runs crashed or gave an invalid plan");
    for (name, _, expected) in cases {
        assert!(detail(&project, name).contains(expected), "{name}: {}", detail(&project, name));
    }
    assert_eq!(project.column("lightpaths").concat(), "344");
    assert!(project.records().iter().all(|record| fs::metadata(record).unwrap().len() < 50_000));
}

#[test]
fn what_a_program_leaves_running_ends_with_it_or_at_the_time_limit() {
    for (ending, limit, status) in [("cat listing", 600.0, "ok"), ("wait", 0.7, "timeout")] {
        let project = project(&format!("{MINE}time_limit_seconds = {limit}"), &format!("{STRAYS}{ending}"));
        project.run("").with(0, "");
        assert_eq!(project.column("status"), ["ok", status]);
        assert!(!ids(&project).into_iter().any(is_alive));
    }
}

#[test]
fn the_memory_of_all_processes_counts_together() {
    // Each `dd` holds its block until the pipe is read, which is never.
    let hold = "(setsid sh -c \"dd if=/dev/zero bs=30M count=1 | sleep 600\" &);";
    let project = scripts(
        "memory_limit_mb = 70",
        &[("three", &format!("{hold}{hold}{hold} sleep 600")), ("small", "cat listing")],
    );
    project.run("").with(0, "");
    assert_eq!(project.column("status"), ["ok", "out-of-memory", "ok"]);
    let peaks: Vec<f64> = project.column("peak_mb").iter().map(|peak| peak.parse().unwrap()).collect();
    assert!((70.0..110.0).contains(&peaks[1]) && (0.1..20.0).contains(&peaks[2]), "{peaks:?}");
}

#[test]
fn no_signal_to_the_harness_leaves_a_process_a_file_or_a_cut_run() {
    for signal in [Signal::INT, Signal::KILL] {
        let project = project(&format!("variants = 'mine'\n{MINE}"), &format!("{STRAYS}wait"));
        let mut harness = start_with_own_temporary_folder(&project);
        let ids = ids(&project);
        assert!(ids.iter().all(|&id| is_alive(id)) && !snapshot(&project.path("temporary")).is_empty());
        kill_process(Pid::from_child(&harness), signal).unwrap();
        harness.wait().unwrap();
        wait_until("all processes are gone", || !ids.iter().any(|&id| is_alive(id)));
        assert!(snapshot(&project.path("temporary")).is_empty());
        assert_eq!(project.status()["left"], 1);
    }
}

#[test]
fn a_program_that_is_killed_from_outside_is_redone() {
    let project = project(MINE, &format!("test -e ids && exec cat listing\n{STRAYS}wait"));
    let mut harness = project.start();
    let ids = ids(&project);
    kill_process(Pid::from_raw(ids[0]).unwrap(), Signal::TERM).unwrap();
    assert_eq!(harness.wait().unwrap().code(), Some(1));
    assert!(!ids.into_iter().any(is_alive));
    project.run("").with(0, "1 reused, 1 to run");
}

#[test]
fn a_changed_script_or_listed_file_is_another_solver_and_a_moved_one_is_not() {
    let project = project(MINE, "cat listing");
    project.call("run grid.toml --out old").with(0, "2 to run");
    project.run("--dry-run").with(0, "sh, with solver.sh");
    project.run("").with(0, "2 to run");
    project.write("solver.sh", "cat ./listing");
    project.run("").with(0, "1 run of mine again: the solver has changed, in solver.sh");
    project.call("merge old out --out both").with(2, "the variant `mine` has another program");

    let config = project.read("grid.toml") + "files = ['solver.sh', 'list*']";
    project.write("grid.toml", &config);
    project.run("").with(0, "1 reused, 1 to run");
    for name in ["grid.toml", "triple.json", "solver.sh", "listing"] {
        project.write(&format!("moved/{name}"), &project.read(name));
    }
    project.call("run moved/grid.toml --out out").with(0, "2 reused, 0 to run");
    project.write("listing", &format!("{LISTING}\n"));
    project.run("").with(0, "the solver has changed, in listing");
    project.call("merge out --out copy").with(0, "took 2 runs");
}

#[test]
fn no_result_is_stored_for_a_solver_that_changed_after_the_grid_started() {
    let config =
        format!("variants = ['editor', 'mine']\nvariant.editor.command = ['sh', 'editor.sh']\n{MINE}");
    let project = project(&config, "cat listing");
    project.write("editor.sh", "cat listing; echo >>solver.sh; echo >>editor.sh");
    project.run("").with(1, "");
    assert!(detail(&project, "editor").contains("editor.sh is not what it was when the grid started (if"));
    assert!(
        detail(&project, "mine").contains("solver.sh is not what it was when the grid started; the next")
    );
    project.write("editor.sh", "cat listing");
    project.write("solver.sh", "exec 3>&1\ncat listing");
    project.run("").with(0, "0 reused, 2 to run");
}

#[test]
fn a_command_that_cannot_run_as_meant_is_refused_before_the_grid_starts() {
    for (table, message) in [
        ("command = []", "a command starts with its program"),
        ("command = 'sh solver.sh'", "a command is a list of texts"),
        ("command = ['sh solver.sh']", "each argument is an item of the list"),
        ("command = ['absent-solver']", "no program `absent-solver` on PATH"),
        ("command = ['bin/absent']", "paths are relative to the config"),
        ("command = ['./solver.sh']", "is not executable"),
        ("command = ['sh', 'absent.sh']", "there is no script"),
        ("command = ['{instance}']", "the same in every run"),
        ("command = ['sh', '{sead}']", "unknown placeholder {sead}; did you mean `seed`?"),
        ("command = ['sh', '{memory_limit}']", "set `memory_limit_mb`"),
        ("command = ['sh']\nset.beta = 1", "`beta` cannot act"),
        ("command = ['sh']\nsweep.dominance = ['rule-1']", "`dominance` cannot act"),
        ("command = ['sh', '{time_limit}']\nset.time_limit = 1", "sets `time_limit` itself"),
        ("command = ['sh']\nfiles = '*.py'", "matches no file"),
        ("command = ['sh']\nfrom = 'ch-d'", "can start only from another that has one"),
        ("files = 'solver.sh'", "`files` goes with `command`"),
        ("[variant.ch-d]\ncommand = ['sh']", "ch-d is built in"),
    ] {
        let project = project(&format!("[variant.mine]\n{table}"), "");
        project.run("").with(2, message).with(2, "grid.toml:");
        assert!(!project.path("out").exists());
    }
}

#[test]
fn settings_for_all_variants_reach_a_command_only_through_placeholders() {
    let config = format!(
        "threads = [1, 2]\nseeds = [1, 2]\nset.alpha = 8\nsweep.beta = [1, 2, 3]\n{MINE}\
         [variant.told]\ncommand = ['sh', '{{alpha}}', '{{beta}}', '{{threads}}', '{{seed}}']\n\
         [variant.heir]\nfrom = 'told'\nset.beta = 'any'"
    );
    let ended = project(&config, "").run("--dry-run");
    assert!(ended.output.ends_with("32 runs: 0 reused, 32 to run\n"), "{}", ended.output);
    for key in ["`alpha`", "`beta`", "`threads`", "seeds"] {
        assert!(ended.messages.contains(&format!("warning: in variant mine, {key} cannot act")), "{key}");
    }
    assert!(!ended.messages.contains("in variant told") && !ended.messages.contains("in variant heir"));
}
