//! `stg2-lab worker`, which only `stg2-lab run` starts.

use std::path::PathBuf;

use super::Failure;
use super::outcome::notify;
use super::report::publish;
use crate::lab::{self, Store, slurm};

/// Make the one run that standard input describes, or the runs of one Slurm task
#[derive(clap::Args)]
#[command(after_help = "Example:\n  stg2-lab worker --folder results/paper --array NAME --task 0")]
pub struct Arguments {
    /// The results folder
    #[arg(long, value_name = "DIR", requires_all = ["array", "task"])]
    folder: Option<PathBuf>,
    /// The array's folder under store/slurm
    #[arg(long, value_name = "NAME", requires = "folder")]
    array: Option<String>,
    /// The task's id in the array
    #[arg(long, value_name = "ID", requires = "folder")]
    task: Option<usize>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { folder: Some(folder), array: Some(array), task: Some(task) } = arguments else {
        return Ok(lab::serve()?);
    };
    let store = Store::reopen(&folder)?;
    if slurm::run_task(&store, &array, task, &notify)? {
        publish(&store)?;
    }
    Ok(())
}
