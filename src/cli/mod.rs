//! The command line: a file a command, each with its `Arguments` and its `run`.

mod availability;
mod benchmark;
mod bound;
mod cancel;
mod choices;
mod compare;
mod completions;
mod delivery;
mod draw;
mod export;
mod flags;
mod generate;
mod import;
mod improve;
mod init;
mod inspect;
mod list;
mod merge;
mod model;
mod outcome;
mod output;
mod plan_source;
mod plugin;
mod progress;
mod report;
mod route;
mod run;
mod schema;
mod solve;
mod source;
mod status;
mod tune;
mod verify;
mod worker;

use std::process::ExitCode;

use clap::Parser;

pub use choices::Choices;
pub use delivery::figures;
pub use flags::parse_flags;
pub use outcome::Failure;
pub use output::Output;
pub use source::require_demands;

/// Survivable traffic grooming under double-link failures
#[derive(Parser)]
#[command(name = "stg2-lab", version, max_term_width = 110)]
enum Command {
    Run(Box<run::Arguments>),
    Tune(Box<tune::Arguments>),
    Benchmark(Box<benchmark::Arguments>),
    Solve(Box<solve::Arguments>),
    Improve(Box<improve::Arguments>),
    Verify(Box<verify::Arguments>),
    Route(Box<route::Arguments>),
    Availability(Box<availability::Arguments>),
    Export(Box<export::Arguments>),
    Draw(Box<draw::Arguments>),
    Inspect(Box<inspect::Arguments>),
    Import(Box<import::Arguments>),
    Generate(Box<generate::Arguments>),
    Bound(Box<bound::Arguments>),
    Model(Box<model::Arguments>),
    Status(Box<status::Arguments>),
    Report(Box<report::Arguments>),
    Compare(Box<compare::Arguments>),
    Merge(Box<merge::Arguments>),
    Cancel(Box<cancel::Arguments>),
    List(Box<list::Arguments>),
    Plugin(Box<plugin::Arguments>),
    Init(Box<init::Arguments>),
    Schema(Box<schema::Arguments>),
    Completions(Box<completions::Arguments>),
    #[command(hide = true)]
    Worker(Box<worker::Arguments>),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    outcome::conclude(match Command::parse() {
        Command::Run(arguments) => run::run(*arguments),
        Command::Tune(arguments) => tune::run(*arguments),
        Command::Benchmark(arguments) => benchmark::run(*arguments),
        Command::Solve(arguments) => solve::run(*arguments),
        Command::Improve(arguments) => improve::run(*arguments),
        Command::Verify(arguments) => verify::run(*arguments),
        Command::Route(arguments) => route::run(*arguments),
        Command::Availability(arguments) => availability::run(*arguments),
        Command::Export(arguments) => export::run(*arguments),
        Command::Draw(arguments) => draw::run(*arguments),
        Command::Inspect(arguments) => inspect::run(*arguments),
        Command::Import(arguments) => import::run(*arguments),
        Command::Generate(arguments) => generate::run(*arguments),
        Command::Bound(arguments) => bound::run(*arguments),
        Command::Model(arguments) => model::run(*arguments),
        Command::Status(arguments) => status::run(*arguments),
        Command::Report(arguments) => report::run(*arguments),
        Command::Compare(arguments) => compare::run(*arguments),
        Command::Merge(arguments) => merge::run(*arguments),
        Command::Cancel(arguments) => cancel::run(*arguments),
        Command::List(arguments) => list::run(*arguments),
        Command::Plugin(arguments) => plugin::run(*arguments),
        Command::Init(arguments) => init::run(*arguments),
        Command::Schema(arguments) => schema::run(*arguments),
        Command::Completions(arguments) => completions::run(*arguments),
        Command::Worker(arguments) => worker::run(*arguments),
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// The words of each call of the program in a help text, up to the shell's next operator or a remark.
    fn calls(examples: &str) -> Vec<Vec<String>> {
        let lines = examples.lines().filter(|line| line.starts_with("  "));
        let calls = lines.flat_map(|line| line.split("stg2-lab ").skip(1));
        let calls = calls.flat_map(|call| call.split(['|', '&', '>', ')']).next()?.split("  ").next());
        calls.map(|call| shlex::split(call).expect(call)).collect()
    }

    fn check_examples(parent: &clap::Command) {
        for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
            let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let (name, calls) = (command.get_name(), calls(&examples));
            assert!(calls.iter().any(|words| words.iter().any(|word| word == name)), "{name} has no example");
            for words in calls {
                let refusal = Command::try_parse_from([&["stg2-lab".into()], &words[..]].concat()).err();
                assert_eq!(refusal.map(|error| error.to_string()), None, "{words:?}");
            }
            check_examples(command);
        }
    }

    #[test]
    fn every_command_has_an_example_and_every_example_parses() {
        check_examples(&Command::command());
    }
}
