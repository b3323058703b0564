//! `stg2-lab benchmark run`: flags that stand for a config.

use toml::{Table, Value};

use crate::benchmark::{self, ALL};
use crate::cli::Failure;
use crate::cli::choices::key_and_value;
use crate::cli::run::GridFlags;
use crate::lab::ConfigFile;

/// The variant that a command after `--` becomes.
const OUTSIDE: &str = "outside";

/// Run variants, a plugin or an outside solver on the benchmark, and report how far each is above the best known
///
/// The flags stand for a config with the key `benchmark`, which the report shows. A config can do more.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab benchmark run small --variant ch,ch-plus --improve 5
  stg2-lab benchmark run dense+small --plugin my-rule --set dominance=rule-1,my-rule
  stg2-lab benchmark run 'dense-12*' -- python3 solver.py {instance}")]
pub struct Arguments {
    /// Tags, names or patterns, as `benchmark list` shows them. With + between them, all must hold
    #[arg(value_name = "PART", default_value = ALL)]
    parts: Vec<String>,
    /// The variants to run [default: ch; with --improve, ch-plus; with a COMMAND, none]
    #[arg(long = "variant", value_name = "NAME", value_delimiter = ',')]
    variants: Vec<String>,
    /// Change a parameter or strategy, for all variants
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    changes: Vec<(String, String)>,
    /// Load a plugin, from its source folder or its library; choose its strategies with --set
    #[arg(long = "plugin", value_name = "PATH")]
    plugins: Vec<String>,
    /// The budget of ch-plus for each run; where that is not among the variants, of them all
    #[arg(long, value_name = "SECONDS")]
    improve: Option<f64>,
    /// Threads for each run
    #[arg(long, value_name = "N")]
    threads: Option<i64>,
    /// Run with each of these seeds. Each puts the links and the pairs of terminals in another order
    #[arg(long, value_name = "N", value_delimiter = ',')]
    seeds: Vec<i64>,
    /// Keep each run's plan, in plans/ of the results folder
    #[arg(long)]
    keep_plans: bool,
    #[command(flatten)]
    grid: GridFlags,
    /// An outside solver, as a config's `command`; it runs as the variant `outside`
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    benchmark::select(&arguments.parts)?;
    arguments.grid.run(ConfigFile::of_text("benchmark", arguments.config().to_string())?)
}

impl Arguments {
    fn variants(&self) -> Vec<String> {
        let default = match (self.improve, self.command.is_empty()) {
            (Some(_), _) => Some("ch-plus"),
            (None, is_alone) => is_alone.then_some("ch"),
        };
        let added =
            [default.filter(|_| self.variants.is_empty()), (!self.command.is_empty()).then_some(OUTSIDE)];
        self.variants.iter().cloned().chain(added.into_iter().flatten().map(String::from)).collect()
    }

    fn config(&self) -> Table {
        let table = |key: &str, value: Value| Value::from(Table::from_iter([(key.to_owned(), value)]));
        let variants = self.variants();
        let mut set =
            Table::from_iter(self.changes.iter().map(|(key, value)| (key.clone(), value.as_str().into())));
        let mut own = Table::new();
        match self.improve.map(Value::from) {
            Some(seconds) if variants.iter().any(|name| name == "ch-plus") => {
                own.insert("ch-plus".into(), table("set", table("improve_seconds", seconds)));
            }
            seconds => set.extend(seconds.map(|seconds| ("improve_seconds".into(), seconds))),
        }
        own.extend(
            (!self.command.is_empty())
                .then(|| (OUTSIDE.into(), table("command", self.command.clone().into()))),
        );
        let keys = [
            ("title", Some("The stg2-lab benchmark".into())),
            ("benchmark", Some(self.parts.clone().into())),
            ("variants", Some(variants.into())),
            ("plugins", (!self.plugins.is_empty()).then(|| self.plugins.clone().into())),
            ("threads", self.threads.map(Value::from)),
            ("seeds", (!self.seeds.is_empty()).then(|| self.seeds.clone().into())),
            ("shuffle", (!self.seeds.is_empty()).then(|| "pairs".into())),
            ("keep_plans", self.keep_plans.then_some(true.into())),
            ("set", (!set.is_empty()).then(|| set.into())),
            ("variant", (!own.is_empty()).then(|| own.into())),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
    }
}
