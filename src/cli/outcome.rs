//! How a command ends: results to standard output, messages to standard error, and an exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::atomic_file::AtomicFile;

/// An early end. An empty message prints nothing.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// Status 1: the input was fine, and the answer is no. There is no plan, or it is invalid.
    pub fn negative(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    /// Status 2: bad input or usage.
    pub fn usage(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// Status 130, as shells report Ctrl-C.
    pub fn interrupted(message: impl Display) -> Self {
        Self { status: 130, message: message.to_string() }
    }
}

pub fn conclude(outcome: Result<(), Failure>) -> ExitCode {
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    if !failure.message.is_empty() {
        tell(format_args!("error: {}", failure.message));
    }
    ExitCode::from(failure.status)
}

/// Writes a line to standard error. Unlike `eprintln!`, it bears a closed pipe.
pub fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Writes a line to standard output.
pub fn print(line: impl Display) -> Result<(), Failure> {
    Output::open(None)?.fill(|out| writeln!(out, "{line}"))
}

/// Where a result goes: a file that appears whole, or standard output. Open it before the work starts.
pub struct Output<'a>(Option<(AtomicFile, &'a Path)>);

impl<'a> Output<'a> {
    pub fn open(path: Option<&'a Path>) -> Result<Self, Failure> {
        let open = |path| {
            AtomicFile::create(path).map(|file| (file, path)).map_err(|error| unwritable(path, &error))
        };
        path.map(open).transpose().map(Self)
    }

    /// As [`Output::open`], unless the result would take the place of `input`.
    pub fn open_apart(path: Option<&'a Path>, input: &Path) -> Result<Self, Failure> {
        let resolved = |path: &Path| std::fs::canonicalize(path).ok().filter(|path| path.is_file());
        if path.and_then(resolved).is_some_and(|path| Some(path) == resolved(input)) {
            return Err(Failure::usage(format_args!(
                "{} is the input itself; choose another --out",
                input.display()
            )));
        }
        Self::open(path)
    }

    /// Writes the result. A reader that closes the pipe early has all that it wants, so that is no failure.
    pub fn fill(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        if let Some((mut file, path)) = self.0 {
            return write(&mut file).and_then(|()| file.commit()).map_err(|error| unwritable(path, &error));
        }
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(unwritable(Path::new("the output"), &error))
            }
            _ => Ok(()),
        }
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format_args!("cannot write {}: {error}", path.display()))
}
