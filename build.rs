//! Gives the program its identity for the result store, and the files that `stg2-lab init` writes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// What the program is built from. Configs are left out: editing one must not make stored runs stale.
const SOURCES: [&str; 3] = ["src", "Cargo.toml", "Cargo.lock"];
/// The folders that `init` writes.
const SHIPPED: [&str; 2] = ["configs", "experiments/benchmark"];

fn main() -> io::Result<()> {
    for path in SOURCES.iter().chain(&SHIPPED) {
        println!("cargo::rerun-if-changed={path}");
    }
    println!("cargo::rustc-env=STG2_BUILD={:016x}", build_hash()?);
    println!("cargo::rustc-env=STG2_COMMIT={}", commit().unwrap_or_default());

    // Cargo may use this output again for the same sources in another folder, so it holds no absolute path.
    let entry = |path: &PathBuf| {
        format!("({path:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n")
    };
    let mut entries = String::new();
    for folder in SHIPPED {
        entries.extend(files(Path::new(folder))?.iter().map(entry));
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("shipped.rs"), format!("&[\n{entries}]\n"))
}

/// The same on every machine that builds the same sources in the same way, so that their results can be merged.
fn build_hash() -> io::Result<u64> {
    let mut hasher = DefaultHasher::new();
    for source in SOURCES {
        for path in files(Path::new(source))? {
            (&path, fs::read(&path)?).hash(&mut hasher);
        }
    }
    output(&env::var("RUSTC").unwrap_or_default(), &["--version"]).hash(&mut hasher);
    for option in ["TARGET", "PROFILE", "OPT_LEVEL", "CARGO_ENCODED_RUSTFLAGS"] {
        env::var(option).ok().hash(&mut hasher);
    }
    Ok(hasher.finish())
}

/// The files at or under `path`, sorted. Hidden files, build folders, results and links (to plugins' sources) are left out.
fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if name.starts_with('.') || name == "target" || name == "results" || path.is_symlink() || !path.exists() {
        return Ok(Vec::new());
    }
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        found.extend(files(&entry?.path())?);
    }
    found.sort();
    Ok(found)
}

/// The commit that the sources come from. A packaged crate has no repository, but Cargo notes the commit in it.
fn commit() -> Option<String> {
    if let Ok(note) = fs::read_to_string(".cargo_vcs_info.json") {
        return note.split('"').skip_while(|&word| word != "sha1").nth(2).map(str::to_owned);
    }
    if !Path::new(".git").exists() {
        return None;
    }
    let head = output("git", &["rev-parse", "HEAD"])?;
    let changes =
        output("git", &[&["--no-optional-locks", "status", "--porcelain", "--"][..], &SOURCES].concat())?;
    Some(if changes.is_empty() { head } else { format!("{head}-modified") })
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
