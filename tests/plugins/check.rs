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
    loose.expect(0, &["verified", "repeats itself  yes", "ns a bucket"]);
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
