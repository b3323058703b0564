//! `bound` and `model` as scripts call them.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use stg2_lab::internals::instance_json;
use tempfile::TempDir;

use crate::examples::{complete, network, tiny_file};

#[test]
fn bound_prints_one_object_with_both_bounds() {
    let mut command = cargo_bin_cmd!("stg2-lab");
    let outcome = command.arg("bound").arg(tiny_file("parallel-chain.json")).arg("--json").assert().success();
    let printed: serde_json::Value = serde_json::from_slice(&outcome.get_output().stdout).unwrap();
    // Nine is the optimum. The nodes need 3, 5 and 6 ends.
    assert_eq!(printed, serde_json::json!({"lower_bound": 9, "node_bound": 7}));
}

#[test]
fn model_writes_the_same_to_a_file_and_to_standard_output() {
    let folder = TempDir::new().unwrap();
    let (instance, out) = (tiny_file("k4-light.json"), folder.path().join("model.lp"));
    cargo_bin_cmd!("stg2-lab")
        .arg("model")
        .arg(&instance)
        .arg("--out")
        .arg(&out)
        .assert()
        .success()
        .stdout("");
    cargo_bin_cmd!("stg2-lab").arg("model").arg(&instance).assert().success().stdout(fs::read(out).unwrap());
}

#[test]
fn a_refused_model_exits_2_and_leaves_the_output_as_it_was() {
    let folder = TempDir::new().unwrap();
    let (instance, out) = (folder.path().join("large.json"), folder.path().join("model.lp"));
    let large = network(100, &complete(20), &[(0, 1, 10)]);
    instance_json::write(&large, &mut fs::File::create(&instance).unwrap()).unwrap();
    fs::write(&out, "earlier").unwrap();
    cargo_bin_cmd!("stg2-lab").arg("model").arg(&instance).arg("--out").arg(&out).assert().code(2);
    assert_eq!(fs::read_to_string(out).unwrap(), "earlier");
}
