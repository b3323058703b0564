//! Shuffles, and grids that grow until they are precise enough.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Project, TRIPLE, snapshot};

const TWO_FAMILIES: &str = "variants = ['ch', 'ch-d']\nshuffle = true\njobs = 2
    [[instance]]\nname = 'even'\ngenerate = { nodes = 8, demands = 40 }\ncount = 2
    [[instance]]\nname = 'mixed'\ngenerate = { nodes = 8, demands = 20, mix = 'mixed', seed = 501 }";

fn with_network(config: &str) -> Project {
    let project = Project::new(&format!("instances = 'net.json'\n{config}"));
    project.call("generate --nodes 14 --demands 80 --mix mixed --name net --out net.json").with(0, "");
    project
}

fn distinct(cells: Vec<String>) -> usize {
    cells.into_iter().collect::<BTreeSet<_>>().len()
}

#[test]
fn seeds_move_the_heuristic_only_with_a_shuffle_and_the_user_is_told() {
    let project = with_network("seeds = [1, 2, 3, 4]");
    project.run("").with(0, "warning: seeds cannot change the plans of ch");
    assert_eq!(distinct(project.column("labels")), 1);

    project.configure("instances = 'net.json'\nseeds = [1, 2, 3, 4]\nshuffle = 'pairs'\nkeep_plans = true");
    assert!(!project.run("").with(0, "4 to run").messages.contains("seeds cannot"));
    assert_eq!((distinct(project.column("labels")), &*project.column("shuffle")[0]), (4, "pairs"));
    let solved = project.call("export out/plans/net_ch_seed=3.plan --format instance").with(0, "").output;
    assert_eq!(solved, project.read("net.json"), "a plan refers to the instance as given");
}

#[test]
fn a_grid_grows_to_its_precision_and_then_repeats_and_resumes_exactly() {
    let project = Project::new(&format!("precision_percent = 2.5\n{TWO_FAMILIES}"));
    let first = project.run("").with(0, "starting with 30 networks").with(0, "so on to");
    assert!(
        first.output.contains("every change in lightpaths is known to within 2.5 points"),
        "{}",
        first.output
    );
    let verdict = &project.table("out/tables/verdicts.csv")[0];
    let [change, low, high] = ["change", "low", "high"].map(|name| verdict[name].parse::<f64>().unwrap());
    assert!(high - change <= 2.5 && change - low <= 2.5, "{verdict:?}");
    let families = project.column("family");
    let [even, mixed] =
        ["even", "mixed"].map(|name| families.iter().filter(|family| *family == name).count() / 2);
    assert!(even + mixed > 30 && even.abs_diff(2 * mixed) <= 2, "{even} and {mixed}");

    let (whole, before) = (project.counts("out"), snapshot(&project.path("out")));
    project.run("").with(0, " 0 to run");
    assert_eq!(snapshot(&project.path("out")), before);
    project.records().iter().step_by(9).for_each(|record| fs::remove_file(record).unwrap());
    assert!(
        project.call("report out").with(0, "").output.contains("is unfinished, so all this is provisional")
    );
    project.run("").with(0, "");
    assert_eq!(project.counts("out"), whole);
}

#[test]
fn a_cap_is_stated_and_ties_do_not_stop_a_grid_before_its_least_sample() {
    let project = Project::new(&format!("precision_percent = 0.01\nmax_samples = 33\n{TWO_FAMILIES}"));
    let output = project.run("").with(0, "so on to 33 networks").output;
    assert!(output.contains("not 0.01: that is the cap, which `max_samples` raises"), "{output}");

    let project = Project::new("precision_percent = 50\nshuffle = true\nvariants = ['ch', 'ch-b']\njobs = 2");
    assert!(
        project.run("").with(0, "starting with 30 seeds").output.contains("Lightpaths: the same, within 1%")
    );
    assert_eq!(project.rows("out").len(), 60);
}

#[test]
fn files_grow_by_seeds_that_stay_apart_and_the_verdict_holds_for_them_alone() {
    let project =
        with_network("precision_percent = 9\nmax_samples = 8\nshuffle = true\n[variant.again]\nseeds = 2");
    assert!(project.run("").with(0, "").output.contains("The verdicts hold for net only"));
    assert_eq!(project.column("seed").join(" "), "1 3 5 7 9 11 13 15 2 4 6 8 10 12 14 16");
}

#[test]
fn a_precision_that_cannot_act_is_warned_of() {
    for (config, warning) in [
        ("precision_percent = 1\nvariants = ['ch', 'ch-b']", "add `shuffle = true`, or generate instances"),
        ("precision_percent = 1\n[[instance]]\ngenerate = { nodes = 8 }", "no second variant to compare"),
        ("max_samples = 50", "`max_samples` does nothing without `precision_percent`"),
    ] {
        let listed = Project::new(config).run("--dry-run").with(0, warning).output;
        assert!(listed.lines().count() <= 5, "{listed}");
    }
}

#[test]
fn files_come_in_natural_order_and_unserved_demands_are_shown() {
    let project = Project::new("instances = 'nets/*.json'");
    let island = TRIPLE.replace(r#"{"id": "B"}"#, r#"{"id": "B"}, {"id": "C"}"#);
    let island = island.replace("60}", r#"60}, {"id": "e", "source": "A", "target": "C", "gbps": 5}"#);
    project.write("nets/net8.json", &TRIPLE.replace("triple", "net8"));
    project.write("nets/net10.json", &island.replace("triple", "net10"));
    let output = project.run("").with(0, "1 demand unserved").output;
    assert!(output.contains("a verified plan, 1 of them with unserved demands"), "{output}");
    assert_eq!(
        [project.column("instance"), project.column("unserved_demands")],
        [["net8", "net10"], ["0", "1"]]
    );
}

#[test]
fn unnamed_networks_are_one_family_only_where_they_differ_just_in_size() {
    let table = |recipe| format!("[[instance]]\ngenerate = {{ demands = 10, {recipe} }}\n");
    let project = Project::new(&["nodes = 8", "nodes = 9, mix = 'mixed'", "nodes = 10"].map(table).concat());
    project.run("").with(0, "");
    assert_eq!(project.column("family"), ["surrogate", "surrogate #2", "surrogate"]);
}

#[test]
fn one_network_under_two_names_counts_once() {
    let table = |name, wavelengths| {
        format!(
            "[[instance]]\nname = '{name}'\ngenerate = {{ nodes = 8, wavelengths = {wavelengths} }}\ncount = 4\n"
        )
    };
    let project =
        Project::new(&format!("variants = ['ch', 'ch-b']\n{}{}", table("wide", 200), table("narrow", 100)));
    project.run("").with(0, "");
    let verdict = &project.table("out/tables/verdicts.csv")[0];
    assert_eq!([&verdict["instances"], &verdict["sample"]], ["8", "4"]);
}

#[test]
fn a_grid_does_not_grow_for_a_variant_that_keeps_to_its_files() {
    let config = "precision_percent = 0.1\njobs = 2\ninstances = 'triple.json'\n[variant.picky]\nset.beta = 9\nonly = 'triple'
        [[instance]]\ngenerate = { nodes = 6, demands = 10 }";
    let ended = Project::new(config).run("").with(0, "");
    assert!(
        ended.output.contains("stopped at 30 networks: no comparison would gain from more"),
        "{}",
        ended.output
    );
}
