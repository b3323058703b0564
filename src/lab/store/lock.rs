//! Locks on a store. The system drops a lock when its process dies, so none is ever stale.
//!
//! Some cluster file systems have no locks. There every request is granted, which can repeat work but corrupts nothing.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::sync::PoisonError;
use std::time::Duration;

use super::Store;
use crate::atomic_file::UNFINISHED_PREFIX;
use crate::lab::Notify;
use crate::lab::error::{AtPath, LabError, check_interrupt};

impl Store {
    /// Waits until no other process holds the lock called `name`, and takes it. It is held until the file is dropped.
    pub(in crate::lab) fn lock(&self, name: &str, notify: Notify<'_>) -> Result<File, LabError> {
        let file = open(&self.own(&format!("{name}.lock")))?;
        let is_taken = || matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        if is_taken() {
            notify(&format!("waiting for another stg2-lab that is working in {}", self.folder.display()));
            while is_taken() {
                check_interrupt()?;
                std::thread::sleep(Duration::from_millis(50));
            }
        }
        Ok(file)
    }

    /// Takes a lock that is held until [`Self::release_lock`], or as long as the store is open.
    pub(in crate::lab) fn hold_lock(&self, name: &str, notify: Notify<'_>) -> Result<(), LabError> {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if held.is_none() {
            *held = Some(self.lock(name, notify)?);
        }
        Ok(())
    }

    pub(in crate::lab) fn release_lock(&self) {
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// Counts this process among the writers. Where it is the only one, drafts can only be a killed process's.
    pub(super) fn join_writers(&self, marker: &Path) -> Result<File, LabError> {
        let file = open(marker)?;
        // A lock may not reach other machines, so the drafts of a cluster's jobs are never taken for leftovers.
        if !self.own("slurm").exists() && file.try_lock().is_ok() {
            remove_drafts(&self.own(""));
            let _ = file.unlock();
        }
        let _ = file.lock_shared();
        Ok(file)
    }
}

fn open(path: &Path) -> Result<File, LabError> {
    File::options().read(true).write(true).create(true).truncate(false).open(path).cannot("write", path)
}

/// A draft that cannot be removed does no harm, so errors are passed over.
fn remove_drafts(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_draft = entry.file_name().to_string_lossy().starts_with(UNFINISHED_PREFIX);
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            remove_drafts(&entry.path());
        } else if is_draft {
            let _ = fs::remove_file(entry.path());
        }
    }
}
