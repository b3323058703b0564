//! `stg2-lab plugin`.

use std::path::{Path, PathBuf};

use super::Failure;
use super::choices::key_and_value;
use super::outcome::{print, tell};
use super::source::Source;
use crate::formats::ImportOptions;
use crate::plugin::check::{Check, LimitOptions, serve_trial};
use crate::plugin::scaffold::{CONFIG, Kind, Language, scaffold};
use crate::plugin::{load, locate};
use crate::strategy::Registry;

/// Write, build and check plugins
///
/// A plugin is native code that runs with your rights. Use only plugins that you trust.
#[derive(clap::Args)]
#[command(after_help = "Example:
  stg2-lab plugin new my-rule
  stg2-lab plugin check my-rule
  stg2-lab run my-rule/compare.toml")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a working plugin, with a test and a config that compares it with the baseline
    #[command(after_help = "Example:\n  stg2-lab plugin new my-order --kind ordering --lang c")]
    New {
        /// The folder to write. The strategy takes its name
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The family of the strategy
        #[arg(long, value_enum, default_value_t = Kind::Dominance)]
        kind: Kind,
        /// The language to write it in
        #[arg(long, value_enum, default_value_t = Language::Rust)]
        lang: Language,
    },
    /// Build a plugin, and print the path of its library
    #[command(after_help = "Example:\n  cp \"$(stg2-lab plugin build my-rule)\" my-rule.so")]
    Build {
        /// The source folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Try a plugin on small instances and on your networks: valid plans, repeatability, lost routes and the cost of a call
    #[command(
        after_help = "Examples:\n  stg2-lab plugin check my-rule --set my-rule.slack=4\n  stg2-lab plugin check my-rule links.csv --demands demands.csv"
    )]
    Check {
        /// A source folder, or a built library
        #[arg(value_name = "PLUGIN")]
        path: PathBuf,
        /// Networks to try it on too, in any format that `solve` reads
        #[arg(value_name = "NETWORK")]
        networks: Vec<PathBuf>,
        /// Change a parameter for all trials
        #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
        set: Vec<(String, String)>,
        #[command(flatten)]
        limits: LimitOptions,
        #[command(flatten)]
        options: Box<ImportOptions>,
    },
    /// One trial of `check`, in a process of its own
    #[command(hide = true)]
    Trial { folder: PathBuf },
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    match arguments.action {
        Action::New { folder, kind, lang } => new(&folder, kind, lang),
        Action::Build { folder } => {
            let library = locate(&folder).map_err(Failure::usage)?;
            load(&library, &mut Registry::default()).map_err(Failure::usage)?;
            print(library.display())
        }
        Action::Check { path, networks, set, limits, options } => {
            if networks.is_empty() && *options != ImportOptions::default() {
                return Err(Failure::usage(
                    "the options for reading a network need one; name its file after the plugin",
                ));
            }
            let read = |file| Source { file, options: (*options).clone() }.load_with_demands();
            let instances = networks.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
            let library = locate(&path).map_err(Failure::usage)?;
            let mut check = Check::new(&library, set, limits).map_err(Failure::usage)?;
            instances.iter().try_for_each(|instance| check.add_network(instance)).map_err(Failure::usage)?;
            report(&check)
        }
        Action::Trial { folder } => serve_trial(&folder).map_err(Failure::usage),
    }
}

fn new(folder: &Path, kind: Kind, language: Language) -> Result<(), Failure> {
    let written = scaffold(folder, kind, language).map_err(Failure::usage)?;
    written.iter().try_for_each(|path| print(path.display()))?;
    let quoted = |path: &Path| shlex::try_quote(&path.to_string_lossy()).unwrap_or_default().into_owned();
    let (check, config) = (quoted(folder), quoted(&folder.join(CONFIG)));
    tell(format_args!("Next:\n  stg2-lab plugin check {check}\n  stg2-lab run {config}"));
    Ok(())
}

fn report(check: &Check) -> Result<(), Failure> {
    let mut failed = Vec::new();
    for findings in check.findings() {
        print(&findings)?;
        failed.extend((!findings.passed).then_some(findings.strategy.name.as_str()));
    }
    if failed.is_empty() {
        Ok(())
    } else {
        Err(Failure::negative(format_args!("{} did not pass", failed.join(", "))))
    }
}
