//! `--out` destroys no input, no log and no mode, and a plan that was made is not lost.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::support::{Ended, PROGRAM, Project, snapshot};

const SOLVE: &str = "solve links.csv --demands demands.csv";

fn project() -> Project {
    let project = Project::new("");
    project.write("links.csv", "from,to,km\nA,B,10\nB,C,10\nC,A,10\n");
    project.write("demands.csv", "from,to,gbps\nA,B,10\n");
    project
}

#[test]
fn an_input_under_any_name_and_a_path_that_cannot_be_written_are_refused_before_the_work() {
    let project = project();
    fs::hard_link(project.path("demands.csv"), project.path("twin.csv")).unwrap();
    project.write("locked.plan", "mine");
    fs::set_permissions(project.path("locked.plan"), Permissions::from_mode(0o444)).unwrap();
    let before = snapshot(&project.path(""));
    for command in [SOLVE, "import links.csv --demands demands.csv", "model links.csv --demands demands.csv"]
    {
        for (out, cause) in [
            ("links.csv", "the input itself"),
            ("twin.csv", "the input itself"),
            ("locked.plan", "read-only"),
            ("missing/", "names a folder"),
            ("missing/net.plan", "No such file"),
            (&"n".repeat(300), "too long"),
        ] {
            assert_eq!(project.call(&format!("{command} --out {out}")).with(2, cause).output, "");
        }
    }
    assert_eq!(snapshot(&project.path("")), before);
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_link() {
    let project = project();
    symlink("real.plan", project.path("net.plan")).unwrap();
    project.call(&format!("{SOLVE} --out net.plan")).with(0, "");
    fs::set_permissions(project.path("real.plan"), Permissions::from_mode(0o640)).unwrap();
    project.call(&format!("{SOLVE} --out net.plan")).with(0, "");
    assert!(project.path("net.plan").is_symlink());
    assert_eq!(fs::metadata(project.path("real.plan")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn standard_output_by_name_adds_to_the_log_that_it_is() {
    let project = project();
    project.write("log", "earlier\n");
    let log = File::options().append(true).open(project.path("log")).unwrap();
    Ended::of(project.command("import triple.json --out /dev/stdout").stdout(log)).with(0, "");
    assert!(project.read("log").starts_with("earlier\n{"));
}

#[test]
fn a_plan_on_standard_output_has_that_to_itself() {
    let project = project();
    let piped = File::create(project.path("piped.plan")).unwrap();
    Ended::of(project.command(&format!("{SOLVE} --out /dev/stdout")).stdout(piped)).with(0, "Verified");
    let appended = File::options().append(true).open(project.path("piped.plan")).unwrap();
    Ended::of(project.command("improve piped.plan --moves 1").stdout(appended))
        .with(2, "into the plan itself");
    project.call("verify piped.plan").with(0, "");
}

#[test]
fn a_plugins_source_and_a_read_only_report_are_not_replaced() {
    let project = project();
    project.call("plugin new rule --lang c").with(0, "");
    project.call(&format!("{SOLVE} --plugin rule --out rule/plugin.c")).with(2, "a file of the plugin");
    (0..2).for_each(|_| _ = project.call(&format!("{SOLVE} --plugin rule --out rule/net.plan")).with(0, ""));

    project.call("run grid.toml --out out").with(0, "");
    let before = project.read("out/runs.csv");
    fs::set_permissions(project.path("out/runs.csv"), Permissions::from_mode(0o444)).unwrap();
    project.configure("seeds = [1, 2]\nplugins = 'rule'");
    project.call("run grid.toml --out out").with(2, "read-only").with(2, "no variant chooses the plugin");
    assert_eq!(project.read("out/runs.csv"), before);
}

#[test]
fn a_plan_that_cannot_be_saved_goes_elsewhere() {
    let project = project();
    let ended = project.call(&format!("{SOLVE} --out /dev/full")).with(2, "the plan is saved as");
    assert!(ended.output.contains("Verified"));
    let rescued = ended.messages.split("saved as ").nth(1).unwrap().strip_suffix(" instead\n").unwrap();
    project.call(&format!("verify {rescued}")).with(0, "");
}

#[test]
fn draw_replaces_its_own_maps_and_no_other_page() {
    let project = project();
    project.call(&format!("{SOLVE} --out net.plan")).with(0, "");
    project.call("draw net.plan").with(0, "");
    project.call("draw net.plan").with(0, "");
    project.write("net.html", "<p>mine</p>");
    project.call("draw net.plan").with(2, "net.html is there already");
    assert_eq!(project.read("net.html"), "<p>mine</p>");
    project.call("draw net.plan --out net.html").with(0, "");
}

#[test]
fn under_nohup_a_hang_up_does_not_end_a_solve() {
    let project = project();
    project.call("generate --nodes 12 --out net.json").with(0, "");
    let script = format!("trap '' HUP; exec '{PROGRAM}' solve net.json --improve 1.5");
    let mut shell = Command::new("sh");
    let solve = shell
        .args(["-c", &script])
        .current_dir(project.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    std::thread::sleep(std::time::Duration::from_millis(700));
    Command::new("sh").args(["-c", &format!("kill -HUP {}", solve.id())]).status().unwrap();
    let ended = solve.wait_with_output().unwrap();
    assert!(ended.status.success() && !String::from_utf8_lossy(&ended.stderr).contains("signal"));
}
