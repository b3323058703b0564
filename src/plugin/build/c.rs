//! Builds a plugin written in C.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::{compile, entries, write_if_changed};
use crate::plugin::{PluginError, shipped};

/// The names of the folder's `.c` files, without its test and hidden files.
pub fn sources(folder: &Path) -> Result<Vec<PathBuf>, PluginError> {
    let is_source = |name: &str| name.ends_with(".c") && !name.starts_with('.') && name != "test.c";
    Ok(entries(folder)?.into_iter().filter(|name| is_source(&name.to_string_lossy())).collect())
}

/// Compiles `sources` with `$CC` and `$CFLAGS`. A folder without its own copy of the header gets this program's.
pub fn build(folder: &Path, sources: &[PathBuf], build_folder: &Path) -> Result<PathBuf, PluginError> {
    write_if_changed(&build_folder.join("stg2_plugin.h"), shipped::HEADER.as_bytes())?;
    let words =
        |variable| std::env::var(variable).ok().and_then(|line| shlex::split(&line)).unwrap_or_default();
    let compiler = words("CC");
    let mut command = Command::new(compiler.first().map_or("cc", String::as_str));
    // Relative paths keep the folder's place out of the library, where `assert` would put it.
    let relative = build_folder.strip_prefix(folder).unwrap_or(build_folder);
    let library = relative.join("newest");
    command.current_dir(folder).args(compiler.iter().skip(1));
    command.args(["-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-I.", "-I"]).arg(relative);
    command.args(sources.iter().map(|name| Path::new(".").join(name)));
    command.args(words("CFLAGS")).args(["-lm", "-o"]).arg(&library);
    compile(&mut command, folder, "install a C compiler such as gcc or clang, or name one in CC")?;
    Ok(folder.join(library))
}
