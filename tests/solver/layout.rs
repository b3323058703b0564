//! The engine's files can be read in an order in which none needs a later one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// By module path, such as `engine::search`: its source.
fn sources() -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = BTreeMap::new();
    for folder in ["engine", "construct", "improve"] {
        for file in glob::glob(&format!("{}/{folder}/**/*.rs", root.display())).unwrap().map(Result::unwrap) {
            let relative = file.strip_prefix(&root).unwrap().to_str().unwrap();
            let module = relative.trim_end_matches(".rs").trim_end_matches("/mod").replace('/', "::");
            sources.insert(module, std::fs::read_to_string(&file).unwrap());
        }
    }
    sources
}

/// The paths from the crate's root that a module's `use` lines start with.
fn imports(module: &str, source: &str) -> Vec<String> {
    let parent = module.rsplit_once("::").map_or("", |(parent, _)| parent);
    let paths = source.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("use "));
    let absolute = |path: &str| match path.split_once("::") {
        Some(("crate", rest)) => rest.to_owned(),
        Some(("super", rest)) => format!("{parent}::{rest}"),
        _ => format!("{module}::{}", path.trim_start_matches("self::")),
    };
    paths.map(absolute).collect()
}

#[test]
fn no_files_of_the_engine_import_each_other_in_a_circle() {
    let sources = sources();
    let owner = |path: String| {
        sources.keys().rfind(|module| path.replace(';', "::").starts_with(&format!("{module}::")))
    };
    let needs = |(module, source): (&String, &String)| {
        let others = imports(module, source).into_iter().filter_map(owner).filter(|&other| other != module);
        (module.clone(), others.cloned().collect())
    };
    let mut unread: BTreeMap<String, BTreeSet<String>> = sources.iter().map(needs).collect();
    assert!(
        unread["engine::router"].contains("engine::search::query")
            && unread["improve::trial"].contains("engine")
    );
    while let Some(next) =
        unread.keys().find(|&module| unread[module].iter().all(|need| !unread.contains_key(need)))
    {
        unread.remove(&next.clone());
    }
    assert!(unread.is_empty(), "these are in a circle, or need one: {:?}", unread.keys());
}
