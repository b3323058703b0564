//! The listing, written and read.

use stg2_lab::internals::listing::{self, ListingError};
use stg2_lab::verify;

use crate::examples::{KITE_LISTING, edited, from_listing, kite, kite_plan, random_plan, written};
use crate::oracle::{failures, route_in};
use crate::risky::{DUCTED_LISTING, ducted_kite, ducted_plan, risky_plan};

#[test]
fn a_listing_is_written_as_it_was_read() {
    assert_eq!(written(|out| listing::write(&kite_plan(), out)), KITE_LISTING);
    assert_eq!(written(|out| listing::write(&ducted_plan(&[]), out)), DUCTED_LISTING);
}

#[test]
fn a_listing_spells_out_the_scenarios_that_twins_stand_for() {
    for plan in (0..20).flat_map(|seed| [random_plan(seed), risky_plan(seed)]) {
        let copy = from_listing(plan.instance.clone(), &written(|out| listing::write(&plan, out))).unwrap();
        assert_eq!(verify(&copy), Ok(verify(&plan).unwrap()));
        for failure in failures(&plan) {
            let routes = |plan| (0..copy.groups.len()).map(move |group| route_in(plan, group, failure));
            assert!(routes(&plan).eq(routes(&copy)));
        }
    }
}

#[test]
fn a_line_for_a_scenario_that_does_not_exist_is_refused_even_without_entries() {
    for (line, words) in [
        ("double 7 0", "risk site B fails only alone"),
        ("double 6 7", "risk site B fails only alone"),
        ("double 6 6", "cannot fail twice"),
        ("double 0 8", "there is no link or risk 8"),
    ] {
        let error =
            from_listing(ducted_kite(), &DUCTED_LISTING.replace("end", &format!("{line}\nend"))).unwrap_err();
        assert!(error.to_string().starts_with("line 25: ") && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn spacing_line_ends_and_the_order_of_scenarios_and_entries_do_not_matter() {
    let reordered = edited(&[
        ("single 0 0:1 1:4\nsingle 4 1:-", "single 4 1:-\n\n  single\t0 1:4  0:001 "),
        ("double 1 0 0:2 1:5\ndouble 0 1 0:2 1:5", "double 0 1 1:5 0:2\ndouble 3 0\ndouble 1 0 0:2 1:5"),
    ]);
    assert_eq!(from_listing(kite(), &(reordered.replace('\n', "\r\n") + "\n")).unwrap(), kite_plan());
}

#[test]
fn a_broken_rule_of_the_format_is_named_with_its_line() {
    let cases = [
        ("stg2-listing 1", "stg2-listing 2", 1, "expected version 1, not `2`"),
        ("stg2-listing 1", "\u{feff}stg2-listing 1", 1, "byte-order mark"),
        ("stg2-listing 1\n", "stg2-listing 1\r", 1, "a carriage return alone"),
        ("stg2-listing 1\n", "", 1, "a listing starts with `stg2-listing 1`"),
        ("lightpath 1 0 1", "lightpath 2 0 1", 3, "expected lightpath 1"),
        ("lightpath 1 0 1", "lightpath 1 3 1", 3, "there is no wavelength 3"),
        ("lightpath 1 0 1", "lightpath 1 0", 3, "ends where a link should follow"),
        ("lightpath 1 0 1", "lightpath 1 0 +1", 3, "`+1` is not the number of a link"),
        ("lightpath 1 0 1", "lightpath 1 0 4294967297", 3, "not the number of a link"),
        ("group 1 2", "group 1 3", 10, "there is no demand 3"),
        ("route 1 1", "route 1 -", 12, "not the number of a lightpath"),
        ("route 1 1", "rou\u{1b}te 1 1", 12, "`rou\\u{1b}te` starts no record"),
        ("working 1 3", "group 2 1", 18, "this `group` line is late"),
        ("working 1 3", "working 1 3 3", 18, "a word too many"),
        ("working 1 3\n", "", 18, "group 1 has no `working` line"),
        ("working 1 3", "working 1 3\nworking 2 3", 19, "more `working` lines than groups"),
        ("single 4 1:-", "single 0 1:4", 20, "has a `single` line already"),
        ("single 4 1:-", "single 4", 20, "must list a group"),
        ("single 4 1:-", "single 4 1:- 1:-", 20, "group 1 is listed twice"),
        ("single 4 1:-", "single 4 1", 20, "not GROUP:ROUTE"),
        ("single 4 1:-", "single 4 1:", 20, "not the number of a route"),
        ("double 0 1", "double 1 1", 22, "cannot fail twice"),
        ("double 0 1", "double 0 1\ndouble 0 1", 23, "has a `double` line already"),
        ("end\n", "", 22, "without an `end` line"),
        ("end\n", "end\nend", 24, "nothing may follow"),
        (KITE_LISTING, "", 1, "empty"),
    ];
    for (old, new, expected_line, words) in cases {
        match from_listing(kite(), &edited(&[(old, new)])) {
            Err(ListingError::Malformed { line, problem }) => {
                assert!(line == expected_line && problem.contains(words), "{new}: line {line}: {problem}");
            }
            other => panic!("{new}: {other:?}"),
        }
    }
}
