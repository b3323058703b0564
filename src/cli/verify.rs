//! `stg2-lab verify`.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Failure;
use super::outcome::print;
use super::source::Source;
use crate::formats::ImportOptions;
use crate::network::{self, Instance};
use crate::plan::listing::{self, ListingError};
use crate::plan::{Plan, file};
use crate::verify::{Verdict, Violation, verify};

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
    /// Check this listing against the instance in FILE; it may be packed with zstd, and - reads standard input
    #[arg(long, value_name = "LISTING")]
    listing: Option<PathBuf>,
    /// Print the verdict as one JSON object, with `valid`, `lightpaths` and `violations`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let answer = Answer { json: arguments.json };
    let plan = match &arguments.listing {
        Some(listing) => answer.read_listing(listing, || arguments.source.load())?,
        None => read_plan(&arguments.source)?,
    };
    let (verdict, object) = answer.verified(&plan)?;
    answer.give(verdict, object)
}

/// How a verdict is printed.
pub struct Answer {
    pub json: bool,
}

impl Answer {
    /// The verdict on a valid plan, also as JSON. Of any other it prints the violations, and fails.
    pub fn verified(&self, plan: &Plan) -> Result<(Verdict, Value), Failure> {
        let verdict = verify(plan).or_else(|violations| {
            let objects =
                violations.iter().map(|violation| violation_json(&plan.instance, violation)).collect();
            self.reject(violations, Some(plan.lightpaths.len()), objects)
        })?;
        let mut object = json!(verdict);
        (object["valid"], object["violations"]) = (json!(true), json!([]));
        Ok((verdict, object))
    }

    /// Reads a listing, plain or packed, for the instance that `load` gives. One that breaks its format is rejected.
    pub fn read_listing(
        &self,
        path: &Path,
        load: impl FnOnce() -> Result<Instance, Failure>,
    ) -> Result<Plan, Failure> {
        let name = if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        let unreadable = |error: ListingError| Failure::usage(format_args!("{name}: {error}"));
        let mut input = unpacked(path).map_err(|error| unreadable(error.into()))?;
        listing::read(load()?, &mut input).or_else(|error| match error {
            ListingError::Unreadable(_) => Err(unreadable(error)),
            ListingError::Malformed { line, ref problem } => {
                let violation = json!({"constraint": "format", "message": problem, "line": line});
                self.reject(format_args!("invalid: {name}, {error}"), None, vec![violation])
            }
        })
    }

    pub fn give(&self, text: impl Display, object: Value) -> Result<(), Failure> {
        if self.json { print(object) } else { print(text) }
    }

    /// The verdict is the result, so it goes to standard output even where it is no.
    fn reject<T>(
        &self,
        text: impl Display,
        lightpaths: Option<usize>,
        violations: Vec<Value>,
    ) -> Result<T, Failure> {
        self.give(text, json!({"valid": false, "lightpaths": lightpaths, "violations": violations}))?;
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

/// The bytes of the file, or for `-` of standard input. They are unpacked if they start as zstd's do.
fn unpacked(path: &Path) -> io::Result<impl BufRead> {
    let mut input: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let (magic, mut start) = (zstd::zstd_safe::MAGICNUMBER.to_le_bytes(), Vec::new());
    input.by_ref().take(magic.len() as u64).read_to_end(&mut start)?;
    let (is_packed, whole) = (start == magic, Cursor::new(start).chain(input));
    let input: Box<dyn Read> = if is_packed { Box::new(zstd::Decoder::new(whole)?) } else { Box::new(whole) };
    Ok(BufReader::with_capacity(1 << 18, input))
}
