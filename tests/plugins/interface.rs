//! The C header, the Rust records and plugins that were built long ago all agree.

use std::mem::offset_of;

use stg2_lab::internals::{abi, locate};

use crate::support::{
    VERSION_1, assert_same, c_plugin, instance, plugin_with_header, registry, solve, version_1_plugin, views,
};

fn size_of_field<T, F>(_: fn(&T) -> &F) -> usize {
    size_of::<F>()
}

/// Pairs of a C expression and the value that it has in Rust.
macro_rules! layouts {
    ($($record:ident: $($field:ident)*;)*) => {{
        let mut facts = Vec::new();
        $(
            let name = format!("stg2_{}", stringify!($record).to_lowercase());
            // The pattern stops compiling when the record gains a field that is not listed.
            let _ = |abi::$record { $($field: _),* }: abi::$record| ();
            facts.push((format!("sizeof({name})"), size_of::<abi::$record>() as i64));
            $(
                let (field, size) = (stringify!($field), size_of_field(|record: &abi::$record| &record.$field));
                facts.push((format!("offsetof({name}, {field})"), offset_of!(abi::$record, $field) as i64));
                facts.push((format!("sizeof((({name} *)0)->{field})"), size as i64));
            )*
        )*
        facts
    }};
}

macro_rules! constants {
    ($($name:ident)*) => { [$((concat!("STG2_", stringify!($name)).to_owned(), i64::from(abi::$name))),*] };
}

#[test]
fn the_header_and_the_rust_records_agree_in_every_field_and_constant() {
    let layouts = layouts! {
        Link: ends length;
        Neighbour: node link;
        Demand: source target volume;
        Context: size node_count link_count demand_count wavelengths words capacity reach seed links demands
            neighbour_starts neighbours parameters fail host risk_count installed_count risks installed services taken;
        Risk: links link_count alone;
        Installed: links link_count wavelength;
        Service: max_length max_working_length pinned pinned_count survive;
        Request: demand level failed;
        Label: segment cost node step arc parent layer removed;
        Search: size may_light context request free labels wavelengths struck lightpath_nodes host;
        Scope: flags logical_slack;
        Answer: strike position;
        Pending: first last unplanned;
        Candidate: lightpaths links borrowed least_room total_room;
        Parameter: name kind initial least most help choices;
        Strategy: size family name version help parameters parameter_count create destroy begin screen prune pack
            arrange shortlist choose estimate choice cost assign rank is_fixed knows_events propose;
        Lit: nodes groups node_count group_count unreserved;
        Group: demand route route_count;
        Layout: size is_annealing lightpaths lightpath_count group_count lightpath lightpath_at is_surplus group distance
            needy_node below close open reroute host;
        Arc: size kind node used links link_count paper;
        Lightpath: size level failed links link_count candidates candidate_count usage free;
        Unrouted: request working_links open_lightpaths;
        Plugin: abi_version size strategies strategy_count;
    };
    let constants = constants! {
        ABI_VERSION COST_UNIT SEARCH_INSTEAD LAYER_LOGICAL LAYER_PHYSICAL SCOPE_LOGICAL SCOPE_PHYSICAL SCOPE_SLACK
        SCOPE_REMOVES SCOPE_SHARES CHOICE_FREE CHOICE_OLDEST CHOICE_OWN_THEN_OLDEST
        FAMILY_DOMINANCE FAMILY_AGGREGATION FAMILY_ORDERING FAMILY_REUSE FAMILY_BOUND FAMILY_ARC_COST FAMILY_WAVELENGTH
        FAMILY_GROUP_ORDER FAMILY_MOVE NONE ARC_TRANSMITTER ARC_RECEIVER ARC_PHYSICAL ARC_LOGICAL ARC_SHUNNED
        TYPE_SWITCH TYPE_INTEGER TYPE_REAL TYPE_CHOICE STEP_START STEP_LIGHTPATH STEP_TRANSMITTER STEP_LINK STEP_RECEIVER
        STRIKE_NOTHING STRIKE_ALL STRIKE_SHARED STRIKE_THESE STRIKE_EVICT
    };
    let mut source = String::from("#include \"stg2_plugin.h\"\n");
    for (expression, value) in
        layouts.into_iter().chain(constants).chain([("STG2_NO_LIMIT".into(), abi::NO_LIMIT as i64)])
    {
        source += &format!("_Static_assert({expression} == {value}, \"{expression}\");\n");
    }
    if let Err(error) = locate(c_plugin(&source).path()) {
        panic!("{error}");
    }
}

#[test]
fn a_plugin_built_against_the_version_1_header_still_acts_as_it_did() {
    let folder = version_1_plugin(VERSION_1);
    let registry = registry(folder.path());
    let old = "dominance=old-rules aggregation=old-aggregation ordering=old-ordering reuse=old-reuse bound=old-bound";
    let built_in =
        "dominance=rule-1,rule-2 aggregation=none ordering=link-order reuse=best-fit bound=minimum-hop";
    assert_same(&instance(), &registry, [old, built_in]);

    // The sample insists on its defaults, so each of these shows that a value of that type arrives.
    for change in ["on=false", "whole=4", "part=0.25", "colour=red"] {
        let error = solve(&instance(), &registry, &format!("{old} old-rules.{change}")).unwrap_err();
        assert!(error.to_string().contains("values[0] == 1"), "{error}");
    }
}

#[test]
fn plugins_built_against_the_header_with_the_appended_families_still_act() {
    let sample = |name: &str| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/plugin-abi-1-appended");
        std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
    };
    let registry_of = |family: &str| {
        let folder = plugin_with_header(&sample(&format!("{family}.c")), &sample("stg2_plugin.h"));
        registry(folder.path())
    };
    // With these values each of them makes the paper's choice, and with its defaults another.
    for (family, as_in_paper) in
        [("arc-cost", "hop=0"), ("wavelength", "long_from=1000"), ("group-order", "power=0")]
    {
        let (registry, chosen) = (registry_of(family), format!("{family}=old-{family}"));
        let [paper, _] =
            assert_same(&instance(), &registry, [&format!("{chosen} old-{family}.{as_in_paper}"), ""]);
        assert!(solve(&instance(), &registry, &chosen).unwrap().plan != paper.plan, "{family}");
    }
    let improving =
        "construction=negotiated improve_moves=3000 redesign=0.8 improvement=remove,add,relay,old-move";
    let solution = solve(&instance(), &registry_of("move"), improving).unwrap();
    assert!(solution.statistics.moves["old-move"].accepted > 0);
}

#[test]
fn a_rust_rule_sees_consistent_paths_and_can_name_the_wavelengths_to_strike() {
    let choices =
        ["reuse=none dominance=rule-1,watchful", "reuse=none dominance=rule-1,rule-2 shortcuts=false"];
    let [plugin, built_in] = assert_same(&instance(), &registry(&views()), choices);
    assert_eq!(plugin.statistics.rules["watchful"], built_in.statistics.rules["rule-2"]);
}

#[test]
fn a_version_1_plugin_keeps_a_name_that_a_later_family_has_built_in() {
    let source = VERSION_1
        .replace("\"old-ordering\"", "\"largest-first\"")
        .replace("\"old-rules\"", "\"kilometres\"")
        .replace("\"part\"", "\"unit\"");
    let folder = version_1_plugin(&source);
    assert_same(&instance(), &registry(folder.path()), ["ordering=largest-first", "ordering=link-order"]);
}
