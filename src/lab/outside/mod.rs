//! An outside solver: a program that is given an instance and prints a listing.
//!
//! It runs where it lies, since a copy would lose the modules and libraries beside it. The hashes of its files are in
//! the keys of its runs, and each run checks them, so no result is stored under another version's key.

mod files;
pub(super) mod placeholders;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub(super) use files::FileHashes;

use super::grid::hash;
use crate::settings::Settings;

/// The setting that holds the command of a run.
pub(super) const COMMAND: &str = "command";

/// A command whose program and files were found.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct OutsideSolver {
    /// The config's folder, in which it runs. Absolute.
    pub folder: PathBuf,
    /// Its name is absolute.
    pub program: SolverFile,
    /// Whether the program was found on `PATH`, and so belongs to the machine.
    is_on_path: bool,
    /// As written, with their placeholders.
    arguments: Vec<String>,
    /// Its other files, such as a script.
    pub files: Vec<SolverFile>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SolverFile {
    /// From the solver's folder.
    pub name: PathBuf,
    hash: String,
}

impl OutsideSolver {
    /// The hash of all its files, with as many digits as a plugin's.
    pub fn hash(&self) -> String {
        let mut text = self.program.hash.clone();
        text.extend(self.files.iter().map(|file| format!("\n{} {}", file.hash, file.name.display())));
        hash(text.as_bytes())[..16].to_owned()
    }

    /// Whether some argument has the placeholder `name`.
    pub fn takes(&self, name: &str) -> bool {
        placeholders::names(&self.arguments).any(|own| own == name)
    }

    /// The arguments of the run with these settings.
    pub fn arguments(&self, settings: &Settings, instance: &str) -> Vec<String> {
        let value = |name: &str| match name {
            placeholders::INSTANCE => Some(instance.to_owned()),
            _ => settings.get(name).map(ToString::to_string),
        };
        self.arguments.iter().filter_map(|word| placeholders::fill(word, value)).collect()
    }

    /// Fails with the reason if one of its files is no longer as it was found.
    pub fn check_files(&self) -> Result<(), String> {
        let mut hashes = FileHashes::default();
        [&self.program].into_iter().chain(&self.files).try_for_each(|file| {
            match hashes.of(&self.folder.join(&file.name))? == file.hash {
                true => Ok(()),
                false => Err(format!("{} is not what it was when the grid started", file.name.display())),
            }
        })
    }

    /// The files that it has and an `earlier` version had not, or had with other content.
    pub fn changed_since(&self, earlier: &Self) -> Vec<&Path> {
        let program = Some(&self.program).filter(|program| program.hash != earlier.program.hash);
        let files = self.files.iter().filter(|file| !earlier.files.contains(file));
        program.into_iter().chain(files).map(|file| file.name.as_path()).collect()
    }

    /// Whether the two differ in no more than each machine's own build of a program, such as `python3`.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        let is_interpreter = self.is_on_path && other.is_on_path && !self.files.is_empty();
        self.files == other.files && (is_interpreter || self.program.hash == other.program.hash)
    }

    /// The shell command that repeats a run from within the results folder, in which `instance` lies.
    pub fn shell_command(&self, settings: &Settings, instance: &Path) -> String {
        // No argument holds this character.
        const MARK: &str = "\0";
        let quoted = |text: &str| shlex::try_quote(text).unwrap_or_default().into_owned();
        let word = |word: &String| {
            let parts =
                word.split(MARK).map(|part| if part.is_empty() { String::new() } else { quoted(part) });
            if word.is_empty() { quoted("") } else { parts.collect::<Vec<_>>().join("\"$instance\"") }
        };
        let arguments: String =
            self.arguments(settings, MARK).iter().map(|own| format!(" {}", word(own))).collect();
        let [folder, program] =
            [&self.folder, &self.program.name].map(|path| quoted(&path.to_string_lossy()));
        format!(
            "(instance=\"$PWD/{}\" && cd {folder} && {program}{arguments} <\"$instance\")",
            instance.display()
        )
    }
}
