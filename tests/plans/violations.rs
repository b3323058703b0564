//! Each way in which a plan can be wrong, on a plan written by hand.

use stg2_lab::Constraint::{self, *};
use stg2_lab::internals::{Move, Row};
use stg2_lab::{
    DemandId, EventId, GroupId, LightpathId, LinkId, Metres, NodeId, Plan, RouteId, Scenario, Violation,
    verify,
};

use crate::examples::{edited, from_listing, instance, kite, kite_plan};
use crate::risky::ducted_plan;

fn first_violation(plan: &Plan) -> Violation {
    verify(plan).unwrap_err().iter().next().unwrap().clone()
}

fn edited_plan(changes: &[(&str, &str)]) -> Plan {
    from_listing(kite(), &edited(changes)).unwrap()
}

fn double(first: u32, second: u32) -> Option<Scenario> {
    Some(Scenario::Double(LinkId(first), LinkId(second)))
}

#[test]
fn the_plan_written_by_hand_is_valid() {
    assert_eq!(
        verify(&kite_plan()).unwrap().to_string(),
        "valid: 7 lightpaths for 3 demands, checked in 37 scenarios; the network itself cuts off 1 demand in some of them"
    );
}

#[test]
fn faulty_lightpaths_groups_and_routes_are_named() {
    let cases: &[(&str, &str, Constraint, &str)] = &[
        ("lightpath 2 0 2 3", "lightpath 2 0 2 4", Lightpath, "lightpath 2 has links that do not join"),
        ("lightpath 2 0 2 3", "lightpath 2 2 0 1", Lightpath, "lightpath 2 ends where it starts"),
        ("lightpath 2 0 2 3", "lightpath 2 2 0 1 0", Lightpath, "lightpath 2 crosses link ab1 twice"),
        ("lightpath 3 1 0 4", "lightpath 3 1 5", OpticalReach, "lightpath 3 is 900 km long"),
        (
            "lightpath 4 1 1",
            "lightpath 4 0 1",
            WavelengthAssignment,
            "lightpath 1 both take wavelength 0 on link ab2",
        ),
        ("group 0 0 1", "group 0 0", Grouping, "demand d1 is in no group"),
        ("group 1 2", "group 1 2 2", Grouping, "demand d2 is in group 1 and again in group 1"),
        ("0 0 1\ngroup 1 2", "0 0\ngroup 1 2 1", Grouping, "demand d1 has other terminals"),
        ("working 0", "route 6 0 1 0\nworking 0", Route, "route 6 takes lightpath 0 twice"),
        ("working 0", "route 6 5 0 1 2 4 3 6\nroute 7 0 5 1\nworking 0", Route, "do not join end to end"),
    ];
    for &(old, new, constraint, words) in cases {
        let violation = first_violation(&edited_plan(&[(old, new)]));
        assert!(
            violation.constraint == constraint && violation.message.contains(words),
            "{new}: {violation}"
        );
    }
}

#[test]
fn a_group_above_a_wavelength_and_a_wavelength_that_does_not_exist_are_refused() {
    let mut plan = kite_plan();
    plan.instance.demands[1].volume.0 = 40_000;
    assert!(verify(&plan).is_ok());
    plan.instance.demands[1].volume.0 = 40_001;
    assert_eq!(first_violation(&plan).constraint, Grouping);
    plan.lightpaths[6].wavelength = 3;
    assert_eq!(first_violation(&plan).lightpath, Some(LightpathId(6)));
}

#[test]
fn a_lightpath_may_be_as_long_as_the_reach_and_no_longer() {
    let mut plan = kite_plan();
    plan.instance.reach = Metres(150_000);
    assert!(verify(&plan).is_ok());
    plan.instance.reach = Metres(149_999);
    assert_eq!(first_violation(&plan).constraint, OpticalReach);
}

#[test]
fn a_violation_names_its_constraint_scenario_demand_and_lightpath() {
    let (working, single) = (Some(Scenario::Working), |link| Some(Scenario::Single(LinkId(link))));
    // Routes 6 and 7 take group 1 over lightpaths of group 0, and route 8 goes from A to B three times.
    let more_routes = ("working 0", "route 6 0 5\nroute 7 2 5\nroute 8 0 1 2\nworking 0");
    let cases = [
        ("working 1 3", "working 1 0", Service, working, 2, None),
        ("working 1 3", "working 1 -", Service, working, 2, None),
        ("working 0 0", "working 0 8", SimplePath, working, 0, Some(1)),
        ("working 1 3", "working 1 6", Capacity, working, 2, Some(0)),
        ("single 0 0:1 1:4", "single 0 1:4", Service, single(0), 0, Some(0)),
        ("single 0 0:1", "single 0 0:-", Service, single(0), 0, None),
        ("single 0 0:1", "single 0 0:0", FailedLink, single(0), 0, Some(0)),
        ("single 0 0:1 1:4", "single 0 0:2 1:7", Capacity, single(0), 2, Some(2)),
        ("single 4", "single 3 0:0\nsingle 4", ConsistentRouting, single(3), 0, None),
        ("double 0 1 0:2 1:5", "double 0 1 0:2", Service, double(0, 1), 2, Some(4)),
        ("double 0 1 0:2", "double 0 1 0:-", Service, double(0, 1), 0, None),
        ("double 0 1 0:2", "double 0 1 0:5", Service, double(0, 1), 0, None),
        ("double 0 1 0:2", "double 0 1 0:0", FailedLink, double(0, 1), 0, Some(0)),
        ("double 1 0 0:2 1:5", "double 1 0 1:5", FailedLink, double(1, 0), 0, Some(1)),
        ("double 1 0 0:2", "double 1 0 0:0", FailedLink, double(1, 0), 0, Some(0)),
        ("double 1 0 0:2 1:5", "double 1 0 0:2 1:7", Capacity, double(1, 0), 2, Some(2)),
        ("end", "double 0 2 0:1\nend", ConsistentRouting, double(0, 2), 0, None),
        ("end", "double 4 0 1:-\nend", ConsistentRouting, double(4, 0), 2, None),
    ];
    assert!(verify(&edited_plan(&[more_routes])).is_ok());
    for (old, new, constraint, scenario, demand, lightpath) in cases {
        let found = first_violation(&edited_plan(&[more_routes, (old, new)]));
        let expected = (constraint, scenario, Some(DemandId(demand)), lightpath.map(LightpathId));
        assert_eq!(
            (found.constraint, found.scenario, found.demand, found.lightpath),
            expected,
            "{new}: {found}"
        );
    }
}

#[test]
fn reserved_bandwidth_serves_its_own_group_alone_even_where_that_is_cut_off() {
    // `far` works over lightpaths 0 and 2, and `near` would borrow lightpath 0 once `far` is cut off.
    let links = [("ab1", 0, 1, 1), ("ab2", 0, 1, 1), ("bc", 1, 2, 1)];
    let network = instance(&["A", "B", "C"], &links, &[("far", 0, 2, 60), ("near", 0, 1, 60)]);
    let listing = |borrowed: &str| {
        format!(
            "stg2-listing 1\nlightpath 0 0 0\nlightpath 1 0 1\nlightpath 2 0 2\nlightpath 3 1 0\nlightpath 4 1 1\n\
             group 0 0\ngroup 1 1\nroute 0 0 2\nroute 1 1\nroute 2 4 2\nroute 3 3\nroute 4 0\nworking 0 0\nworking 1 1\n\
             single 0 0:2\nsingle 1 1:3\nsingle 2 0:-\ndouble 0 1 0:- 1:-\ndouble 1 0 0:- 1:-\ndouble 2 1 1:{borrowed}\nend"
        )
    };
    assert!(verify(&from_listing(network.clone(), &listing("3")).unwrap()).is_ok());
    assert_eq!(
        first_violation(&from_listing(network, &listing("4")).unwrap()).to_string(),
        "bandwidth capacity: when bc and then ab2 fail (double 2 1), demand near (group 1) fills lightpath 0 to \
         120 Gbps of 100 Gbps, reservations included"
    );
}

#[test]
fn only_working_routes_must_avoid_meeting_a_node_twice() {
    // Lightpath 7 runs B, A, B, D over both parallel links, so only its second possible start leads anywhere.
    let looping =
        [("group 0", "lightpath 7 2 0 1 4\ngroup 0"), ("working 0", "route 6 6 7\nroute 7 0 1\nworking 0")];
    assert!(verify(&edited_plan(&[looping[0], looping[1], ("end", "double 5 4 1:-\nend")])).is_ok());
    let as_working = edited_plan(&[looping[0], looping[1], ("working 1 3", "working 1 6")]);
    assert_eq!(first_violation(&as_working).constraint, SimplePath);
    let detour = [("working 0", "route 6 1 6 2\nworking 0"), ("end", "double 5 0 0:6\nend")];
    assert!(verify(&edited_plan(&detour)).is_ok());
}

#[test]
fn true_twins_pass_and_false_ones_are_checked_link_by_link() {
    let mut plan = kite_plan();
    plan.doubles.twin[3] = EventId(2);
    assert!(verify(&plan).is_ok());
    // Link 2 now claims the exceptions of link 1, whose new routes cross it.
    plan.doubles.twin = [0, 1, 1, 3, 4, 5].map(EventId).into();
    let blamed: Vec<_> = verify(&plan).unwrap_err().iter().map(|violation| violation.scenario).collect();
    assert_eq!(blamed, [double(2, 0), double(2, 0), double(0, 2), double(0, 2)]);
}

#[test]
fn a_plan_that_is_out_of_shape_is_refused_without_a_panic() {
    const STRAY: Move = Move { group: GroupId(0), route: RouteId(1) };
    let faults: &[fn(&mut Plan)] = &[
        |plan| plan.instance.links[0].ends[0] = NodeId(9),
        |plan| plan.lightpaths[0].links.clear(),
        |plan| plan.lightpaths[0].links[0] = LinkId(6),
        |plan| plan.groups[0].demands.clear(),
        |plan| plan.groups[0].demands[0] = DemandId(3),
        |plan| plan.routes[0].lightpaths.clear(),
        |plan| plan.routes[0].lightpaths[0] = LightpathId(7),
        |plan| plan.working.truncate(1),
        |plan| plan.working[0] = RouteId(6),
        |plan| plan.singles.truncate(5),
        |plan| plan.singles[0].reverse(),
        |plan| plan.singles[0][1].group = GroupId(0),
        |plan| plan.singles[0][1].group = GroupId(2),
        |plan| plan.singles[4][0].group = GroupId(u32::MAX),
        |plan| plan.doubles.twin.clear(),
        |plan| plan.doubles.twin[5] = EventId(6),
        |plan| plan.doubles.twin.swap(2, 3),
        |plan| plan.doubles.twin[1] = EventId(2),
        |plan| plan.doubles.rows.push(Row::default()),
        |plan| plan.doubles.rows[0].all_moves_mut().reverse(),
        |plan| plan.doubles.rows[0].all_moves_mut()[0].route = RouteId(6),
        |plan| plan.doubles.rows[0].push(EventId(1), &[STRAY]),
        |plan| plan.doubles.rows[0].push(EventId(6), &[STRAY]),
        |plan| plan.doubles.rows[2].push(EventId(2), &[STRAY]),
    ];
    for (case, fault) in faults.iter().enumerate() {
        let mut plan = kite_plan();
        fault(&mut plan);
        assert_eq!(first_violation(&plan).constraint, Structure, "case {case}");
    }
}

#[test]
fn the_ducted_plan_is_valid_and_the_loss_of_its_own_site_exposes_no_demand() {
    let verdict = verify(&ducted_plan(&[])).unwrap();
    assert_eq!((verdict.scenarios, verdict.exposed_demands), (1 + 8 + 7 * 6, 1));
}

#[test]
fn each_rule_of_version_2_is_named_when_it_is_broken() {
    let cases: &[(&str, &str, Constraint, &str)] = &[
        ("lightpath 2 0", "lightpath 2 2", TakenWavelength, "wavelength 2, which is taken on link am"),
        ("lightpath 0 0", "lightpath 0 2", InstalledLightpath, "is on wavelength 2, but is installed on 0"),
        ("0 0 0\nlightpath 1 0 1", "0 0 1\nlightpath 1 0 0", InstalledLightpath, "crosses other links"),
        ("working 0 0", "working 0 1", PinnedRoute, "demand d0 (group 0) has left"),
        (
            "working 1 0",
            "working 1 1",
            RouteLength,
            "of 110 km, though it allows 100 km and a path of 100 km",
        ),
        (
            "single 0 0:1",
            "single 0 0:2",
            RouteLength,
            "of 130 km, though it allows 120 km and a path of 110 km",
        ),
        ("end", "double 4 0 0:2\nend", RouteLength, "when bd and then ab1 fail"),
        ("0:1 1:1", "0:1 1:1 2:-", ProtectionClass, "must survive 0 events"),
        ("double 0 1 0:2", "double 0 1 0:2 1:2", ProtectionClass, "must survive 1 event"),
        ("single 6 0:2", "single 6 0:1", FailedLink, "when duct fails (single 6)"),
        ("single 6 0:2", "single 6 0:-", Service, "usable links still join"),
        ("single 7 0:- 1:-", "single 7 0:-", Service, "when site B fails"),
        ("double 2 6 0:-\n", "", FailedLink, "when am and then duct fail"),
    ];
    for &(old, new, constraint, words) in cases {
        let violation = first_violation(&ducted_plan(&[(old, new)]));
        assert!(
            violation.constraint == constraint && violation.message.contains(words),
            "{new}: {violation}"
        );
    }
    let mut mixed = kite_plan();
    mixed.instance.demands[1].survive = 1;
    assert_eq!(first_violation(&mixed).constraint, ProtectionClass);
}

#[test]
fn a_lifted_limit_does_not_excuse_the_higher_limit_of_another_demand_in_the_group() {
    // No path is as short as 90 km. With ab1 down, ab2 has 110 km, and the route over M has 130 km.
    let mut plan = edited_plan(&[("single 0 0:1", "single 0 0:2")]);
    plan.instance.demands[0].max_length = Some(Metres(90_000));
    plan.instance.demands[1].max_length = Some(Metres(110_000));
    let violation = first_violation(&plan);
    assert_eq!((violation.constraint, violation.demand), (RouteLength, Some(DemandId(1))));
    plan.instance.demands[1].max_length = Some(Metres(109_999));
    assert!(verify(&plan).unwrap_err().iter().all(|violation| violation.constraint != RouteLength));
}

#[test]
fn a_risk_has_no_twin_and_one_that_fails_alone_has_no_level_2() {
    const CUT_OFF: Move = Move { group: GroupId(0), route: RouteId::CUT_OFF };
    let faults: &[fn(&mut Plan)] = &[
        |plan| plan.doubles.twin[5] = EventId(6),
        |plan| plan.doubles.twin[7] = EventId(5),
        |plan| plan.doubles.rows[7].push(EventId(0), &[CUT_OFF]),
        |plan| plan.doubles.rows[0].push(EventId(7), &[CUT_OFF]),
        |plan| plan.singles.truncate(6),
    ];
    for (case, fault) in faults.iter().enumerate() {
        let mut plan = ducted_plan(&[]);
        fault(&mut plan);
        assert_eq!(first_violation(&plan).constraint, Structure, "case {case}");
    }
}
