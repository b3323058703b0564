use std::path::Path;

use crate::support::{json, run};

fn folder_with_network() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), "generate --nodes 20 --out net.json").0, 0);
    folder
}

#[test]
fn a_solved_plan_is_saved_verified_and_improved_in_place() {
    let folder = folder_with_network();
    let first = json(folder.path(), "solve net.json --json --out net.plan");
    assert_eq!((&first["verified"], &first["groups"]), (&true.into(), &20.into()));
    assert_eq!(json(folder.path(), "solve net.json --json --no-verify")["verified"], false);
    let second = json(folder.path(), "improve net.plan --moves 300 --json");
    assert!(second["lightpaths"].as_u64() < first["lightpaths"].as_u64());
    let (status, verdict, _) = run(folder.path(), "verify net.plan");
    assert!(status == 0 && verdict.contains(&format!("{} lightpaths", second["lightpaths"])), "{verdict}");
}

#[test]
fn no_plan_exits_1_and_bad_usage_2_and_neither_touches_a_file() {
    let folder = folder_with_network();
    std::fs::write(folder.path().join("old.plan"), "kept").unwrap();
    for (flags, expected, cause) in [
        ("--wavelengths 1 --out old.plan", 1, "wavelengths ran out"),
        ("--variant ch-fats", 2, "`ch-fast`"),
        ("--threads 0", 2, "threads must be"),
        ("--set beta", 2, "KEY=VALUE"),
        ("--out net.json", 2, "the input itself"),
        ("--out missing/net.plan", 2, "cannot write"),
    ] {
        let (status, out, err) = run(folder.path(), &format!("solve net.json {flags}"));
        assert!(status == expected && out.is_empty() && err.contains(cause), "{flags}: {status} {err}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("old.plan")).unwrap(), "kept");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn the_list_names_every_variant_strategy_and_parameter() {
    let (registry, (_, out, _)) = (stg2_lab::Registry::default(), run(Path::new("."), "list"));
    let names = registry
        .strategies()
        .iter()
        .map(|strategy| strategy.name.clone())
        .chain(registry.parameters().into_iter().map(|parameter| parameter.key));
    for name in names.chain(["ch-r-dp".into(), "ch-plus".into()]) {
        assert!(out.contains(&format!(" {name} ")), "{name}");
    }
}
