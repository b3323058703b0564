//! `stg2-lab verify`.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Failure;
use super::outcome::print;
use super::source::Source;
use crate::formats::ImportOptions;
use crate::network::{self, Instance};
use crate::plan::listing::{self, ListingError};
use crate::plan::{Plan, file};
use crate::verify::{Violation, verify};

/// Check a plan, or another solver's listing, in every scenario
#[derive(clap::Args)]
#[command(
    mut_arg("file", |file| file.help("A plan file; with --listing, the instance or network file")),
    after_help = "Exits with 0 for a valid plan, 1 for an invalid one, and 2 where a file cannot be read.

Examples:
  stg2-lab verify network.plan
  stg2-lab verify network.json --reach 900 --listing other-solver.txt"
)]
pub struct Arguments {
    /// Check this listing against the instance in FILE; - reads standard input
    #[arg(long, value_name = "LISTING")]
    listing: Option<PathBuf>,
    /// Print the verdict as one JSON object, with `valid`, `lightpaths` and `violations`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let plan = match &arguments.listing {
        Some(listing) => read_listing(&arguments, listing)?,
        None => read_plan(&arguments.source)?,
    };
    match verify(&plan) {
        Ok(verdict) => {
            let mut object = json!(verdict);
            (object["valid"], object["violations"]) = (json!(true), json!([]));
            arguments.answer(verdict, object)
        }
        Err(violations) => {
            let objects =
                violations.iter().map(|violation| violation_json(&plan.instance, violation)).collect();
            arguments.reject(violations, Some(plan.lightpaths.len()), objects)
        }
    }
}

impl Arguments {
    fn answer(&self, text: impl Display, object: Value) -> Result<(), Failure> {
        if self.json { print(object) } else { print(text) }
    }

    /// The verdict is the result, so it goes to standard output even where it is no.
    fn reject<T>(
        &self,
        text: impl Display,
        lightpaths: Option<usize>,
        violations: Vec<Value>,
    ) -> Result<T, Failure> {
        self.answer(text, json!({"valid": false, "lightpaths": lightpaths, "violations": violations}))?;
        Err(Failure::negative(""))
    }
}

fn violation_json(instance: &Instance, violation: &Violation) -> Value {
    let names = |scenario| {
        Vec::from_iter(network::Failure::from(scenario).events().map(|event| instance.event_name(event)))
    };
    json!({
        "constraint": violation.constraint,
        "message": violation.message,
        "failed": violation.scenario.map(names),
        "demand": violation.demand.map(|demand| &instance.demands[demand.index()].name),
        "lightpath": violation.lightpath,
    })
}

fn read_plan(source: &Source) -> Result<Plan, Failure> {
    if source.options != ImportOptions::default() {
        return Err(Failure::usage(
            "a plan file holds its own instance; options for reading one need --listing",
        ));
    }
    file::read(&source.file).map_err(|error| {
        let hint =
            if error.is_no_plan() { ". To check a listing, pass INSTANCE --listing LISTING" } else { "" };
        Failure::usage(format_args!("{error}{hint}"))
    })
}

fn read_listing(arguments: &Arguments, path: &Path) -> Result<Plan, Failure> {
    let piped = path == Path::new("-");
    let name = if piped { "standard input".into() } else { path.display().to_string() };
    let unreadable = |error: ListingError| Failure::usage(format_args!("{name}: {error}"));
    let input: Box<dyn Read> = match piped {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).map_err(|error| unreadable(error.into()))?),
    };
    listing::read(arguments.source.load()?, &mut BufReader::with_capacity(1 << 18, input)).or_else(|error| {
        match error {
            ListingError::Unreadable(_) => Err(unreadable(error)),
            ListingError::Malformed { line, ref problem } => {
                let violation = json!({"constraint": "format", "message": problem, "line": line});
                arguments.reject(format_args!("invalid: {name}, {error}"), None, vec![violation])
            }
        }
    })
}
