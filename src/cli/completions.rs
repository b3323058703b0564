//! `stg2-lab completions`.

use clap::CommandFactory;

use super::output::Output;
use super::{Command, Failure};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  stg2-lab completions bash > ~/.local/share/bash-completion/completions/stg2-lab"
)]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Command::command(), "stg2-lab", &mut script);
    Output::Standard.fill(|out| out.write_all(&script))
}
