//! The example plugins do what they say.

use std::fs;
use std::path::Path;

use stg2_lab::internals::{registry_with, shipped_files};
use stg2_lab::options::Family;
use stg2_lab::{Recipe, generate};

use crate::support::{assert_same, example, instance, registry, solve, views};

#[test]
fn the_papers_rules_as_a_plugin_give_the_built_in_listing_and_counters() {
    let registry = registry(&example("paper-rules"));
    let mut struck = 0;
    // With few wavelengths rule 3's condition fails in later searches, and rule 2 takes over.
    let (demands, demands_per_pair, mix) = (Some(64), Some(4), "mixed".parse().unwrap());
    let grid =
        Recipe { family: Family::Grid, nodes: 16, demands, demands_per_pair, mix, ..Recipe::default() };
    for instance in [instance(), generate(&Recipe { wavelengths: 11, ..grid }).unwrap()] {
        for base in ["", "reuse=none twins=false", "threads=3"] {
            let with_plugin = format!("{base} dominance=paper-1,paper-3,paper-2");
            let [plugin, built_in] = assert_same(&instance, &registry, [&with_plugin, base]);
            let tallies =
                [&plugin, &built_in].map(|solution| Vec::from_iter(solution.statistics.rules.values()));
            assert_eq!(tallies[0], tallies[1]);
            struck += plugin.statistics.rules["paper-2"].struck;
        }
    }
    assert!(struck > 0, "rule 2 never came into play");
}

#[test]
fn rule_2_alone_acts_as_its_plugin_with_one_two_or_three_words_of_wavelengths() {
    let registry = registry(&example("paper-rules"));
    for wavelengths in [64, 65, 128, 129] {
        let instance = generate(&Recipe { nodes: 20, wavelengths, ..Recipe::default() }).unwrap();
        let [plugin, built_in] =
            assert_same(&instance, &registry, ["dominance=paper-1,paper-2", "dominance=rule-1,rule-2"]);
        assert_eq!(plugin.statistics.rules["paper-2"], built_in.statistics.rules["rule-2"]);
        assert!(built_in.statistics.rules["rule-2"].struck > 0);
    }
}

#[test]
fn cost_slack_is_rule_2_at_zero_and_adds_to_it_above() {
    let (registry, instance) = (registry(&example("cost-slack")), instance());
    let slack = |slack| format!("reuse=none dominance=rule-1,cost-slack cost-slack.slack={slack}");
    assert_same(&instance, &registry, [&slack(0), "reuse=none dominance=rule-1,rule-2"]);
    let removed_after_rule_2 = |slack| {
        let changes = format!("dominance=rule-1,rule-2,cost-slack cost-slack.slack={slack}");
        solve(&instance, &registry, &changes).unwrap().statistics.rules["cost-slack"].removed
    };
    assert_eq!(removed_after_rule_2(0), 0);
    assert!(removed_after_rule_2(8) > 0);
}

#[test]
fn a_cap_of_one_label_in_c_equals_the_same_rule_in_rust() {
    let registry = registry_with(&[example("label-cap"), views()]).unwrap();
    let choices = ["dominance=rule-1,label-cap label-cap.k=1", "dominance=rule-1,single"];
    let [c, rust] = assert_same(&instance(), &registry, choices);
    assert_eq!(c.statistics.rules["label-cap"], rust.statistics.rules["single"]);
    assert!(c.statistics.rules["label-cap"].removed > 0);
}

#[test]
fn the_examples_of_the_other_families_run_and_change_the_search() {
    let changes = [
        ("even-groups", "aggregation=even-groups"),
        ("adjacent-first", "ordering=adjacent-first"),
        ("least-borrowed", "reuse=least-borrowed"),
        ("weighted-hops", "bound=weighted-hops weighted-hops.weight=3"),
        ("exact-inclusion", "dominance=exact-inclusion"),
        ("hop-cost", "arc-cost=hop-cost"),
        ("heaviest-first", "group-order=heaviest-first"),
    ];
    let registry = registry_with(&changes.map(|(name, _)| example(name))).unwrap();
    let instance = instance();
    let [baseline, _] = assert_same(&instance, &registry, ["", "bound=weighted-hops"]);
    assert_same(&instance, &registry, ["", "reuse=least-borrowed least-borrowed.among=1"]);
    assert_same(&instance, &registry, ["", "arc-cost=hop-cost hop-cost.hop=0"]);
    assert_same(&instance, &registry, ["", "group-order=heaviest-first heaviest-first.power=0"]);
    for (_, change) in changes {
        let labels = solve(&instance, &registry, change).unwrap().statistics.labels;
        assert_ne!(labels, baseline.statistics.labels, "{change}");
    }
}

#[test]
fn least_blocking_leaves_the_lowest_wavelength_for_one_that_is_taken_nearby() {
    let registry = registry(&example("least-blocking"));
    let [own, lowest] =
        ["wavelength=least-blocking", ""].map(|choice| solve(&instance(), &registry, choice).unwrap());
    let pairs = || own.plan.lightpaths.iter().zip(&lowest.plan.lightpaths);
    assert!(pairs().all(|(own, lowest)| own.links == lowest.links));
    assert!(
        pairs()
            .find(|(own, lowest)| own != lowest)
            .is_some_and(|(own, lowest)| own.wavelength > lowest.wavelength)
    );
}

#[test]
fn every_file_of_the_sdk_and_the_examples_is_shipped() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let shipped = shipped_files();
    for (path, text) in &shipped {
        assert_eq!(&fs::read_to_string(root.join(path)).unwrap(), text, "{path}");
        let beside =
            fs::read_dir(root.join(path).parent().unwrap()).unwrap().map(|entry| entry.unwrap().path());
        for source in beside.filter(|file| file.extension().is_some_and(|end| end == "rs" || end == "c")) {
            assert!(shipped.iter().any(|(path, _)| root.join(path) == source), "{}", source.display());
        }
    }
}
