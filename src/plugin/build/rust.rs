//! Builds a plugin written in Rust, with cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use toml::{Table, Value};

use super::{compile, entries, write_if_changed};
use crate::plugin::{PluginError, hash_of};

const SDK: &str = "stg2-plugin";

/// Unwinding lets the SDK catch a panic, and debug information would hold the folder's path.
const PROFILE: [&str; 3] =
    ["profile.release.panic='unwind'", "profile.release.debug=false", "profile.release.codegen-units=1"];

/// Lets cargo bring the library up to date, and gives its path.
pub fn build(folder: &Path, build_folder: &Path) -> Result<PathBuf, PluginError> {
    let path = folder.join("Cargo.toml");
    let text = fs::read_to_string(&path).map_err(PluginError::unreadable(&path))?;
    // A manifest that does not parse goes to cargo as it is, which explains the mistake.
    let root = match text.parse::<Table>() {
        Ok(manifest) if !names_a_workspace(&manifest) => {
            mirror(folder, manifest, build_folder.join("mirror"))?
        }
        _ => folder.to_owned(),
    };
    let mut command = Command::new("cargo");
    command.current_dir(&root).args(["rustc", "--release", "--lib", "--quiet"]);
    command
        .args(["--message-format=json-render-diagnostics", "--target-dir"])
        .arg(build_folder.join("cargo"));
    command.args(PROFILE.iter().flat_map(|setting| ["--config", setting]));
    // Cargo goes by file times, and would miss an edit that arrives with an old one, as from rsync. A new flag it heeds.
    command.args(["--", "--cfg", &format!("stg2_source_{}", source_digest(folder))]);
    let messages =
        compile(&mut command, folder, "install Rust from https://rustup.rs, or name a built library")?;
    last_library(&messages).ok_or_else(|| {
        PluginError::refused(
            folder,
            "it builds no library; put `crate-type = [\"cdylib\"]` under [lib] in Cargo.toml",
        )
    })
}

/// The hash of all Rust files under `src`. One that cannot be read is for the compiler to report.
fn source_digest(folder: &Path) -> String {
    let pattern = format!("{}/src/**/*.rs", glob::Pattern::escape(&folder.to_string_lossy()));
    let files = glob::glob(&pattern).into_iter().flatten().flatten();
    hash_of(&files.flat_map(fs::read).flatten().collect::<Vec<u8>>())
}

/// Whether the package is a workspace or inherits from one. Either way it has settled where it belongs.
fn names_a_workspace(table: &Table) -> bool {
    table.contains_key("workspace") || table.values().filter_map(Value::as_table).any(names_a_workspace)
}

/// Makes the package a workspace of its own, out of links to its files, so that none around it can claim or refuse it.
fn mirror(folder: &Path, mut manifest: Table, mirror: PathBuf) -> Result<PathBuf, PluginError> {
    fs::create_dir_all(&mirror).map_err(PluginError::unwritable(&mirror))?;
    for name in entries(folder)? {
        if !matches!(name.to_str(), Some("Cargo.toml" | "target" | ".cargo")) {
            link(&folder.join(&name), &mirror.join(&name))?;
        }
    }
    for section in ["dependencies", "dev-dependencies", "build-dependencies"] {
        for (name, dependency) in
            manifest.get_mut(section).and_then(Value::as_table_mut).into_iter().flatten()
        {
            let Some(Value::String(path)) = dependency.get_mut("path") else { continue };
            let absolute = folder.join(&path);
            // Cargo hashes the absolute path of whatever lies outside the workspace into the library.
            if name == SDK {
                link(&absolute, &mirror.join(SDK))?;
                *path = SDK.into();
            } else {
                *path = absolute.to_string_lossy().into_owned();
            }
        }
    }
    manifest.insert("workspace".into(), Table::new().into());
    write_if_changed(&mirror.join("Cargo.toml"), manifest.to_string().as_bytes())?;
    Ok(mirror)
}

/// Makes `at` a link to `original`, whatever a copy of the folder has left there.
fn link(original: &Path, at: &Path) -> Result<(), PluginError> {
    let _ = fs::remove_file(at).or_else(|_| fs::remove_dir_all(at));
    std::os::unix::fs::symlink(original, at).map_err(PluginError::unwritable(at))
}

/// The C library among cargo's messages. The package's own comes after those of its dependencies.
fn last_library(messages: &[u8]) -> Option<PathBuf> {
    let messages = messages.split(|&byte| byte == b'\n').rev();
    let artifact = messages.filter_map(|line| serde_json::from_slice::<serde_json::Value>(line).ok()).find(
        |message| message["target"]["kind"].as_array().is_some_and(|kinds| kinds.contains(&"cdylib".into())),
    )?;
    let mut files = artifact["filenames"].as_array()?.iter().filter_map(serde_json::Value::as_str);
    files.find(|file| file.ends_with(std::env::consts::DLL_SUFFIX)).map(PathBuf::from)
}
