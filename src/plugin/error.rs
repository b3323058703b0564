//! Why a plugin cannot be written, built or loaded.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A plugin that cannot be used. The message names it, and says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PluginError {
    /// The path leads nowhere, or may not be read.
    #[error("cannot read the plugin {path}: {cause}; name a plugin's source folder or its built library")]
    Unreadable {
        /// What was to be read.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A file of the plugin, or of its build, cannot be written.
    #[error("cannot write {path}: {cause}")]
    Unwritable {
        /// What was to be written.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The compiler does not start.
    #[error("cannot build the plugin {folder}: the compiler `{program}` does not start: {cause}; {remedy}")]
    NoCompiler {
        /// The source folder.
        folder: PathBuf,
        /// The command that was tried.
        program: String,
        /// The system's reason.
        cause: io::Error,
        /// How to get one.
        remedy: &'static str,
    },
    /// The compiler found errors.
    #[error("the plugin {folder} does not compile:\n{messages}")]
    Compilation {
        /// The source folder.
        folder: PathBuf,
        /// All that the compiler said.
        messages: String,
    },
    /// The folder or library is no plugin that this program can use.
    #[error("plugin {path}: {cause}")]
    Refused {
        /// The folder or library.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
}

impl PluginError {
    pub(super) fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Unreadable { path: path.to_owned(), cause }
    }

    pub(super) fn unwritable(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Unwritable { path: path.to_owned(), cause }
    }

    pub(super) fn refused(path: &Path, cause: impl Display) -> Self {
        Self::Refused { path: path.to_owned(), cause: cause.to_string() }
    }
}
