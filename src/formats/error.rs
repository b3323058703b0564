//! What is wrong with a file, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::text::{count, listed, printable};

/// How many faults of one file are spelled out.
const SHOWN: usize = 20;
/// How many characters of a user's text a message repeats.
const QUOTED: usize = 60;

/// The faults of one file, each with its place and remedy.
#[derive(Debug, Default, thiserror::Error)]
pub struct FormatError {
    file: Option<PathBuf>,
    faults: Vec<(Place, String)>,
    total: usize,
}

/// A place in a file. Lines and rows count from 1, and entries of a JSON list from 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Place {
    #[default]
    Whole,
    Line(usize),
    Row(Arc<str>, usize),
    Entry(&'static str, usize),
    /// A place in the file of this name, for a fault that shows only once all files are read.
    Beside(Arc<(PathBuf, Place)>),
}

impl FormatError {
    pub(super) fn new(cause: impl Display) -> Self {
        Self::at(Place::Whole, cause)
    }

    pub(super) fn at(place: Place, cause: impl Display) -> Self {
        Self { file: None, faults: vec![(place, cause.to_string())], total: 1 }
    }

    /// Adds a fault. Its wording, which may search for a near name, is worked out only if it will be shown.
    pub(super) fn add(&mut self, place: &Place, cause: impl FnOnce() -> String) {
        self.total += 1;
        if self.faults.len() < SHOWN {
            self.faults.push((place.clone(), cause()));
        }
    }

    /// Fails with the faults added so far, if there are any.
    pub(super) fn check(&mut self) -> Result<(), Self> {
        if self.total == 0 { Ok(()) } else { Err(std::mem::take(self)) }
    }

    /// The first fault with its place, for a note.
    pub(super) fn first_fault(&self) -> String {
        self.faults.first().map_or_else(String::new, |(place, cause)| format!("{place}{}", printable(cause)))
    }

    /// Names the file, unless one is named already.
    pub(super) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.to_owned());
        self
    }
}

impl Display for FormatError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all_name_theirs = self.faults.iter().all(|(place, _)| matches!(place, Place::Beside(_)));
        if let Some(file) = self.file.as_ref().filter(|_| !all_name_theirs) {
            write!(out, "{}: ", printable(&file.to_string_lossy()))?;
        }
        if let [(place, cause)] = &self.faults[..] {
            return write!(out, "{place}{}", printable(cause));
        }
        write!(out, "{}", count(self.total, "problem"))?;
        for (place, cause) in &self.faults {
            write!(out, "\n  {place}{}", printable(cause))?;
        }
        if self.total > self.faults.len() {
            write!(out, "\n  and {} more", self.total - self.faults.len())?;
        }
        Ok(())
    }
}

impl Place {
    /// The place for the middle of a sentence.
    pub(super) fn name(&self) -> String {
        match self {
            Self::Beside(within) => within.1.name(),
            _ => self.to_string().trim_end_matches(": ").to_owned(),
        }
    }
}

/// Writes the place as the start of a message.
impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Line(line) => write!(out, "line {line}: "),
            Self::Row(sheet, line) => write!(out, "sheet {}, line {line}: ", quoted(sheet)),
            Self::Entry(list, index) => write!(out, "{list}[{index}]: "),
            Self::Beside(within) => write!(out, "{}: {}", printable(&within.0.to_string_lossy()), within.1),
        }
    }
}

/// A user's text for a message: in backticks, safe for a terminal, and cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("`{}...`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// The first few of some things that are worded already. Only those that are shown are worked out.
pub(super) fn few<T>(things: &[T], word: impl Fn(&T) -> String) -> String {
    const FEW: usize = 4;
    let mut words: Vec<String> = things.iter().take(FEW + 1).map(word).collect();
    words.resize(things.len(), String::new());
    listed(&words, FEW)
}

/// The first few of some names, quoted.
pub(super) fn some_of<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const FEW: usize = 8;
    let mut names = names.into_iter();
    let first: Vec<String> = names.by_ref().take(FEW).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
