//! What the tests of plugins share.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use stg2_lab::internals::scaffold::{Kind, Language, scaffold};
use stg2_lab::internals::{listing, locate, registry_with, shipped_files};
use stg2_lab::{Instance, Recipe, Registry, Silent, Solution, SolveError, generate};
use tempfile::TempDir;

pub const BAD: &str = include_str!("fixtures/bad.c");
pub const VERSION_1: &str = include_str!("../samples/plugin-abi-1/plugin.c");

/// A fresh folder for what several tests of one run share.
fn shared_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// The folder of an example, as `init` writes it. It lies inside this project's workspace, and is no member.
pub fn example(name: &str) -> PathBuf {
    static PROJECT: OnceLock<PathBuf> = OnceLock::new();
    let project = PROJECT.get_or_init(|| {
        let project = shared_folder("shipped");
        for (path, text) in shipped_files() {
            fs::create_dir_all(project.join(path).parent().unwrap()).unwrap();
            fs::write(project.join(path), text).unwrap();
        }
        project
    });
    project.join("plugins").join(name)
}

/// The library of `fixtures/views.rs`.
pub fn views() -> PathBuf {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    let build = || {
        let folder = shared_folder("views");
        scaffold(&folder, Kind::Dominance, Language::Rust).unwrap();
        fs::write(folder.join("src/lib.rs"), include_str!("fixtures/views.rs")).unwrap();
        locate(&folder).unwrap()
    };
    LIBRARY.get_or_init(build).clone()
}

/// A plugin's folder with this one C file.
pub fn c_plugin(source: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("plugin.c"), source).unwrap();
    folder
}

/// The same with the header of ABI version 1.
pub fn version_1_plugin(source: &str) -> TempDir {
    plugin_with_header(source, include_str!("../samples/plugin-abi-1/stg2_plugin.h"))
}

pub fn plugin_with_header(source: &str, header: &str) -> TempDir {
    let folder = c_plugin(source);
    fs::write(folder.path().join("stg2_plugin.h"), header).unwrap();
    folder
}

pub fn registry(plugin: &Path) -> Registry {
    registry_with(&[plugin.to_owned()]).unwrap()
}

/// Mixed demands, with more than a wavelength between most pairs.
pub fn instance() -> Instance {
    let (demands, demands_per_pair, mix) = (Some(96), Some(8), "mixed".parse().unwrap());
    generate(&Recipe { nodes: 16, demands, demands_per_pair, mix, ..Recipe::default() }).unwrap()
}

/// Solves with `ch` and changes such as `reuse=none`, apart by spaces. A plan that comes back has been verified.
pub fn solve(instance: &Instance, registry: &Registry, changes: &str) -> Result<Solution, SolveError> {
    let mut settings = registry.variant("ch").unwrap();
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        registry.set(&mut settings, key, value)?;
    }
    let solution = stg2_lab::solve(instance, &settings, registry, &Silent)?;
    assert!(stg2_lab::verify(&solution.plan).is_ok(), "{changes}");
    Ok(solution)
}

/// Asserts that two choices give the same listing from the same number of labels, and returns both solutions.
pub fn assert_same(instance: &Instance, registry: &Registry, choices: [&str; 2]) -> [Solution; 2] {
    let solutions = choices.map(|changes| solve(instance, registry, changes).unwrap());
    let [first, second] = solutions.each_ref().map(|solution| {
        let mut text = Vec::new();
        listing::write(&solution.plan, &mut text).unwrap();
        (solution.statistics.labels, text)
    });
    assert!(first == second, "{choices:?} differ, with {} and {} labels", first.0, second.0);
    solutions
}

/// How a command ended, and all that it printed.
pub struct Ended {
    pub status: i32,
    pub text: String,
}

impl Ended {
    #[track_caller]
    pub fn expect(&self, status: i32, phrases: &[&str]) {
        assert_eq!(self.status, status, "{}", self.text);
        phrases
            .iter()
            .for_each(|phrase| assert!(self.text.contains(phrase), "no `{phrase}` in {}", self.text));
    }
}

/// Runs the program in `folder` with these words, and these variables set.
pub fn program(folder: &Path, words: &str, variables: &[(&str, &str)]) -> Ended {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_stg2-lab"));
    let output =
        command.current_dir(folder).args(words.split(' ')).envs(variables.iter().copied()).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    Ended { status: output.status.code().unwrap(), text }
}
