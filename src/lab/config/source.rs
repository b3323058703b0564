//! A config's text, and errors that point into it.

use std::fmt::Display;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use toml::de::{DeTable, DeValue};

use super::Config;
use crate::lab::error::{AtPath, LabError};
use crate::strategy::Registry;
use crate::text::{printable, suggestion};

/// A config that has the right keys and types. Whether it makes a grid is not yet known.
pub struct ConfigFile {
    pub config: Config,
    pub(in crate::lab) text: String,
    path: PathBuf,
    folder: PathBuf,
}

/// The way to a key or a list item, such as `variant`, `mine`, `threads`, `0`.
#[derive(Clone, Debug, Default)]
pub(in crate::lab) struct Place(Vec<String>);

impl Place {
    pub fn top(key: &str) -> Self {
        Self::default().then(key)
    }

    pub fn then(&self, step: impl Display) -> Self {
        Self(self.0.iter().cloned().chain([step.to_string()]).collect())
    }
}

impl ConfigFile {
    pub fn read(path: &Path) -> Result<Self, LabError> {
        if path.is_dir() {
            let message =
                format!("{} is a folder; name a config, such as configs/ablation.toml", path.display());
            return Err(LabError::Config(message));
        }
        if !path.exists() {
            let message =
                format!("there is no file {}; `stg2-lab init` writes configs to start from", path.display());
            return Err(LabError::Config(message));
        }
        let bytes = fs::read(path).cannot("read", path)?;
        // A byte-order mark overrides UTF-8, so what Windows editors save as "Unicode" reads too.
        let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
        if malformed {
            let file = Self::unparsed(path, text.into_owned());
            let span = file.text.find(char::REPLACEMENT_CHARACTER).map(|start| start..start);
            return Err(file.render(span, "this is not UTF-8 text; save the config as UTF-8"));
        }
        Self::of_text(path, text.into_owned())
    }

    /// The config that a file at `path` with this text would be.
    pub fn of_text(path: impl AsRef<Path>, text: String) -> Result<Self, LabError> {
        let mut file = Self::unparsed(path.as_ref(), text);
        file.config = toml::from_str(&file.text)
            .map_err(|error| file.render(error.span(), &reword(error.message())))?;
        if let Some(root) = &file.config.root {
            file.folder.push(root);
        }
        Ok(file)
    }

    fn unparsed(path: &Path, text: String) -> Self {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Self { config: Config::default(), text, path: path.to_owned(), folder }
    }

    /// The file's name without its ending.
    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The folder that the config's paths are relative to. Empty for the current one.
    pub(in crate::lab) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where the results go unless the command line says otherwise.
    pub fn results_folder(&self) -> PathBuf {
        match &self.config.out {
            Some(out) => self.folder().join(out),
            None => Path::new("results").join(self.name()),
        }
    }

    /// An error that shows the line of `place`.
    pub(in crate::lab) fn error(&self, place: &Place, message: impl Display) -> LabError {
        self.render(self.span(place), &message.to_string())
    }

    /// The bytes of `place`, or of the nearest thing around it that the text has.
    pub(in crate::lab) fn span(&self, place: &Place) -> Option<Range<usize>> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut span) = (&root, None);
        for step in &place.0 {
            let item = || value.get(step.parse::<usize>().ok()?);
            let Some(inner) = value.get(step.as_str()).or_else(item) else { break };
            (value, span) = (inner.get_ref(), Some(inner.span()));
        }
        span
    }

    fn render(&self, span: Option<Range<usize>>, message: &str) -> LabError {
        let path = self.path.display().to_string();
        let Some(span) = span else { return LabError::Config(format!("{path}: {message}")) };
        // A compiler's errors have many lines, which read better below the snippet.
        let (headline, details) = message.split_once('\n').unwrap_or((message, ""));
        let snippet = Snippet::source(&self.text).path(&path).annotation(AnnotationKind::Primary.span(span));
        let report = [Level::ERROR.no_name().primary_title(headline).element(snippet)];
        let shown = Renderer::plain().render(&report);
        LabError::Config(format!("{shown}\n{details}").trim_end().to_owned())
    }
}

/// Turns serde's "unknown field `a`, expected one of `b`, `c`" into a suggestion.
fn reword(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let what = [("unknown field", "key"), ("unknown variant", "value")];
    let what = what.iter().find(|(start, _)| message.starts_with(start));
    let (Some((_, what)), Some(wrong)) = (what, quoted.next()) else {
        return message
            .replace("a nonzero u32", "a whole number from 1")
            .replace("a nonzero usize", "a whole number from 1");
    };
    let known: Vec<&str> = quoted.collect();
    let is_parameter = || Registry::default().parameters().iter().any(|parameter| parameter.key == wrong);
    let hint = if known.contains(&"from") && ["shuffle", "precision_percent"].contains(&wrong) {
        "it holds for all variants alike, so move it above the first [table] of the file".into()
    } else if known.contains(&"sweep") && wrong != "seed" && is_parameter() {
        format!("it is a parameter, so write `set.{wrong}`")
    } else if known.contains(&"generate")
        && [
            "variants",
            "instances",
            "benchmark",
            "threads",
            "seeds",
            "baseline",
            "repeats",
            "precision_percent",
        ]
        .contains(&wrong)
    {
        "move it above the first [table] of the file".into()
    } else {
        suggestion(wrong, known)
    };
    format!("unknown {what} `{}`; {hint}", printable(wrong))
}
