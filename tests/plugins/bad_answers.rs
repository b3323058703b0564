//! A plugin that misbehaves in a run costs that run alone, and is named.

use std::fs;

use stg2_lab::internals::registry_with;

use crate::support::{BAD, c_plugin, instance, program, registry, solve, views};

#[test]
fn an_answer_that_breaks_the_contract_is_an_error_that_names_the_strategy() {
    let folder = c_plugin(BAD);
    let registry = registry_with(&[folder.path().to_owned(), views()]).unwrap();
    for (family, name, cause) in [
        ("aggregation", "overfull", "group"),
        ("aggregation", "unpacked", "group"),
        ("ordering", "repeating", "permutation"),
        ("ordering", "inventive", "there is no link"),
        ("reuse", "beyond", "route"),
        ("reuse", "negative", "route -7"),
        ("dominance", "stray", "not asked"),
        ("dominance", "garbled", "99"),
        ("dominance", "panicking", "out of ideas"),
        ("bound", "resigning", "no licence for Tuesdays"),
        ("arc-cost", "paying", "the receiver at n0 costs -1"),
        ("arc-cost", "priceless", "costs NaN"),
        (
            "arc-cost",
            "cheap_links",
            "5 of its wavelengths in use, costs 0.500, but the bound `minimum-hop` counts 1.000",
        ),
        ("arc-cost", "free_rides", "costs 0.000, but the bound `minimum-hop`"),
        ("wavelength", "clashing", "wavelength 0, which is not free"),
        ("wavelength", "invisible", "which is not free"),
        ("group-order", "unsure", "not a number"),
    ] {
        let error = solve(&instance(), &registry, &format!("{family}={name}")).unwrap_err().to_string();
        assert!(error.contains(&format!("`{name}`")) && error.contains(cause), "{name}: {error}");
    }
}

#[test]
fn a_rule_or_bound_that_ruins_the_search_still_gives_a_valid_plan() {
    let registry = registry(c_plugin(BAD).path());
    let ruthless = solve(&instance(), &registry, "dominance=ruthless").unwrap().statistics;
    assert!(ruthless.rules["ruthless"].retries > 0);
    assert!(solve(&instance(), &registry, "bound=boastful").is_ok());
}

#[test]
fn costs_below_the_papers_give_valid_plans_under_a_bound_that_holds_for_them() {
    let registry = registry(c_plugin(BAD).path());
    for costs in ["cheap_links", "free_rides", "all_free"] {
        for engine in ["", "search=quick threads=2", "construction=negotiated improve_moves=20"] {
            let solved = solve(&instance(), &registry, &format!("arc-cost={costs} bound=none {engine}"));
            assert!(solved.is_ok(), "{costs} {engine}");
        }
    }
}

#[test]
fn a_grid_goes_on_past_plugins_that_panic_crash_hang_or_eat_memory() {
    let folder = c_plugin(BAD);
    let config = format!(
        "plugins = ['.', '{}']
         variants = ['panics', 'crashes', 'hangs', 'eats', 'lies', 'ch']
         memory_limit_mb = 150
         instance = [{{ generate = {{ nodes = 12 }} }}]
         variant.panics.set.dominance = ['panicking']
         variant.crashes.set.bound = 'crashing'
         variant.hangs = {{ set.bound = 'hanging', time_limit_seconds = 0.3 }}
         variant.eats = {{ set.bound = 'greedy', time_limit_seconds = 60 }}
         variant.lies.set.ordering = 'repeating'",
        views().display()
    );
    fs::write(folder.path().join("grid.toml"), config).unwrap();
    program(folder.path(), "run grid.toml --out out", &[]).expect(1, &["out of ideas", "`repeating`"]);
    let mut runs = csv::Reader::from_path(folder.path().join("out/runs.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, String>> =
        runs.deserialize().map(Result::unwrap).collect();
    let statuses: Vec<_> = rows.iter().map(|row| (row["status"].as_str(), row["plugins"].len())).collect();
    let with_hash = ["crashed", "crashed", "timeout", "out-of-memory", "crashed"].map(|status| (status, 16));
    assert_eq!(statuses, [&with_hash[..], &[("ok", 0)]].concat());
}
