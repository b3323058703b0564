//! Plugins on an instance with risks, whether they know events or not.

use stg2_lab::{Demand, Instance, Lightpath, LightpathId, LinkId, Mbps, Metres, NodeId, Risk};

use crate::support::{
    VERSION_1, assert_same, c_plugin, example, instance, registry, solve, version_1_plugin, views,
};

/// Ducts, one the same as a link and one empty, a site, and one of each other field of version 2.
fn with_risks() -> Instance {
    let mut instance = instance();
    for links in [&[3, 0][..], &[0, 5, 6], &[2], &[]] {
        instance.risks.push(Risk::new(
            format!("{links:?}"),
            links.iter().copied().map(LinkId).collect(),
            vec![],
        ));
    }
    instance.risks.push(Risk::new("site", vec![], vec![NodeId(4)]));
    instance.risks[4].alone = true;
    instance.links[1].taken = vec![0, 70];
    instance.installed.push(Lightpath::new(3, vec![LinkId(1)]));
    (instance.demands[0].survive, instance.demands[0].max_length) = (1, Some(Metres(900_000)));
    let mut pinned = Demand::new("pinned", instance.links[1].ends, Mbps(1000));
    (pinned.working, pinned.max_working_length) = (Some(vec![LightpathId(0)]), Some(Metres(600_000)));
    instance.demands.push(pinned);
    instance
}

#[test]
fn only_a_strategy_that_declares_it_is_told_of_risks_and_each_other_gets_a_note() {
    let chosen = "dominance=rule,rule-1,rule-2 ordering=kept reuse=oldest wavelength=first group-order=equal";
    for (knows, notes) in [(0, 5), (1, 0)] {
        let folder = c_plugin(&format!("#define KNOWS {knows}\n{}", include_str!("fixtures/events.c")));
        let registry = registry(folder.path());
        for threads in [1, 2] {
            let solution = solve(&with_risks(), &registry, &format!("{chosen} threads={threads}")).unwrap();
            let told = solution.statistics.notes.iter().filter(|note| note.contains("each risk as one of"));
            assert_eq!(told.count(), notes);
        }
        let error = solve(&with_risks(), &registry, "ordering=kept kept.twice=true").unwrap_err().to_string();
        assert!(error.contains("`kept` failed") && error.contains("permutation"), "{error}");
    }
}

#[test]
fn a_plugin_built_against_the_version_1_header_plans_for_risks() {
    let folder = version_1_plugin(VERSION_1);
    let registry = registry(folder.path());
    let old = "dominance=old-rules aggregation=old-aggregation reuse=old-reuse bound=old-bound";
    assert_same(&with_risks(), &registry, [old, "dominance=rule-1,rule-2 aggregation=none reuse=best-fit"]);
    let notes = |instance| {
        solve(&instance, &registry, &format!("{old} ordering=old-ordering")).unwrap().statistics.notes
    };
    let names = Vec::from_iter(
        notes(with_risks()).iter().filter_map(|note| Some(note.split('`').nth(1)?.to_owned())),
    );
    assert_eq!(names, ["old-ordering", "old-rules", "old-reuse"]);
    assert!(notes(instance()).is_empty());
}

#[test]
fn a_rust_rule_reads_risks_taken_wavelengths_installed_lightpaths_and_services() {
    let (instance, registry) = (with_risks(), registry(&views()));
    let told = solve(&instance, &registry, "dominance=rule-1,telling").unwrap_err().to_string();
    let at_site = (0..instance.links.len()).filter(|&link| instance.links[link].ends.contains(&NodeId(4)));
    for part in [
        "[Risk { links: [0, 3], alone: false }, Risk { links: [0, 5, 6], alone: false }",
        &format!("Risk {{ links: {:?}, alone: true }}] [0, 70]", Vec::from_iter(at_site)),
        "[Installed { links: [1], wavelength: 3 }]",
        "survive: 1, max_length: Some(900000), max_working_length: None, pinned: [] }",
        "survive: 2, max_length: None, max_working_length: Some(600000), pinned: [0] }",
    ] {
        assert!(told.contains(part), "no `{part}` in {told}");
    }
    assert_same(&instance, &registry, ["dominance=rule-1,watchful", "dominance=rule-1,rule-2"]);
}

#[test]
fn the_papers_rules_as_a_plugin_give_the_built_in_listing_with_risks_too() {
    let mut instance = with_risks();
    // Link 0 lacks the one wavelength that all others have, so rule 3 applies only while it is down.
    instance.links[0].taken = vec![119];
    instance.links[5].taken = (100..119).collect();
    instance.links[7].taken = (0..100).collect();
    let choices = ["dominance=paper-1,paper-3,paper-2", ""];
    let [plugin, built_in] = assert_same(&instance, &registry(&example("paper-rules")), choices);
    assert_eq!(plugin.statistics.rules["paper-3"], built_in.statistics.rules["rule-3"]);
    assert!(plugin.statistics.notes.is_empty());
}
