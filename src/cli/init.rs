//! `stg2-lab init`.

use std::path::PathBuf;

use super::Failure;
use super::outcome::{print, tell};
use crate::lab::{self, Placed};

/// Write the shipped configs, the example plugins and the benchmark into a folder; no file is overwritten
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab init study && cd study && stg2-lab run configs/ablation.toml")]
pub struct Arguments {
    /// The folder (default: the current one)
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let folder = arguments.folder.unwrap_or_default();
    for (path, placed) in lab::init(&folder)? {
        let path = path.display();
        print(match placed {
            Placed::Written => format!("wrote {path}"),
            Placed::Present => format!("found {path}"),
            Placed::Kept => format!("kept your own {path}, which differs from the shipped one"),
        })?;
    }
    tell(format_args!("next: stg2-lab run {}", folder.join("configs/ablation.toml").display()));
    Ok(())
}
