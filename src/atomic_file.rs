//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// The start of the name of every unfinished file, so that leftovers of a killed process can be told apart.
pub const UNFINISHED_PREFIX: &str = ".stg2-unfinished-";

/// An output that takes the place of its path on [`AtomicFile::commit`]. Dropping it leaves the path as it was.
///
/// Create it before the work starts, so that a wrong path costs nothing.
pub struct AtomicFile {
    writer: BufWriter<File>,
    /// `None` where the path is a device or a pipe, which is written in place.
    draft: Option<(tempfile::TempPath, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if let Ok(existing) = fs::metadata(path)
            && !existing.is_file()
        {
            return Ok(Self { writer: BufWriter::new(File::create(path)?), draft: None });
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened by hand, because tempfile's own files are readable by their owner alone.
        let open = |draft: &Path| File::create_new(draft);
        let draft: NamedTempFile =
            tempfile::Builder::new().prefix(UNFINISHED_PREFIX).make_in(folder, open)?;
        let (file, draft) = draft.into_parts();
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), draft: Some((draft, path)) })
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some((draft, path)) = self.draft else { return Ok(()) };
        self.writer.get_ref().sync_data()?;
        draft.persist(path).map_err(|failure| failure.error)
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
    let mut file = AtomicFile::create(path)?;
    file.write_all(bytes)?;
    file.commit()
}
