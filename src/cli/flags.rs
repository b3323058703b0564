//! Reads one group of flags outside a command, so that Python's keywords have the flags' meanings and messages.

use std::ffi::OsString;

use super::Failure;

/// The group that `flags` fill in, each written as `--name=value`.
pub fn parse_flags<Group: clap::Args>(flags: &[OsString]) -> Result<Group, Failure> {
    let command = clap::Command::new("stg2-lab").no_binary_name(true).disable_help_flag(true);
    let matches = Group::augment_args(command).try_get_matches_from(flags);
    matches.and_then(|matches| Group::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text.split("\nUsage:").next().unwrap_or_default();
        Failure::usage(cause.trim_start_matches("error: ").trim_end())
    })
}
