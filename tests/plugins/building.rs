//! New plugins, and how source folders are built.

use std::fs;
use std::process::Command;

use stg2_lab::internals::locate;
use tempfile::tempdir;

use crate::support::{c_plugin, example, instance, program, registry, solve};

#[test]
fn a_new_c_plugin_of_each_kind_passes_its_test_and_solves() {
    let project = tempdir().unwrap();
    for kind in [
        "dominance",
        "aggregation",
        "ordering",
        "reuse",
        "bound",
        "arc-cost",
        "wavelength",
        "group-order",
        "move",
    ] {
        let (name, words) = (format!("my-{kind}"), format!("plugin new my-{kind} --kind {kind} --lang c"));
        program(project.path(), &words, &[]).expect(0, &["plugin.c", "test.c", "compare.toml"]);
        let folder = project.path().join(&name);
        let test =
            Command::new("sh").args(["-c", "cc test.c -lm -o test && ./test"]).current_dir(&folder).status();
        assert!(test.unwrap().success(), "{kind}");
        let rule_1 = if kind == "dominance" { "rule-1," } else { "" };
        let key = if kind == "move" { "improve_moves=50 improvement" } else { kind };
        assert!(solve(&instance(), &registry(&folder), &format!("{key}={rule_1}{name}")).is_ok());
    }
}

#[test]
fn a_new_plugin_replaces_no_file_and_takes_no_built_in_name() {
    let project = tempdir().unwrap();
    program(project.path(), "plugin new random --lang c", &[]).expect(0, &[]);
    let source = project.path().join("random/plugin.c");
    assert!(fs::read_to_string(&source).unwrap().contains("\"my-random\""));
    fs::write(&source, "mine").unwrap();
    program(project.path(), "plugin new random --lang c", &[]).expect(2, &["plugin.c is there already"]);
    assert_eq!(fs::read_to_string(&source).unwrap(), "mine");
}

#[test]
fn a_new_rust_plugin_builds_to_the_same_bytes_in_another_place_and_inside_a_workspace() {
    let (open, enclosed) = (tempdir().unwrap(), tempdir().unwrap());
    fs::write(enclosed.path().join("Cargo.toml"), "[workspace]\n").unwrap();
    let [first, second] = [&open, &enclosed].map(|project| {
        program(project.path(), "plugin new idea", &[]).expect(0, &["src/lib.rs"]);
        let built =
            program(project.path(), "plugin build idea", &[("CARGO_TARGET_DIR", "/dev/null/nowhere")]);
        built.expect(0, &[]);
        fs::read(built.text.trim()).unwrap()
    });
    assert!(first == second);
}

#[test]
fn the_hash_follows_the_source_and_neither_its_place_nor_its_date() {
    let project = tempdir().unwrap();
    let copy = project.path().join("elsewhere");
    fs::create_dir_all(copy.join("src")).unwrap();
    for file in ["Cargo.toml", "src/lib.rs"] {
        fs::copy(example("cost-slack").join(file), copy.join(file)).unwrap();
    }
    std::os::unix::fs::symlink(example("sdk"), project.path().join("sdk")).unwrap();
    let before = locate(&copy).unwrap();
    assert_eq!(before.file_name(), locate(&example("cost-slack")).unwrap().file_name());

    let (source, bytes) = (copy.join("src/lib.rs"), fs::read(&before).unwrap());
    fs::write(&source, fs::read_to_string(&source).unwrap().replace("In link costs", "In hops")).unwrap();
    let backdate = || fs::File::open(&source).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    backdate();
    assert_ne!(locate(&copy).unwrap(), before);
    assert!(fs::read(&before).unwrap() == bytes);

    fs::copy(example("cost-slack").join("src/lib.rs"), &source).unwrap();
    backdate();
    assert_eq!(locate(&copy).unwrap(), before);
}

#[test]
fn builds_at_the_same_time_agree() {
    let folder = c_plugin(&fs::read_to_string(example("label-cap").join("plugin.c")).unwrap());
    let build = || program(folder.path(), "plugin build .", &[]);
    let builds =
        std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(build)).map(|each| each.join().unwrap()));
    builds.iter().for_each(|built| built.expect(0, &[&builds[0].text]));
}

#[test]
fn the_compilers_errors_are_shown_and_a_missing_compiler_is_named() {
    let folder = c_plugin("\nint broken = ;\n");
    program(folder.path(), "plugin check .", &[]).expect(2, &["does not compile", "plugin.c:2"]);
    program(folder.path(), "plugin check .", &[("PATH", "/nowhere"), ("CC", "")])
        .expect(2, &["`cc`", "install"]);

    program(folder.path(), "plugin new idea", &[]).expect(0, &[]);
    program(folder.path(), "plugin check idea", &[("PATH", "/nowhere")]).expect(2, &["`cargo`", "rustup"]);
    fs::write(folder.path().join("idea/src/lib.rs"), "\nconst BROKEN: u8 = true;\n").unwrap();
    program(folder.path(), "plugin check idea", &[]).expect(2, &["mismatched types", "src/lib.rs:2"]);
}
