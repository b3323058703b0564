//! `verify`, `route`, `export` and `draw` as scripts call them: outputs and exit statuses.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};
use stg2_lab::RouteId;
use tempfile::TempDir;

use crate::examples::{KITE_LISTING, edited, file_bytes, kite_plan};
use crate::two_sites::two_site_plan;

/// A folder with `good.plan`, `invalid.plan` and `cut.plan`.
fn folder() -> TempDir {
    let (folder, mut plan) = (TempDir::new().unwrap(), kite_plan());
    let good = file_bytes(&plan);
    plan.working[0] = RouteId::CUT_OFF;
    for (name, bytes) in [("good", &good[..]), ("cut", &good[..100]), ("invalid", &file_bytes(&plan))] {
        fs::write(folder.path().join(name).with_extension("plan"), bytes).unwrap();
    }
    folder
}

/// Standard output and standard error of a command that must end with `status`.
pub fn run(folder: &TempDir, arguments: &str, input: &str, status: i32) -> [String; 2] {
    let mut command = cargo_bin_cmd!("stg2-lab");
    let outcome =
        command.current_dir(folder).args(arguments.split(' ')).write_stdin(input).assert().code(status);
    [&outcome.get_output().stdout, &outcome.get_output().stderr]
        .map(|bytes| String::from_utf8_lossy(bytes).into())
}

#[test]
fn verify_exits_0_for_a_valid_plan_1_for_an_invalid_one_and_2_for_a_damaged_file() {
    let folder = folder();
    assert!(run(&folder, "verify good.plan", "", 0)[0].starts_with("valid: 7 lightpaths"));
    assert!(
        run(&folder, "verify invalid.plan", "", 1)[0]
            .contains("service: with no failure (working), demand d0")
    );
    assert!(
        run(&folder, "verify cut.plan", "", 2)[1].contains("cut.plan: the plan file is damaged or cut off")
    );
    assert!(run(&folder, "verify missing.plan", "", 2)[1].contains("missing.plan"));
    assert!(run(&folder, "verify good.plan --reach 5", "", 2)[1].contains("holds its own instance"));
}

#[test]
fn a_listing_is_checked_against_an_instance_and_its_options() {
    let folder = folder();
    run(&folder, "export good.plan --format instance --out kite.json", "", 0);
    assert_eq!(run(&folder, "export good.plan --format listing", "", 0)[0], KITE_LISTING);
    run(&folder, "verify kite.json --listing -", KITE_LISTING, 0);
    assert!(
        run(&folder, "verify kite.json --reach 140 --listing -", KITE_LISTING, 1)[0]
            .contains("optical reach")
    );
    assert!(run(&folder, "verify kite.json --listing -", &edited(&[("end", "")]), 1)[0].contains("line 23"));
    assert!(run(&folder, "verify kite.json --listing missing.txt", "", 2)[1].contains("missing.txt"));
    assert!(run(&folder, "verify kite.json", "", 2)[1].contains("--listing"));
}

#[test]
fn route_answers_in_json_and_refuses_an_unknown_name() {
    let folder = folder();
    let [answer, _] = run(&folder, "route good.plan --demand d2 --fail ab2 --fail ab1 --json", "", 0);
    let answer: serde_json::Value = serde_json::from_str(&answer).unwrap();
    assert_eq!(answer["demands"][0]["lightpaths"][0]["links"], serde_json::json!(["am", "mb"]));
    assert!(run(&folder, "route good.plan --demand d22", "", 2)[1].contains("did you mean `d2`?"));
}

#[test]
fn an_invalid_plan_is_exported_or_drawn_only_on_request_and_then_marked() {
    let folder = folder();
    for command in ["export invalid.plan --format json", "draw invalid.plan --format svg"] {
        assert_eq!(run(&folder, command, "", 1)[0], "");
        let [result, warning] = run(&folder, &format!("{command} --no-verify"), "", 0);
        assert!(
            warning.contains("unverified")
                && (result.contains("\"verified\":false") || result.contains("UNVERIFIED"))
        );
    }
    run(&folder, "draw invalid.plan", "", 1);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn draw_writes_both_maps_beside_the_plan_and_nothing_overwrites_the_plan() {
    let folder = folder();
    assert_eq!(run(&folder, "draw good.plan", "", 0)[0], "wrote good.svg\nwrote good.html\n");
    assert!(fs::read_to_string(folder.path().join("good.html")).unwrap().starts_with("<!DOCTYPE html>"));
    assert!(run(&folder, "draw good.plan --out map.png", "", 2)[1].contains("neither .svg nor .html"));
    assert!(
        run(&folder, "export good.plan --format json --out ./good.plan", "", 2)[1]
            .contains("the input itself")
    );
    run(&folder, "verify good.plan", "", 0);
}

#[test]
fn verify_answers_in_json_for_valid_and_invalid_plans_and_broken_listings() {
    let folder = folder();
    let answer = |arguments: &str, input: &str, status| -> serde_json::Value {
        serde_json::from_str(&run(&folder, &format!("verify {arguments} --json"), input, status)[0]).unwrap()
    };
    let valid = answer("good.plan", "", 0);
    assert!(
        valid["valid"] == true && valid["lightpaths"] == 7 && valid["violations"] == serde_json::json!([])
    );
    let invalid = answer("invalid.plan", "", 1);
    assert!(invalid["valid"] == false && invalid["lightpaths"] == 7);
    assert!(
        invalid["violations"][0]["constraint"] == "service" && invalid["violations"][0]["demand"] == "d0"
    );
    run(&folder, "export good.plan --format instance --out kite.json", "", 0);
    let broken = answer("kite.json --listing -", &edited(&[("end", "")]), 1);
    assert!(
        broken["valid"] == false && broken["lightpaths"].is_null() && broken["violations"][0]["line"] == 23
    );
}

#[test]
fn inspect_solve_and_route_tell_scripts_of_risks_classes_and_what_is_installed() {
    let folder = folder();
    fs::write(folder.path().join("ducted.plan"), file_bytes(&two_site_plan())).unwrap();
    run(&folder, "export ducted.plan --format instance --out ducted.json", "", 0);
    let object = |arguments| serde_json::from_str::<Value>(&run(&folder, arguments, "", 0)[0]).unwrap();

    let found = object("inspect ducted.json --json");
    assert_eq!(
        found["risk_cuts"],
        json!([{ "any_of": ["duct"], "with_any_of": ["am", "mb"], "demands": 1 }])
    );
    assert_eq!(found["demands_by_class"], json!([1, 1, 1]));
    let counts = ["scenarios", "demands_ending_at_sites", "taken_wavelengths", "demands_pinned"];
    assert_eq!(counts.map(|key| &found[key]), [52, 2, 2, 1]);

    let solved = object("solve ducted.json --json");
    assert_eq!(solved["new_lightpaths"], solved["lightpaths"].as_u64().unwrap() - 1);
    assert!(solved["unserved_demands"] == 0 && solved["backup_stretch"]["max"].as_f64() >= Some(1.0));
    assert_eq!(object("solve ducted.json --json --no-verify").get("working_stretch"), None);

    assert_eq!(object("route ducted.plan --fail B --json")["totals"]["dropped"], 1);
    assert!(run(&folder, "route ducted.plan --fail B,am", "", 2)[1].contains("`alone`"));
}

#[test]
fn a_packed_listing_with_risks_still_opens_and_is_valid() {
    let mut command = cargo_bin_cmd!("stg2-lab");
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"));
    let ended = command.args(["verify", "instance-2.json", "--listing", "listing-1-risks.txt.zst"]).assert();
    assert!(ended.success().get_output().stdout.starts_with(b"valid: 8 lightpaths for 3 demands"));
}
