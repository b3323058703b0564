//! What is no usable plugin is refused before any run, with the cause.

use std::fs;
use std::path::Path;

use stg2_lab::internals::{locate, registry_with};

use crate::support::{c_plugin, example, program};

#[track_caller]
fn assert_refused(paths: &[&Path], cause: &str) {
    let paths: Vec<_> = paths.iter().map(|&path| path.to_owned()).collect();
    let error = registry_with(&paths).err().expect("it was accepted").to_string();
    let culprit = paths.last().unwrap().file_name().unwrap().to_string_lossy();
    assert!(error.contains(cause) && error.contains(&*culprit), "{error}");
}

#[test]
fn a_path_that_holds_no_library_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("rule.so");
    assert_refused(&[&file], "No such file");
    assert_refused(&[folder.path()], "no Cargo.toml and no .c file");
    fs::write(&file, "This is a letter, and long enough to be taken for the header of a library.").unwrap();
    assert_refused(&[&file], "no library that loads");
    let whole = fs::read(locate(&example("label-cap")).unwrap()).unwrap();
    fs::write(&file, &whole[..whole.len() / 4]).unwrap();
    assert_refused(&[&file], "load");
}

#[test]
fn a_library_with_a_wrong_descriptor_is_refused() {
    let entry = |body: &str| format!("const stg2_plugin *stg2_plugin_entry(void) {{ {body} }}");
    let bound = |fields: &str| {
        format!(
            "static void zero(void *s, const stg2_context *c, uint32_t t, uint32_t *costs) {{}}
             static const stg2_parameter wide[] = {{{{\"k\", STG2_TYPE_INTEGER, 7, 1, 5}}}}, odd[] = {{{{\"k\", 9}}}};
             static const stg2_strategy it = {{STG2_STRATEGY(BOUND, \"it\", \"1\", \"\"), .estimate = zero, {fields}}};
             STG2_EXPORT(&it)"
        )
    };
    for (source, cause) in [
        ("int unrelated;".into(), "lacks the symbol `stg2_plugin_entry`"),
        (entry("extern void *absent(void); return absent();"), "undefined symbol: absent"),
        (entry("return 0;"), "no descriptor"),
        (entry("static const stg2_plugin it = {2}; return &it;"), "ABI version 2"),
        (entry("static const stg2_plugin it = {1, 8}; return &it;"), "has 8 bytes"),
        (entry("static const stg2_plugin it = {1, sizeof it}; return &it;"), "empty"),
        (entry("return (void *)8;"), "SIGSEGV"),
        (
            "void exit(int); __attribute__((constructor)) void leave(void) { exit(0); }".into(),
            "ended the process",
        ),
        (bound(".size = 0"), "`size` as 0"),
        (bound(".family = 77"), "family 77"),
        (bound(".estimate = 0"), "`estimate`"),
        (bound(".name = \"two words\""), "only letters"),
        (bound(".name = \"rule-1\""), "used twice"),
        (bound("STG2_PARAMETERS(wide)"), "from 1 to 5"),
        (bound("STG2_PARAMETERS(odd)"), "unknown type 9"),
    ] {
        assert_refused(&[c_plugin(&format!("#include \"stg2_plugin.h\"\n{source}\n")).path()], cause);
    }
}

#[test]
fn a_name_that_two_plugins_use_is_refused() {
    let source = fs::read_to_string(example("label-cap").join("plugin.c")).unwrap();
    assert_refused(
        &[&example("label-cap"), c_plugin(&source.replace("0.1.0", "0.2.0")).path()],
        "used twice",
    );
}

#[test]
fn an_unknown_parameter_stops_a_grid_before_any_run() {
    let folder = c_plugin(&fs::read_to_string(example("label-cap").join("plugin.c")).unwrap());
    let config = "plugins = ['.']\nset.label-cap.kk = 3\ninstance = [{ generate = { nodes = 12 } }]";
    fs::write(folder.path().join("grid.toml"), config).unwrap();
    program(folder.path(), "run grid.toml --out out", &[]).expect(2, &["did you mean `label-cap.k`"]);
    assert!(!folder.path().join("out/runs.csv").exists());
}
