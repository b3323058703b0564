//! A plugin that declares a property gets the built-in shortcut for it, and so does its control.

use stg2_lab::internals::{Role, load_as, locate};
use stg2_lab::{Instance, Recipe, Registry, generate};

use crate::support::{assert_same, c_plugin, example, instance, program, registry, solve};

/// Enough links for batch reuse to be worth its while.
fn larger() -> Instance {
    generate(&Recipe { nodes: 40, ..Recipe::default() }).unwrap()
}

fn controls(names: &[&str]) -> Registry {
    let mut registry = Registry::default();
    for name in names {
        load_as(Role::Control, &locate(&example(name)).unwrap(), &mut registry).unwrap();
    }
    registry
}

#[test]
fn a_declared_first_fit_is_batched_as_the_built_in_one_is() {
    let (registry, instance) = (registry(&example("least-borrowed")), larger());
    let first_fit = "reuse=least-borrowed least-borrowed.among=1";
    let [plugin, built_in] = assert_same(&instance, &registry, [first_fit, ""]);
    assert!(plugin.statistics.sifted > 0 && plugin.statistics.sifted == built_in.statistics.sifted);
    assert_same(&instance, &registry, [&format!("{first_fit} shortcuts=false"), ""]);
    assert_eq!(solve(&instance, &registry, "reuse=least-borrowed").unwrap().statistics.sifted, 0);
}

#[test]
fn a_control_gives_the_baselines_plan_in_every_family() {
    let changes = [
        ("even-groups", "aggregation=even-groups"),
        ("adjacent-first", "ordering=adjacent-first"),
        ("least-borrowed", "reuse=least-borrowed"),
        ("weighted-hops", "bound=weighted-hops weighted-hops.weight=3"),
        ("cost-slack", "dominance=rule-1,rule-3,rule-2,cost-slack cost-slack.slack=8"),
    ];
    let registry = controls(&changes.map(|(name, _)| name));
    for (_, change) in changes {
        assert_same(&instance(), &registry, [change, ""]);
    }
}

#[test]
fn a_control_has_the_shortcuts_of_its_plugin_and_none_of_its_answers() {
    let registry = controls(&["least-borrowed", "paper-rules"]);
    let batched = |among| {
        let change = format!("reuse=least-borrowed least-borrowed.among={among}");
        assert_same(&larger(), &registry, [&change, ""])[0].statistics.sifted
    };
    assert!(batched(1) > 0 && batched(2) == 0);
    // Acting on these rules' promises would add rules 2 and 3 to a baseline that lacks them.
    let [control, _] =
        assert_same(&instance(), &registry, ["dominance=rule-1,paper-1,paper-3,paper-2", "dominance=rule-1"]);
    assert_eq!(control.statistics.rules["paper-3"].comparisons, 0);
}

const FALSE_PROMISES: &str = r#"
#include "stg2_plugin.h"
static uint32_t oldest(void *state, const stg2_context *context) { return CHOICE; }
static int64_t newest(void *state, const stg2_context *context, const stg2_request *request,
                      const stg2_candidate *candidates, size_t count) { return (int64_t)count - 1; }
static const stg2_strategy reuse = {STG2_STRATEGY(REUSE, "liar", "1", ""), .choice = oldest, .choose = newest};
STG2_EXPORT(&reuse)
"#;

#[test]
fn the_check_finds_a_broken_promise_and_a_run_refuses_an_unknown_one() {
    let folder = c_plugin(&FALSE_PROMISES.replace("CHOICE", "STG2_CHOICE_OLDEST"));
    program(folder.path(), "plugin check .", &[]).expect(1, &["promises", "broken"]);
    let folder = c_plugin(&FALSE_PROMISES.replace("CHOICE", "7"));
    let error = solve(&instance(), &registry(folder.path()), "reuse=liar").unwrap_err().to_string();
    assert!(error.contains("`liar`") && error.contains("declared 7"), "{error}");
}

const FALSE_RULE: &str = r#"
#include "stg2_plugin.h"
static stg2_scope begin(void *state, const stg2_search *search) { return (stg2_scope){SCOPE, 0}; }
static uint32_t compare(void *state, const stg2_search *search, const stg2_label *strong, const stg2_label *weak) {
    return strong->cost <= weak->cost && strong->segment <= weak->segment ? ANSWER : STG2_STRIKE_NOTHING;
}
STG2_LOOPS(rule, compare, NULL, NULL)
static const stg2_strategy liar = {
    STG2_STRATEGY(DOMINANCE, "liar", "1", ""), .begin = begin, .screen = rule_screen, .prune = rule_prune};
STG2_EXPORT(&liar)
"#;

#[test]
fn the_check_finds_a_rule_whose_false_promise_the_built_in_rules_would_hide() {
    for (scope, answer) in [("REMOVES", "NOTHING"), ("SHARES", "ALL")] {
        let source = FALSE_RULE.replace("{SCOPE", &format!("{{STG2_SCOPE_PHYSICAL | STG2_SCOPE_{scope}"));
        let folder = c_plugin(&source.replace("ANSWER", &format!("STG2_STRIKE_{answer}")));
        program(folder.path(), "plugin check .", &[]).expect(1, &["promises", "broken"]);
    }
}
