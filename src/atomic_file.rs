//! Files that appear whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The start of the name of every unfinished file, so that leftovers of a killed process can be told apart.
pub const UNFINISHED_PREFIX: &str = ".stg2-unfinished-";

/// The most links that are followed to a file that does not exist yet.
const MOST_LINKS: usize = 40;

/// The drafts of this process.
static DRAFTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn drafts() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process without leaving a draft behind.
pub fn abandon_all_and_exit(status: i32) -> ! {
    // The lock is never given back, so no new draft can appear.
    let drafts = drafts();
    drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
    std::process::exit(status)
}

/// `path`, and each path that its links lead to.
pub fn through_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let followed = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), followed).take(MOST_LINKS)
}

/// A draft that takes the place of its path when it is committed. Dropping it leaves the path as it was.
pub struct AtomicFile {
    writer: BufWriter<File>,
    draft: PathBuf,
    path: PathBuf,
}

impl AtomicFile {
    /// A file that is replaced passes on its mode and owner, and a link to it stays one.
    pub fn create(path: &Path) -> io::Result<Self> {
        let path = through_links(path).last().unwrap_or_default();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut drafts = drafts();
        // Opened by hand, because tempfile's own files are readable by their owner alone.
        let open = |draft: &Path| File::create_new(draft);
        let (file, draft) =
            tempfile::Builder::new().prefix(UNFINISHED_PREFIX).make_in(folder, open)?.keep()?;
        drafts.insert(draft.clone());
        if let Ok(existing) = fs::metadata(&path) {
            // Only root may give a file away, and some file systems have neither owners nor modes.
            let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(&file, None, Some(existing.gid())));
            let _ = file.set_permissions(existing.permissions());
        }
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), draft, path })
    }

    fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        self.writer.get_ref().sync_data()?;
        fs::rename(&self.draft, &self.path)
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        let mut drafts = drafts();
        // After a commit there is none.
        let _ = fs::remove_file(&self.draft);
        drafts.remove(&self.draft);
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Replaces `path` with `bytes` in one step.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Replaces `path` in one step with what `write` writes. If that fails, `path` stays as it was.
pub fn write_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = AtomicFile::create(path)?;
    write(&mut file)?;
    file.commit()
}

/// Renames `table.tex` to the first free `table.edited-N.tex`, and gives that path.
pub fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    let mut names = (1_u64..).map(|number| path.with_extension(format!("edited-{number}.{ending}")));
    let kept = names.find(|name| name.symlink_metadata().is_err()).ok_or(io::ErrorKind::AlreadyExists)?;
    fs::rename(path, &kept).map(|()| kept)
}
