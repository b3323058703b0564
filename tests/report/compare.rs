//! Two grids side by side.

use stg2_lab::internals::Status;
use stg2_lab::internals::report::compare;

use crate::grid::{failed, grid, solved, two_variants};

fn words<'a>(text: &'a str, first: &str) -> Vec<&'a str> {
    text.lines().find(|line| line.starts_with(first)).unwrap().split_whitespace().collect()
}

#[test]
fn only_instances_that_both_solved_are_averaged_and_the_rest_is_named() {
    let before = grid(3, &[("ch", 1), ("old", 1)], |_, _| solved(100, 4.0));
    let after = grid(
        4,
        &[("ch", 1)],
        |instance, _| if instance == 2 { failed(Status::Timeout) } else { solved(90, 1.0) },
    );
    let text = compare(&before, &after);
    let row =
        ["ch", "2", "100.0", "90.0", "-10.0%", "2/0/0", "too", "few", "4.00", "1.00", "0.250", "too", "few"];
    assert_eq!(words(&text, "ch "), row);
    assert_eq!(words(&text, "net-2"), ["net-2", "ch", "100", "timeout"]);
    assert!(text.contains("Only in A: old.\nOnly in B: net-3."), "{text}");
}

#[test]
fn equal_counts_are_said_to_be_so_and_another_machine_gets_a_warning() {
    let (here, mut there) = (two_variants(2), two_variants(2));
    assert!(!compare(&here, &there).contains("Warning"));
    for run in &mut there.runs {
        run.record.as_mut().unwrap().provenance.machine.cores = 64;
    }
    let text = compare(&here, &there);
    assert!(
        text.contains("Lightpaths and statuses are the same") && text.contains("2 different machines"),
        "{text}"
    );
}

#[test]
fn an_instance_of_the_same_name_and_another_size_is_not_the_same() {
    let (first, mut second) = (two_variants(1), two_variants(1));
    second.instances[0].demands += 1;
    assert!(compare(&first, &second).contains("no instance in common"));
}
