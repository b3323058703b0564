//! Tables, JSON and GeoJSON.

use serde_json::{Value, json};
use stg2_lab::internals::export::{GeoJson, tables, write_json};
use stg2_lab::internals::{Shown, instance_json};
use stg2_lab::{ImportOptions, LinkId, Metres, Plan, Position, RouteId, Scenario};

use crate::examples::{kite_plan, random_plan, written};
use crate::oracle::route;
use crate::two_sites::two_site_plan;

pub fn shown(plan: &Plan) -> Shown<'_> {
    Shown::new(plan, 0, false).unwrap()
}

#[test]
fn the_tables_count_lightpaths_transponders_and_wavelengths() {
    let plan = kite_plan();
    let lightpaths = written(|out| tables::lightpaths(&shown(&plan), out));
    assert_eq!(lightpaths.lines().count(), 8);
    assert!(
        lightpaths.contains(
            "\n3,working,A,D,1,150,20,A | B | D,ab1 | bd,true\n4,spare,A,B,1,110,0,A | B,ab2,true\n"
        )
    );
    assert_eq!(
        written(|out| tables::transponders(&shown(&plan), out)),
        "node,transponders,working,spare,verified\nA,6,2,4,true\nB,6,1,5,true\nM,0,0,0,true\nD,2,1,1,true\n"
    );
    let wavelengths = written(|out| tables::wavelengths(&shown(&plan), out));
    assert!(wavelengths.ends_with("bd,B,D,50,true,2,1,1,1,0 | 1,true\nfar,A,D,900,false,0,0,0,3,,true\n"));
}

#[test]
fn the_table_of_demands_reads_back_as_the_same_demands() {
    let mut plan = kite_plan();
    plan.instance.nodes[0].name = "=A;+1, west".into();
    plan.instance.demands[0].name = "-first;=1".into();
    plan.instance.demands[1].name = "#2".into();
    plan.instance.demands[1].terminals =
        [plan.instance.demands[0].terminals[1], plan.instance.demands[0].terminals[0]];
    plan.instance.demands[0].survive = 0;
    plan.instance.demands[1].max_length = Some(Metres(120_500));
    plan.instance.demands[2].max_working_length = Some(Metres(0));
    let folder = tempfile::tempdir().unwrap();
    let [network, table] = ["network", "table"].map(|name| folder.path().join(name));
    let unchecked = Shown::new(&plan, 0, true).unwrap();
    std::fs::write(&network, written(|out| instance_json::write(&plan.instance, out))).unwrap();
    std::fs::write(&table, written(|out| tables::demands(&unchecked, out))).unwrap();
    let mut options = ImportOptions::default();
    options.demands = Some(table);
    assert_eq!(stg2_lab::load(&network, &options).unwrap().instance.demands, plan.instance.demands);
}

#[test]
fn the_routes_table_has_a_row_for_each_move_of_a_demand() {
    let plan = kite_plan();
    let table = |failures| written(|out| tables::routes(&shown(&plan), failures, out));
    // Level 2: three demands for ab1 after any link but bd, two after bd, three for ab1 then ab2, and d2 for each bd.
    assert_eq!([0, 1, 2].map(|failures| table(failures).lines().count() - 1), [3, 7, 7 + 12 + 2 + 3 + 5]);
    assert!(table(1).ends_with("bd,,d2,A,D,20,lost,,,,,true\n"));
    assert!(table(2).contains("\nab1,ab2,d2,A,D,20,moved,6 | 5,1 | 0,A | M | B | D,am | mb | bd,true\n"));
}

#[test]
fn no_name_becomes_a_formula_and_an_unchecked_plan_is_marked() {
    let mut plan = kite_plan();
    plan.instance.nodes[0].name = "=SUM(1,\"2\")".into();
    plan.instance.links[0].name = "@ab\n1".into();
    plan.instance.demands[0].name = " -1+2".into();
    let unchecked = Shown::new(&plan, 0, true).unwrap();
    let routes: fn(&Shown, &mut dyn std::io::Write) -> _ = |shown, out| tables::routes(shown, 2, out);
    for table in [tables::lightpaths, tables::transponders, tables::wavelengths, routes] {
        let text = written(|out| table(&unchecked, out));
        assert!(text.contains("\"'=SUM(1,\"\"2\"\")\""));
        for row in csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap) {
            assert!(row.iter().all(|cell| !cell.trim_start().starts_with(['=', '@', '-', '+'])), "{row:?}");
            assert_eq!(&row[row.len() - 1], "false");
        }
    }
}

#[test]
fn the_json_alone_gives_every_route_in_every_scenario() {
    for mut plan in (0..6).map(random_plan) {
        plan.instance
            .links
            .iter_mut()
            .enumerate()
            .for_each(|(position, link)| link.name = position.to_string());
        let document: Value =
            serde_json::from_str(&written(|out| write_json(&shown(&plan), 2, out))).unwrap();
        assert_eq!((&document["format"], &document["verified"]), (&json!("stg2-plan/1"), &json!(true)));
        let moved = |failed: Value, group: usize| {
            let scenario =
                document["scenarios"].as_array()?.iter().find(|scenario| scenario["failed"] == failed)?;
            Some(&scenario["moves"].as_array()?.iter().find(|entry| entry["group"] == group)?["route"])
        };
        let links = LinkId::all(plan.instance.links.len());
        for (first, second) in links.clone().zip(links.cycle().skip(2)) {
            for group in 0..plan.groups.len() {
                let stated = moved(json!([first.to_string(), second.to_string()]), group)
                    .or(moved(json!([first.to_string()]), group))
                    .unwrap_or(&document["groups"][group]["working_route"]);
                assert_eq!(
                    stated,
                    &json!(route(&plan, group, Scenario::Double(first, second)).and_then(RouteId::if_routed))
                );
            }
        }
    }
}

#[test]
fn geojson_needs_coordinates_and_cuts_lines_at_the_antimeridian() {
    let mut plan = kite_plan();
    assert!(GeoJson::new(&shown(&plan)).is_err());
    for (node, longitude, latitude) in [(0, 170.0, 10.0), (1, -150.0, 30.0), (2, 160.0, 0.0)] {
        plan.instance.nodes[node].position = Some(Position::Geographic { longitude, latitude });
    }
    let shown = shown(&plan);
    let geojson = GeoJson::new(&shown).unwrap();
    assert_eq!(geojson.notes(), ["no coordinates for 1 node (D); features that touch them have no geometry"]);
    let document: Value = serde_json::from_str(&written(|out| geojson.write(out))).unwrap();
    let features = document["features"].as_array().unwrap();
    assert_eq!(features.len(), 4 + 6 + 7);
    let pieces = json!([[[170.0, 10.0], [180.0, 15.0]], [[-180.0, 15.0], [-150.0, 30.0]]]);
    assert_eq!(features[4]["geometry"], json!({ "type": "MultiLineString", "coordinates": pieces }));
    assert_eq!(
        features[6]["geometry"],
        json!({ "type": "LineString", "coordinates": [[170.0, 10.0], [160.0, 0.0]] })
    );
    assert_eq!(
        (&features[8]["geometry"], &features[8]["properties"]["smallest_cut"]),
        (&json!(null), &json!(1))
    );
}

#[test]
fn the_tables_mark_what_is_installed_taken_and_dropped() {
    let plan = two_site_plan();
    let shown = shown(&plan);
    let lightpaths = written(|out| tables::lightpaths(&shown, out));
    assert!(lightpaths.contains("links,installed,verified\n0,working,A,B,0,100,90,A | B,ab1,true,true\n1,"));
    let wavelengths = written(|out| tables::wavelengths(&shown, out));
    assert!(wavelengths.contains("installed,taken,verified\nab1,A,B,100,true,2,2,0,1,0 | 1,1,,true\n"));
    assert!(wavelengths.contains("\nab2,A,B,110,true,1,0,1,0,0,0,1 | 2,true\n"));
    let routes = written(|out| tables::routes(&shown, 2, out));
    for row in [
        "bd,,d2,A,D,20,dropped",
        "site B,,d1,B,A,30,lost",
        "ab1,duct,d1,B,A,30,dropped",
        "am,duct,d0,A,B,60,lost",
    ] {
        assert!(routes.contains(&format!("\n{row},,,,,,true\n")), "{row}");
    }
    assert!(!routes.contains(",site B,") && !routes.contains("\nsite B,a"));
}

#[test]
fn the_json_has_risks_classes_and_dropped_groups() {
    let document: Value =
        serde_json::from_str(&written(|out| write_json(&shown(&two_site_plan()), 1, out))).unwrap();
    assert_eq!(
        document["risks"][1],
        json!({ "id": "site M", "links": ["am", "mb"], "nodes": ["M"], "alone": true })
    );
    assert_eq!([0, 1].map(|id| &document["lightpaths"][id]["installed"]), [true, false]);
    assert_eq!([0, 1, 2].map(|id| &document["groups"][id]["survive"]), [2, 1, 0]);
    let moves = json!([{ "group": 0, "route": null }, { "group": 1, "route": null }, { "group": 2, "route": null, "dropped": true }]);
    assert_eq!(document["scenarios"][3], json!({ "failed": ["site B"], "moves": moves }));
}
