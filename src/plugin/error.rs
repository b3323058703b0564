//! Why a plugin cannot be written, built or loaded.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A plugin that cannot be used. The message names it, and says what to do.
#[derive(Debug, thiserror::Error)]
pub enum PluginError {
    /// The path leads nowhere, or may not be read.
    #[error("cannot read the plugin {path}: {cause}; name a plugin's source folder or its built library")]
    Unreadable { path: PathBuf, cause: io::Error },
    /// A file of the plugin, or of its build, cannot be written.
    #[error("cannot write {path}: {cause}")]
    Unwritable { path: PathBuf, cause: io::Error },
    /// The compiler does not start.
    #[error("cannot build the plugin {folder}: the compiler `{program}` does not start: {cause}; {remedy}")]
    NoCompiler { folder: PathBuf, program: String, cause: io::Error, remedy: &'static str },
    /// The compiler found errors.
    #[error("the plugin {folder} does not compile:\n{messages}")]
    Compilation { folder: PathBuf, messages: String },
    /// The folder or library is no plugin that this program can use.
    #[error("plugin {path}: {cause}")]
    Refused { path: PathBuf, cause: String },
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
