//! `stg2-lab tune`.

use std::process::Stdio;

use crate::support::{Project, wait_until};

const TUNE: &str = "tune grid.toml --out out";

/// With `alpha = 0` lighting costs nothing, which wastes lightpaths. The range holds only better values.
const WASTEFUL: &str = "jobs = 2
set.alpha = 0
instance = [{ generate = { nodes = 10, mix = 'mixed' }, count = 8 }]
[tune]
budget_runs = 160
unseen = [{ generate = { nodes = 10, mix = 'mixed', seed = 100 }, count = 6 }]
[tune.parameters]
alpha = { from = 20, to = 200, log = true }
";

#[test]
fn tuning_finds_the_setting_that_matters_resumes_after_a_kill_and_keeps_an_edited_winner() {
    let project = Project::new(&format!("{WASTEFUL}wavelength = ['lowest', 'most-used']"));
    project.configure(&project.read("grid.toml").replace("160", "200"));
    let mut killed = project.command(TUNE).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until("some runs are stored", || project.records().len() >= 20);
    killed.kill().and_then(|()| killed.wait()).unwrap();
    assert!(project.call("status out").output.contains("unfinished tuning"));
    let first = project.call(TUNE).with(0, "race 2");

    let verdict = &project.table("out/tables/verdicts.csv")[0];
    assert_eq!(
        ["variant", "baseline", "metric", "verdict"].map(|key| &verdict[key]),
        ["tuned", "ch", "lightpaths", "better"]
    );
    assert!(
        project.column("instance").iter().all(|name| name.contains("-10-10")),
        "only unseen networks are judged"
    );
    let matters = project.table("out/tables/tuning.csv");
    assert!(matters[0]["Setting"] == "alpha" && matters[0]["If reset Low"].parse::<f64>().unwrap() > 0.0);
    assert!(project.read("out/plots/tuning.svg").contains("back to 0"));
    let raced: usize = project
        .table("out/tables/tuning-candidates.csv")
        .iter()
        .map(|row| row["Runs"].parse::<usize>().unwrap())
        .sum();
    assert!((100..=200).contains(&raced), "{raced}");

    let (tuned, records) = (project.read("out/tuned.toml"), project.records());
    project.write("out/tuned.toml", "mine");
    assert_eq!(project.call(TUNE).with(0, "tuned.edited-1.toml").output, first.output);
    assert_eq!((project.read("out/tuned.toml"), project.records()), (tuned, records));
    assert_eq!(project.read("out/tuned.edited-1.toml"), "mine");

    project.call("run out/tuned.toml --out again").with(0, "");
    assert_eq!(project.counts("again"), project.counts("out"));
    project.call("run out/tuned.toml --out out").with(0, "12 reused");
    assert!(project.call("report out").with(0, "").output.contains("If reset"));
}

#[test]
fn a_plugins_parameter_is_tuned_for_time_and_the_winners_config_finds_its_files_from_anywhere() {
    let project = Project::new("");
    project.call("plugin new study/slow --kind wavelength --lang c").with(0, "");
    let source = project.read("study/slow/plugin.c");
    let sleeping = source
        .replace("    int is_long", "    usleep(context->parameters[LONG_FROM] * 100);\n    int is_long");
    project.write("study/slow/plugin.c", &format!("#include <unistd.h>\n{sleeping}"));
    project.write("study/triple.json", &project.read("triple.json"));
    project.write("study/other.json", &project.read("triple.json").replace("60}", "50}"));
    project.write(
        "study/grid.toml",
        "instances = 'triple.json'\nseeds = [1, 2, 3, 4, 5]\nplugins = 'slow'\ncontrols = false
         set = { wavelength = 'slow', slow.long_from = 200 }
         tune = { objective = 'seconds', unseen = [{ path = 'other.json' }], parameters.slow.long_from = [1, 200] }",
    );
    project.call("tune study/grid.toml --out out").with(0, "slow.long_from=1");
    assert!(project.read("out/tuned.toml").ends_with("\"slow.long_from\" = 1\n"));
    project.call("run out/tuned.toml --out again").with(0, "");
    assert_eq!(
        project
            .rows("again")
            .iter()
            .filter(|row| row["variant"] == "tuned" && row["lightpaths"] == "3")
            .count(),
        5
    );
}

#[test]
fn without_unseen_instances_generated_kinds_get_thirty_more() {
    let (raced, _) = WASTEFUL.split_once("unseen").unwrap();
    let project = Project::new(&format!("{raced}parameters.beta = [1, 2]"));
    assert!(
        project
            .call(&format!("{TUNE} --dry-run"))
            .with(0, "")
            .output
            .contains("on 8 pairs of an instance and a seed; 30 more")
    );
    assert!(!project.path("out").exists());
    project.run("--dry-run").with(0, "[tune] is for `stg2-lab tune`");
}

#[test]
fn a_config_that_cannot_be_tuned_is_refused_with_the_cause() {
    let project = Project::new("");
    project.call(TUNE).with(2, "no [tune] table");
    let range = "alpha = { from = 20, to = 200, log = true }";
    for (written, instead, cause) in [
        (range, "", "no setting to tune"),
        (range, "alhpa = [1, 2]", "did you mean `alpha`"),
        (range, "alpha = 3", "a list of choices, or a range"),
        (range, "alpha = [3]", "two choices"),
        (range, "alpha = [3, 3.0]", "twice"),
        (range, "alpha = { from = 9, to = 1 }", "below `to`"),
        (range, "alpha = { from = 0, to = 1, log = true }", "above 0"),
        (range, "alpha = { from = 0, to = 1e9 }", "from 0 to 10000"),
        (range, "reuse = { from = 0, to = 1 }", "write a list of choices"),
        (range, "threads = [1, 2]", "cannot be tuned"),
        (range, "kilometres.unit = [1, 2]", "`kilometres` is not chosen"),
        (range, "batch = { from = 1, to = 9 }", "threads=1"),
        (range, "improve_seconds = { from = 0, to = 3600 }", "cannot end within its time limit"),
        (range, "kilometres.unit = [1, 2]\n'kilometres.unit' = [3, 4]", "given twice"),
        ("jobs = 2", "variant.other.only = '*-1'", "leave `only` out"),
        ("160", "20", "at least 80 runs"),
        ("count = 8", "count = 4", "a race needs 5"),
        ("seed = 100", "seed = 8", "is not unseen"),
        ("jobs = 2", "sweep.beta = [1, 2]", "sweep nothing"),
        ("jobs = 2", "precision_percent = 1", "as they are written"),
    ] {
        project.configure(&WASTEFUL.replace(written, instead));
        project.call(TUNE).with(2, cause);
    }
    project.configure("seeds = [1, 2, 3, 4, 5]\ntune.parameters.alpha = [1, 2]");
    project.call(TUNE).with(2, "neither files nor the benchmark can be generated anew");
}

#[test]
fn tuning_says_when_nothing_beats_the_baseline_and_fails_when_nothing_finds_a_plan() {
    let tune =
        "seeds = [1, 2, 3, 4, 5]\ntune = { unseen = [{ path = 'other.json' }], parameters.alpha = [1, 2] }";
    let project = Project::new(tune);
    project.write("other.json", &project.read("triple.json").replace("60}", "50}"));
    project.call(TUNE).with(0, "no candidate has beaten the baseline");
    project.write("triple.json", &project.read("triple.json").replace("60}", "500}"));
    project.call(TUNE).with(1, "no candidate found a plan").with(1, "ended as no-plan");
}
