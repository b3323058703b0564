//! What every command owes a terminal and a pipeline.

use crate::support::{Ended, Project};

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_messages() {
    let project = Project::new("");
    for arguments in [
        "--help",
        "--version",
        "solve triple.json --out triple.plan",
        "improve triple.plan --moves 10",
        "verify triple.plan",
        "route triple.plan --fail a",
        "export triple.plan --format listing",
        "export triple.plan --format routes",
        "export triple.plan --format json",
        "export triple.plan --format instance",
        "draw triple.plan --format svg",
        "draw triple.plan --format html",
        "inspect triple.json",
        "import triple.json",
        "generate",
        "bound triple.json",
        "model triple.json",
        "run grid.toml --dry-run",
        "run grid.toml --out out",
        "status out",
        "report out",
        "compare out out",
        "merge out --out merged",
        "cancel out",
        "list",
        "plugin new rule --lang c",
        "plugin build rule",
        "plugin check rule --time-limit 300",
        "init study",
        "schema",
        "completions bash",
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let Ended { status, messages, .. } = Ended::of(project.command(arguments).stdout(closed));
        assert!(status == Some(0) && !messages.contains("pipe"), "{arguments}: {status:?} {messages}");
    }
}

#[test]
fn messages_that_nobody_reads_stop_no_command() {
    let project = Project::new("");
    for (arguments, status) in [("run grid.toml", 0), ("solve absent.json", 2), ("--absent", 2)] {
        let (_, closed) = std::io::pipe().unwrap();
        Ended::of(project.command(arguments).stderr(closed)).with(status, "");
    }
}

#[test]
fn no_color_leaves_help_and_errors_plain() {
    let project = Project::new("varaints = 'ch'");
    let is_coloured = |arguments, no_color| {
        let ended =
            Ended::of(project.command(arguments).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color));
        (ended.output + &ended.messages).contains('\u{1b}')
    };
    assert!(is_coloured("--help", ""));
    for arguments in ["--help", "solve --absent", "run grid.toml", "list"] {
        assert!(!is_coloured(arguments, "1"), "{arguments}");
    }
}
