//! `stg2-lab benchmark`.

mod check;
mod run;

use std::path::PathBuf;

use super::Failure;
use super::outcome::{print, tell};
use super::output::Output;
use crate::benchmark::{self, ALL, BenchmarkError, Definition, topohub};
use crate::formats::instance_json;
use crate::report::table::{Cell, Table};
use crate::text::count;

/// Named instances with their best known plans: list them, run on them, and check a record
#[derive(clap::Args)]
#[command(after_help = "Example:
  stg2-lab benchmark fetch
  stg2-lab benchmark run small --variant ch,ch-fast")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the instances, with their tags, best known plans and best bounds
    #[command(after_help = "Example:\n  stg2-lab benchmark list small+real")]
    List {
        /// Tags, names or patterns. With + between them, all must hold
        #[arg(value_name = "PART", default_value = ALL)]
        parts: Vec<String>,
    },
    /// Get the real topologies from the Python package topohub, with pip
    #[command(after_help = "Example:\n  stg2-lab benchmark fetch")]
    Fetch {
        /// Take them from this copy of the package, and download nothing
        #[arg(long, value_name = "FILE")]
        wheel: Option<PathBuf>,
    },
    /// Write an instance's file
    #[command(after_help = "Example:\n  stg2-lab benchmark export dense-100 --out dense-100.json")]
    Export {
        /// The instance
        name: String,
        /// Where to write it (default: standard output)
        #[arg(long, value_name = "INSTANCE")]
        out: Option<PathBuf>,
    },
    Run(Box<run::Arguments>),
    Check(check::Arguments),
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    match arguments.action {
        Action::List { parts } => list(&benchmark::select(&parts)?),
        Action::Fetch { wheel } => {
            let instances = count(topohub::fetch(wheel.as_deref())?, "instance");
            tell(topohub::CREDIT);
            print(format_args!("the topologies of {instances} are in {}", topohub::folder()?.display()))
        }
        Action::Export { name, out } => {
            let (output, instance) =
                (Output::open(out.as_deref(), &[])?, benchmark::named(&name)?.instance()?);
            output.fill(|out| instance_json::write(&instance, out))
        }
        Action::Run(arguments) => run::run(*arguments),
        Action::Check(arguments) => check::run(&arguments),
    }
}

fn list(definitions: &[&Definition]) -> Result<(), Failure> {
    let headings = ["Nodes", "Links", "Demands", "Wavelengths", "Best known", "Best bound"];
    let mut table = Table::new("benchmark", "", &["Instance"]).numbers("", &headings).words("Tags");
    for definition in definitions {
        let instance = definition.is_at_hand().then(|| definition.instance()).transpose()?;
        let sizes =
            instance.map(|it| [it.nodes.len(), it.links.len(), it.demands.len(), it.wavelengths as usize]);
        let best = definition.best_known().map(|best| [best.lightpaths, best.lower_bound]);
        let mut row = vec![Cell::text(&definition.name)];
        row.extend(sizes.map_or([Cell::EMPTY; 4], |sizes| sizes.map(Cell::whole)));
        row.extend(best.map_or([Cell::EMPTY; 2], |best| best.map(|count| Cell::count(count as f64))));
        row.push(Cell::text(definition.tags.join(" ")));
        table.rows.push(row);
    }
    if !definitions.iter().all(|definition| definition.is_at_hand()) {
        tell("note: the instances without sizes need `stg2-lab benchmark fetch`");
    }
    print(table.terminal())
}

impl From<BenchmarkError> for Failure {
    fn from(error: BenchmarkError) -> Self {
        Self::usage(error)
    }
}
