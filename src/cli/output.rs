//! Where a command's result goes. A path is checked before the work starts, and no input is ever overwritten.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

use super::Failure;
use crate::atomic_file::{AtomicFile, through_links, write_with};
use crate::plan::file::MAGIC;
use crate::signals::{self, Response};

pub enum Output<'a> {
    Standard,
    /// A device, a pipe, or a file that the shell has opened for this process. It is written where it stands.
    Stream(File, &'a Path),
    /// A file, which appears whole once the result is there.
    File(&'a Path),
}

impl<'a> Output<'a> {
    /// Standard output without a `path`. Refuses a path that cannot be written, or that is one of the `inputs`.
    pub fn open(path: Option<&'a Path>, inputs: &[&Path]) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self::Standard) };
        let existing = what_is_at(path)?;
        let is_at = |other: &Metadata| {
            existing.as_ref().is_some_and(|own| (own.dev(), own.ino()) == (other.dev(), other.ino()))
        };
        if inputs.iter().flat_map(fs::metadata).any(|input| input.is_file() && is_at(&input)) {
            return Err(Failure::usage(format_args!(
                "{} is the input itself; choose another --out",
                path.display()
            )));
        }
        if let Some(folder) = inputs.iter().find(|input| input.is_dir() && belongs_to(path, input)) {
            let (path, folder) = (path.display(), folder.display());
            return Err(Failure::usage(format_args!(
                "{path} is a file of the plugin {folder}; choose another --out"
            )));
        }
        let if_at = |stream: BorrowedFd<'_>| {
            stream
                .try_clone_to_owned()
                .ok()
                .map(File::from)
                .filter(|stream| stream.metadata().is_ok_and(|facts| is_at(&facts)))
        };
        if if_at(io::stdout().as_fd()).is_some() {
            return Ok(Self::Standard);
        } else if let Some(stream) = if_at(io::stderr().as_fd()) {
            return Ok(Self::Stream(stream, path));
        }
        signals::survive_file_size_limit();
        signals::respond(Response::Exit);
        Self::check(path, existing).map_err(|error| unwritable(path, &error))
    }

    /// For a process that is not the command, and whose signals are its own.
    pub fn at(path: &'a Path) -> Result<Self, Failure> {
        Self::check(path, what_is_at(path)?).map_err(|error| unwritable(path, &error))
    }

    fn check(path: &'a Path, existing: Option<Metadata>) -> io::Result<Self> {
        let is_descriptor =
            through_links(path).any(|path| path.starts_with("/dev/fd") || path.starts_with("/proc"));
        let last_part = path.as_os_str().as_encoded_bytes().rsplit(|&byte| byte == b'/').next();
        match existing {
            _ if matches!(last_part, Some(b"" | b"." | b".."))
                || existing.as_ref().is_some_and(Metadata::is_dir) =>
            {
                Err(io::Error::other("it names a folder; add the name of a file"))
            }
            Some(facts) if is_descriptor || !facts.is_file() => {
                File::options().append(true).open(path).map(|stream| Self::Stream(stream, path))
            }
            Some(facts) if facts.permissions().readonly() || access(path, Access::WRITE_OK).is_err() => {
                Err(io::Error::other("it is read-only; make it writable, or choose another --out"))
            }
            // The draft is only a trial, so that nothing lies about while the work goes on.
            _ => AtomicFile::create(path).map(|_| Self::File(path)),
        }
    }

    /// Writes the result. A reader that closes the pipe early has all that it wants, so that is no failure.
    pub fn fill(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        let (stream, path): (Box<dyn Write>, &Path) = match self {
            Self::File(path) => return write_with(path, write).map_err(|error| unwritable(path, &error)),
            Self::Stream(stream, path) => (Box::new(stream), path),
            Self::Standard => (Box::new(io::stdout().lock()), Path::new("the output")),
        };
        let mut out = BufWriter::with_capacity(1 << 16, stream);
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(unwritable(path, &error)),
            _ => Ok(()),
        }
    }

    /// As [`Output::fill`], for a plan, which may have taken hours. If that fails, the error says where it is instead.
    pub fn save_plan(self, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        self.fill(&write).map_err(|failure| {
            let folders = [std::env::current_dir().ok(), Some(std::env::temp_dir()), std::env::home_dir()];
            failure.and(match folders.iter().flatten().find_map(|folder| rescue(folder, &write).ok()) {
                Some(path) => format!("the plan is saved as {} instead", path.display()),
                None => "the current, the temporary and the home folder did not take the plan either".into(),
            })
        })
    }
}

fn what_is_at(path: &Path) -> Result<Option<Metadata>, Failure> {
    match fs::metadata(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(unwritable(path, &error)),
        found => Ok(found.ok()),
    }
}

/// Whether `path` is a file within `folder`, other than a plan that was saved there before.
fn belongs_to(path: &Path, folder: &Path) -> bool {
    let (Ok(path), Ok(folder)) = (fs::canonicalize(path), fs::canonicalize(folder)) else { return false };
    let mut start = [0; MAGIC.len()];
    path.starts_with(folder)
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start != *MAGIC
}

/// Writes a new file in `folder`, which only the user can read.
fn rescue(folder: &Path, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<PathBuf> {
    let reserved =
        tempfile::Builder::new().prefix("rescued-").suffix(".plan").tempfile_in(folder)?.into_temp_path();
    write_with(&reserved, write)?;
    Ok(reserved.keep()?)
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format_args!("cannot write {}: {error}", path.display()))
}
