//! Why a command of the harness ends early.

use std::io;
use std::path::{Path, PathBuf};

use crate::signals;

/// A failure of the harness itself. A run that fails is a record, not an error.
#[derive(Debug, thiserror::Error)]
pub enum LabError {
    /// The config cannot be run. The message shows the line.
    #[error("{0}")]
    Config(String),
    #[error("cannot {action} {}: {source}{}", .path.display(), remedy(.source))]
    File { action: &'static str, path: PathBuf, source: io::Error },
    /// The folder is not a results folder, is damaged, or holds a user's file where ours would go.
    #[error("{0}")]
    Folder(String),
    /// A run's process could not be started, or could not reach the store.
    #[error("{0}")]
    Worker(String),
    #[error("{0}")]
    Slurm(String),
    #[error("interrupted; finished runs are kept, and the same command goes on from here")]
    Interrupted,
}

/// Fails once the user has asked the command to stop.
pub(super) fn check_interrupt() -> Result<(), LabError> {
    if signals::is_stop_asked() { Err(LabError::Interrupted) } else { Ok(()) }
}

fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "; the stored runs are safe, so make room and run the same command again"
        }
        _ => "",
    }
}

/// Names the file in an error of the system.
pub(super) trait AtPath<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, LabError>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, LabError> {
        self.map_err(|source| LabError::File { action, path: path.to_owned(), source })
    }
}
