//! `stg2-lab plugin check` tells good plugins from bad ones, and outlives the worst.

use crate::support::{BAD, Ended, c_plugin, example, program};

fn check_bad(strategy: &str, options: &str) -> Ended {
    let folder = c_plugin(&format!("#define ONLY &{strategy}\n{BAD}"));
    program(folder.path(), &format!("plugin check .{options}"), &[])
}

/// The number after "lost in" on the line with `row`.
fn lost(check: &Ended, row: &str) -> u64 {
    let after = check.text.split_once(&format!("{row}: lost in ")).unwrap().1;
    after.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_cap_that_never_binds_loses_no_route_and_a_tight_one_does() {
    let check = |k| {
        program(&example("label-cap"), &format!("plugin check . --set label-cap.k={k} --time-limit 300"), &[])
    };
    let (loose, tight) = (check(100_000), check(1));
    loose.expect(0, &["ducts-and-sites: verified", "repeats itself  yes", "ns a bucket"]);
    assert_eq!(lost(&loose, "against the built-in search"), 0);
    assert!(lost(&tight, "against the built-in search") > 0);
    assert!(
        lost(&tight, "with it, against an exact search") > lost(&loose, "with it, against an exact search")
    );
}

#[test]
fn a_bound_passes_only_if_it_never_overestimates() {
    let check = |weight| {
        let words = format!("plugin check . --set weighted-hops.weight={weight} --time-limit 300");
        program(&example("weighted-hops"), &words, &[])
    };
    check(1.0).expect(0, &["overestimates   never"]);
    check(1.1).expect(1, &["overestimates   yes"]);
}

#[test]
fn a_plugin_that_does_not_repeat_itself_is_found_out() {
    check_bad("moody", " --time-limit 300").expect(1, &["repeats itself  no", "overestimates   never"]);
}

#[test]
fn the_check_outlives_a_plugin_that_lies_crashes_hangs_or_eats_memory() {
    check_bad("overfull", " --time-limit 300").expect(1, &["`overfull` failed"]);
    check_bad("crashing", " --time-limit 300").expect(1, &["SIGSEGV"]);
    check_bad("hanging", " --time-limit 1").expect(1, &["hangs"]);
    check_bad("greedy", " --memory-limit 100 --time-limit 300").expect(1, &["more memory than the 100 MB"]);
}

#[test]
fn the_check_catches_a_cost_that_breaks_the_bound_and_an_order_that_is_falsely_called_fixed() {
    check_bad("cheap_links", " --time-limit 300").expect(1, &["would overestimate"]);
    check_bad("cheap_links", " --time-limit 300 --set bound=none").expect(0, &["ns a cost"]);
    check_bad("fickle", " --time-limit 300").expect(1, &["promises        broken", "declare KNOWS_EVENTS"]);
}

/// Over M the way to X has two links and is short; straight there it has one and is long. Only the short way reaches T.
const DETOUR: &str = "source,target,km\nS,X,500\nS,M,10\nM,X,10\nX,T,400\n";

#[test]
fn on_a_users_network_the_check_shows_the_lost_route_with_both_labels_and_the_rule() {
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::write(folder.path().join("detour.csv"), DETOUR).unwrap();
    std::fs::write(folder.path().join("demands.csv"), "source,target,gbps\nS,T,10\n").unwrap();
    let plugin = example("label-cap");
    let words = "detour.csv --demands demands.csv --reach 600 --set label-cap.k=1 --time-limit 300";
    program(folder.path(), &format!("plugin check {} {words}", plugin.display()), &[]).expect(
        0,
        &[
            "detour: verified",
            "detour, against the built-in search: lost in ",
            "lost    cost 35.00: new S-M-X-T",
            "found   none",
            "`label-cap` removed its label at node X",
            "weak    cost 34.00, physical, segment 20 km",
            "strong  cost 33.00, physical, segment 500 km",
        ],
    );
    program(folder.path(), "plugin check . --reach 600", &[]).expect(2, &["name its file"]);
}
