//! `solve --from`: a plan that starts from an earlier one.

use std::fs;

use serde_json::{Value, json};
use stg2_lab::internals::instance_json;
use stg2_lab::*;
use tempfile::TempDir;

use crate::support::{json, random_network, run, surrogate, with_version_2};

const VARIANTS: [&str; 3] =
    ["--variant ch", "--variant ch-fast --threads 2", "--moves 100 --set shuffle=all"];
const LINKS: &str = "from,to,km\nA,B,10\nA,C,20\nA,D,30\nB,C,40\nB,D,50\nC,D,60\n";
const DEMANDS: &str = "from,to,gbps\nA,B,60\nA,B,60\nA,B,60\nC,D,40\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn write_instance(&self, instance: &Instance) {
        instance_json::write(instance, &mut fs::File::create(self.0.path().join("net.json")).unwrap())
            .unwrap();
    }

    fn run(&self, words: &str) -> (i32, String, String) {
        run(self.0.path(), &format!("solve {words}"))
    }

    fn solve(&self, words: &str) -> Value {
        json(self.0.path(), &format!("solve {words} --json"))
    }

    /// By demand: its working route.
    fn working_routes(&self, name: &str) -> Vec<Vec<LightpathId>> {
        let plan = read_plan(&self.0.path().join(name)).unwrap();
        let mut routes = vec![Vec::new(); plan.instance.demands.len()];
        for (group, route) in
            plan.groups.iter().zip(&plan.working).filter(|(_, route)| **route != RouteId::CUT_OFF)
        {
            group
                .demands
                .iter()
                .for_each(|demand| routes[demand.index()] = plan.routes[route.index()].lightpaths.clone());
        }
        routes
    }
}

#[test]
fn from_its_own_plan_no_variant_lights_or_moves_anything() {
    let folder = Folder::new();
    let small = (0..15).map(|seed| with_version_2(random_network(seed, 64), seed));
    for (index, instance) in small.chain([surrogate(30, 44, "mixed")]).enumerate() {
        folder.write_instance(&instance);
        let before = folder.solve(&format!("net.json {} --out old.plan", VARIANTS[index % 3]));
        for variant in VARIANTS {
            let after = folder.solve(&format!("net.json {variant} --from old.plan"));
            assert_eq!(
                (&after["lightpaths"], &after["new_lightpaths"]),
                (&before["lightpaths"], &json!(0)),
                "{index}"
            );
            for list in ["added_demands", "removed_demands", "moved_working", "moved_backups"] {
                assert_eq!(after["changes"][list], json!([]), "{list} of {variant} on {index}");
            }
        }
    }
}

#[test]
fn new_demands_and_risks_leave_the_working_routes_of_a_tight_plan_alone() {
    let (folder, mut instance) = (Folder::new(), surrogate(24, 44, "mixed"));
    let next_year = instance.demands.split_off(100);
    folder.write_instance(&instance);
    folder.solve("net.json --moves 1500 --out old.plan");
    instance.demands.extend(next_year);
    instance.risks.push(Risk::new("duct", vec![LinkId(0), LinkId(1)], Vec::new()));
    folder.write_instance(&instance);
    for variant in VARIANTS {
        let result = folder.solve(&format!("net.json {variant} --from old.plan --out new.plan"));
        assert_eq!(folder.working_routes("new.plan")[..100], folder.working_routes("old.plan"));
        let (changes, new) = (&result["changes"], result["new_lightpaths"].as_u64().unwrap());
        let transponders =
            changes["new_transponders"].as_object().unwrap().values().map(|at| at.as_u64().unwrap());
        assert!(new > 0 && transponders.sum::<u64>() == 2 * new);
        assert_eq!(changes["added_demands"].as_array().unwrap().len(), 44);
    }
}

#[test]
fn rows_inserted_into_tables_without_ids_unsettle_no_other() {
    let folder = Folder::new();
    folder.write("links.csv", LINKS);
    folder.write("demands.csv", DEMANDS);
    folder.solve("links.csv --demands demands.csv --out old.plan");
    folder.write("links.csv", &LINKS.replace("km\n", "km\nB,A,15\n"));
    folder.write("demands.csv", &DEMANDS.replace("gbps\n", "gbps\nB,D,10\n"));
    let result = folder.solve("links.csv --demands demands.csv --from old.plan --out new.plan");
    assert_eq!(folder.working_routes("new.plan")[1..], folder.working_routes("old.plan"));
    assert_eq!(
        result["changes"]["added_demands"],
        json!([{"id": "d0", "terminals": ["B", "D"], "gbps": 10.0}])
    );
    let plan = read_plan(&folder.0.path().join("new.plan")).unwrap();
    assert!(plan.instance.installed.iter().all(|lightpath| !lightpath.links.contains(&LinkId(0))));
}

#[test]
fn what_cannot_be_kept_is_named() {
    let folder = Folder::new();
    folder.write("links.csv", LINKS);
    folder.write("demands.csv", DEMANDS);
    folder.solve("links.csv --demands demands.csv --out old.plan");
    let from = "links.csv --demands demands.csv --from old.plan";
    for (flags, status, words) in [
        ("--reach 25", 2, "beyond the reach of 25 km"),
        ("--wavelengths 200", 0, "was made with --wavelengths 120"),
        ("--out old.plan", 2, "old.plan"),
        ("--max-stretch 1", 0, "1 demand cannot keep the earlier working route"),
    ] {
        let (found, _, errors) = folder.run(&format!("{from} {flags}"));
        assert!(found == status && errors.contains(words), "{flags}: {errors}");
    }
    folder.write("links.csv", &LINKS.replace("A,B,10\n", ""));
    let (status, output, errors) = folder.run(from);
    assert!(status == 0 && errors.contains("no longer has e0"), "{errors}");
    assert!(output.contains("1 of 4 unchanged demands on the same working route"), "{output}");
}

#[test]
fn an_inserted_row_that_differs_in_any_column_is_the_new_one_also_after_an_import() {
    let folder = Folder::new();
    let links = "from,to,km,duct\nA,B,100,north\nA,C,60,\nC,B,60,\n";
    let demands = "from,to,gbps,max_working_km\nA,B,10,\nA,C,250,\n";
    folder.write("links.csv", links);
    folder.write("demands.csv", demands);
    folder.solve("links.csv --demands demands.csv --out old.plan");
    folder.write("demands.csv", &demands.replace("km\n", "km\nA,B,10,110\nA,C,100,\n"));
    for (row, imported) in [("A,B,100,south", false), ("A,B,100,south", true), ("A,B,130,north", true)] {
        folder.write("links.csv", &links.replace("duct\n", &format!("duct\n{row}\n")));
        assert_eq!(run(folder.0.path(), "import links.csv --demands demands.csv --out net.json").0, 0);
        let files = if imported { "net.json" } else { "links.csv --demands demands.csv" };
        let result = folder.solve(&format!("{files} --from old.plan --out new.plan"));
        let installed = read_plan(&folder.0.path().join("new.plan")).unwrap().instance.installed;
        assert!(installed.iter().all(|lightpath| !lightpath.links.contains(&LinkId(0))), "{row}");
        if !imported {
            let added = result["changes"]["added_demands"].as_array().unwrap();
            assert_eq!(Vec::from_iter(added.iter().map(|demand| &demand["id"])), ["d0", "d1"]);
        }
    }
}

#[test]
fn asking_for_less_than_the_earlier_plan_gives_warnings() {
    let folder = Folder::new();
    folder.write("links.csv", "from,to,km,duct\nA,B,10,north\nA,C,10,north\nC,B,10,south\n");
    folder.write("demands.csv", "from,to,gbps,survive\nA,B,10,2\n");
    folder.solve("links.csv --demands demands.csv --fail-sites=paired --max-stretch 2 --out old.plan");
    folder.write("links.csv", "from,to,km,duct\nA,B,10,north\nA,C,10,\nC,B,10,\n");
    folder.write("demands.csv", "from,to,gbps,survive\nA,B,10,1\n");
    let (_, _, errors) = folder.run("links.csv --demands demands.csv --fail-sites --from old.plan");
    for words in [
        "allow for south",
        "second failure with site A",
        "out of north",
        "class for d0",
        "longer routes for d0",
    ] {
        assert!(errors.contains(words), "{words}: {errors}");
    }
}

#[test]
fn letter_case_unsettles_nothing_and_a_demand_that_had_no_route_is_newly_served() {
    let folder = Folder::new();
    folder.write("demands.csv", "from,to,gbps\nAlpha,Beta,10\nAlpha,Delta,10\n");
    folder.write("old.csv", "from,to,km\nAlpha,Beta,10\nGamma,Delta,10\n");
    folder.write("new.csv", "from,to,km\nALPHA,Beta,10\nGamma,Delta,10\nBeta,Gamma,10\n");
    folder.solve("old.csv --demands demands.csv --out old.plan");
    let changes = &folder.solve("new.csv --demands demands.csv --from old.plan")["changes"];
    let length = |key: &str| changes[key].as_array().unwrap().len();
    assert_eq!(["newly_served", "moved_working", "added_demands"].map(length), [1, 0, 0], "{changes}");
    assert_eq!((changes["kept_demands"].as_u64(), changes["lost_lightpaths"].as_u64()), (Some(2), Some(0)));
}
