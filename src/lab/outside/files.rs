//! Finds the program of a command, and the other files that make up its solver.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

use super::{OutsideSolver, SolverFile, placeholders};
use crate::settings::Settings;
use crate::text::printable;

/// A first argument with one of these endings is a script, which must exist.
const SCRIPT_ENDINGS: [&str; 8] = [".py", ".sh", ".jl", ".R", ".pl", ".rb", ".js", ".lua"];

/// The hash of each file as it was first read.
#[derive(Default)]
pub(in crate::lab) struct FileHashes(HashMap<PathBuf, String>);

impl FileHashes {
    pub(super) fn of(&mut self, path: &Path) -> Result<String, String> {
        if let Some(hash) = self.0.get(path) {
            return Ok(hash.clone());
        }
        let hash =
            File::open(path).and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
        let hash = hash.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let hash = hash.to_hex()[..32].to_owned();
        self.0.insert(path.to_owned(), hash.clone());
        Ok(hash)
    }
}

impl OutsideSolver {
    /// The solver of `command` with these `parameters`, or why there is none. Its files are those of `patterns`, or else
    /// those that its arguments name.
    pub fn find(
        folder: &Path,
        command: &[String],
        patterns: Option<&[String]>,
        parameters: &Settings,
        hashes: &mut FileHashes,
    ) -> Result<Self, String> {
        let folder = Path::new(".").join(folder);
        let folder =
            folder.canonicalize().map_err(|error| format!("cannot find {}: {error}", folder.display()))?;
        let filled = |word: &String| placeholders::fill(word, |name| Some(parameters.get(name)?.to_string()));
        let Some((Some(name), arguments)) = command.split_first().map(|(name, rest)| (filled(name), rest))
        else {
            return Err("a command starts with its program, which is the same in every run".into());
        };
        let (program, is_on_path) = find_program(&folder, &name)?;
        let names = match patterns {
            Some(patterns) => matching(&folder, patterns)?,
            None => named_by(&folder, &arguments.iter().map(filled).collect::<Vec<_>>())?,
        };
        let mut hashed = |name: PathBuf| hashes.of(&folder.join(&name)).map(|hash| SolverFile { name, hash });
        let program = hashed(program)?;
        let files = names.into_iter().map(hashed).collect::<Result<_, _>>()?;
        Ok(Self { folder, program, is_on_path, arguments: arguments.to_vec(), files })
    }
}

/// Its absolute path, and whether it is on `PATH`. Links are not followed: a virtual environment's Python is one.
fn find_program(folder: &Path, name: &str) -> Result<(PathBuf, bool), String> {
    let can_run = |path: &PathBuf| path.is_file() && access(path, Access::EXEC_OK).is_ok();
    let search_path = std::env::var_os("PATH").filter(|_| !name.contains('/'));
    let on_path = search_path.iter().flat_map(std::env::split_paths).map(|folder| folder.join(name));
    if let Some(program) = on_path.flat_map(std::path::absolute).find(can_run) {
        return Ok((program, true));
    }
    let program: PathBuf = folder.join(name).components().collect();
    let (shown, name) = (program.display(), printable(name));
    Err(match () {
        () if can_run(&program) => return Ok((program, false)),
        () if program.is_file() => {
            format!(
                "{shown} is not executable; use `chmod +x`, or name its interpreter first, such as \"python3\""
            )
        }
        () if program.is_dir() => format!("{shown} is a folder, not a program"),
        () if name.contains(' ') => {
            format!(
                "there is no program `{name}`; no shell reads a command, so each argument is an item of the list"
            )
        }
        () if name.contains('/') => format!("there is no program {shown}; paths are relative to the config"),
        () => format!("there is no program `{name}` on PATH or beside the config"),
    })
}

/// The files that arguments name, alone or as in `--model=FILE`. `None` is an argument that differs from run to run.
fn named_by(folder: &Path, arguments: &[Option<String>]) -> Result<Vec<PathBuf>, String> {
    let is_script = |word: &&String| {
        SCRIPT_ENDINGS.iter().any(|ending| word.ends_with(ending))
            && !word.starts_with('-')
            && !word.contains('=')
    };
    let script = arguments.first().and_then(Option::as_ref).filter(is_script).map(|name| folder.join(name));
    if let Some(script) = script.filter(|script| !script.exists()) {
        return Err(format!("there is no script {}; paths are relative to the config", script.display()));
    }
    // `/dev/stdout` leads to a plain file wherever output is redirected.
    let is_file = |name: &&Path| {
        !["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|own| name.starts_with(own))
            && folder.join(name).is_file()
    };
    let file = |word: &String| {
        let value = word.split_once('=').map(|(_, value)| value);
        [word.as_str()].into_iter().chain(value).map(Path::new).find(is_file).map(Path::to_owned)
    };
    Ok(arguments.iter().flatten().filter_map(file).collect())
}

fn matching(folder: &Path, patterns: &[String]) -> Result<Vec<PathBuf>, String> {
    let mut names = Vec::new();
    for pattern in patterns {
        let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let matches = glob::glob(&whole.to_string_lossy()).into_iter().flatten().flatten();
        let files: Vec<PathBuf> = matches.filter(|path| path.is_file()).collect();
        if files.is_empty() {
            let pattern = printable(pattern);
            return Err(format!(
                "`{pattern}` in `files` matches no file; for a folder, write as in \"src/**/*.py\""
            ));
        }
        names.extend(files.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).to_owned()));
    }
    names.sort();
    names.dedup();
    Ok(names)
}
