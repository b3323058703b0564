//! Writes a new plugin that works as it is: its source, a test, the SDK or header, and a config for a comparison.

use std::fs;
use std::path::{Path, PathBuf};

use super::{PluginError, shipped};
use crate::settings::VARIANTS;
use crate::strategy::dominance::PAPER_RULES;
use crate::strategy::improvement::MOVES;
use crate::strategy::{Family, Registry};

/// The name of the config in a new plugin's folder.
pub const CONFIG: &str = "compare.toml";

/// The family of a new plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// Discards labels in the search
    Dominance,
    /// Packs demands into groups
    Aggregation,
    /// Orders the failure scenarios
    Ordering,
    /// Picks among the routes that exist
    Reuse,
    /// Estimates the rest of a path's cost
    Bound,
    /// Prices the arcs of the search
    ArcCost,
    /// Picks a new lightpath's wavelength
    Wavelength,
    /// Orders the groups of a scenario
    GroupOrder,
    /// Proposes changes to a finished plan
    #[value(alias = "improvement")]
    Move,
}

/// The language of a new plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    /// Built with cargo
    Rust,
    /// Built with cc
    C,
}

/// What a new plugin of one family starts from.
struct Template {
    family: Family,
    rust_example: &'static str,
    c_source: &'static str,
    c_test: &'static str,
}

impl Kind {
    fn template(self) -> Template {
        macro_rules! template {
            ($family:ident, $rust:literal, $c:literal) => {
                Template {
                    family: Family::$family,
                    rust_example: $rust,
                    c_source: include_str!(concat!("templates/c/", $c, ".c")),
                    c_test: include_str!(concat!("templates/c/", $c, "-test.c")),
                }
            };
        }
        match self {
            Self::Dominance => template!(Dominance, "cost-slack", "dominance"),
            Self::Aggregation => template!(Aggregation, "even-groups", "aggregation"),
            Self::Ordering => template!(Ordering, "adjacent-first", "ordering"),
            Self::Reuse => template!(Reuse, "least-borrowed", "reuse"),
            Self::Bound => template!(Bound, "weighted-hops", "bound"),
            Self::ArcCost => template!(ArcCost, "hop-cost", "arc-cost"),
            Self::Wavelength => template!(Wavelength, "least-blocking", "wavelength"),
            Self::GroupOrder => template!(GroupOrder, "heaviest-first", "group-order"),
            Self::Move => template!(Improvement, "direct-backup", "move"),
        }
    }
}

/// Writes a plugin into `folder`, after which it is named, and gives the files written. No file is ever replaced.
pub fn scaffold(folder: &Path, kind: Kind, language: Language) -> Result<Vec<PathBuf>, PluginError> {
    let (name, template) = (name_for(folder)?, kind.template());
    let mut files = match language {
        Language::Rust => rust_files(&name, template.rust_example),
        Language::C => c_files(&name, &template),
    };
    files.push((CONFIG.into(), config(&name, template.family)));
    if let Some((taken, _)) = files.iter().find(|(path, _)| folder.join(path).symlink_metadata().is_ok()) {
        return Err(PluginError::refused(
            folder,
            format_args!("{taken} is there already; name a new folder"),
        ));
    }
    if !folder.join(".gitignore").exists() {
        files.push((".gitignore".into(), "/target\n/results\n*.so\n".into()));
    }
    let write = |(path, text): (String, String)| {
        let path = folder.join(path);
        let written =
            fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
        written.map_err(PluginError::unwritable(&path)).map(|()| path)
    };
    files.into_iter().map(write).collect()
}

/// The folder's name, made fit for a strategy and for a crate.
fn name_for(folder: &Path) -> Result<String, PluginError> {
    let absolute = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
    let own = absolute.file_name().unwrap_or_default().to_string_lossy();
    let words = own.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    let is_taken = Registry::default().strategies().iter().any(|built_in| built_in.name == name)
        || VARIANTS.iter().any(|variant| variant.name.eq_ignore_ascii_case(&name))
        || name.replace('_', "-") == "stg2-plugin";
    Ok(match name.chars().next() {
        None => return Err(PluginError::refused(folder, "the folder's name needs a letter from a to z")),
        Some(first) if is_taken || first.is_ascii_digit() => format!("my-{name}"),
        Some(_) => name,
    })
}

/// An example under the new name, with its own copy of the SDK, as a workspace of its own.
fn rust_files(name: &str, example: &str) -> Vec<(String, String)> {
    let adapt = |(path, text): (&str, &str)| {
        let text = text.replace(&format!("\"{example}\""), &format!("\"{name}\""));
        let is_manifest = path == "Cargo.toml";
        (path.to_owned(), if is_manifest { text.replace("../sdk", "sdk") + "\n[workspace]\n" } else { text })
    };
    let sdk = shipped::files_in("plugins/sdk/").filter(|(path, _)| !path.starts_with("include/"));
    let sdk = sdk.map(|(path, text)| (format!("sdk/{path}"), text.to_owned()));
    shipped::files_in(&format!("plugins/{example}/")).map(adapt).chain(sdk).collect()
}

fn c_files(name: &str, template: &Template) -> Vec<(String, String)> {
    let files = [
        ("plugin.c", template.c_source),
        ("test.c", template.c_test),
        ("Makefile", include_str!("templates/c/Makefile")),
        ("stg2_plugin.h", shipped::HEADER),
    ];
    files.map(|(path, text)| (path.to_owned(), text.replace("@NAME@", name))).into()
}

fn config(name: &str, family: Family) -> String {
    let choice = match family {
        Family::Dominance => format!("{:?}", [&PAPER_RULES[..], &[name]].concat()),
        Family::Improvement => format!("{:?}", Vec::from_iter(MOVES.split(',').chain([name]))),
        _ => format!("{name:?}"),
    };
    let text = match family {
        Family::Improvement => include_str!("templates/compare-move.toml"),
        _ => include_str!("templates/compare.toml"),
    };
    text.replace("@NAME@", name).replace("@KEY@", family.key()).replace("@CHOICE@", &choice)
}
