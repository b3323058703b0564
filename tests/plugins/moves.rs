//! Moves as plugins.

use crate::support::{BAD, assert_same, c_plugin, example, instance, program, registry, solve};

const BUDGET: &str = "construction=negotiated improve_moves=3000 redesign=0.8 improvement=remove,add,relay,";

#[test]
fn the_c_scaffold_makes_the_plans_of_the_rust_example_in_both_stages_and_on_two_threads() {
    let source = include_str!("../../src/plugin/templates/c/move.c").replace("@NAME@", "in-c");
    let folder = c_plugin(&source);
    let registry =
        stg2_lab::internals::registry_with(&[example("direct-backup"), folder.path().into()]).unwrap();
    for (more, idle) in [("threads=2", "weight"), ("", "annealing_weight")] {
        let [rust, c] =
            ["direct-backup", "in-c"].map(|name| format!("{BUDGET}{name} {name}.{idle}=0 {more}"));
        let [rust, c] = assert_same(&instance(), &registry, [&rust, &c]);
        let tally = rust.statistics.moves["direct-backup"];
        assert!(tally.accepted > 0 && tally == c.statistics.moves["in-c"], "{idle}: {tally:?}");
    }
}

#[test]
fn a_move_that_names_what_is_not_there_is_an_error_and_one_that_asks_anything_else_gives_a_valid_plan() {
    let registry = registry(c_plugin(BAD).path());
    for (name, cause) in
        [("unlit", "lightpath 99999, which is not lit"), ("nowhere", "node 99999"), ("nobody", "group 99999")]
    {
        let error = solve(&instance(), &registry, &format!("{BUDGET}{name}")).unwrap_err().to_string();
        assert!(error.contains(&format!("`{name}`")) && error.contains(cause), "{error}");
    }
    let solution = solve(&instance(), &registry, &format!("{BUDGET}reckless reckless.weight=9")).unwrap();
    assert!(solution.statistics.moves["reckless"].accepted > 0);
}

#[test]
fn the_check_counts_a_moves_proposals_and_fails_one_that_breaks_the_contract() {
    let check = |name: &str| {
        let folder = c_plugin(&format!("#define ONLY &{name}\n{BAD}"));
        program(folder.path(), "plugin check . --time-limit 300 --set improve_moves=700", &[])
    };
    check("reckless")
        .expect(0, &["ducts-and-sites: verified", "repeats itself  yes", "were accepted", "ns a draw"]);
    check("unlit").expect(1, &["which is not lit", "not ok"]);
}
