//! `stg2-lab list`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::Failure;
use super::output::Output;
use crate::plugin;
use crate::settings::VARIANTS;
use crate::strategy::Registry;
use crate::text::printable;

/// List strategies, variants and parameters
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  stg2-lab list\n  stg2-lab list --plugin my-rule")]
pub struct Arguments {
    /// Also list a plugin's strategies, from its source folder or its library
    #[arg(long = "plugin", value_name = "PATH")]
    plugins: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let registry = plugin::registry_with(&arguments.plugins).map_err(Failure::usage)?;
    Output::Standard.fill(|out| write(&registry, out))
}

fn write(registry: &Registry, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Variants (--variant NAME)")?;
    for variant in VARIANTS {
        writeln!(out, "  {:24}{}", variant.name, variant.help)?;
        let changes: Vec<String> =
            variant.changes.iter().map(|(key, value)| format!("{key}={value}")).collect();
        if !changes.is_empty() {
            writeln!(out, "  {:24}{}", "", changes.join(" "))?;
        }
    }
    writeln!(out, "\nStrategies (--set FAMILY=NAME)")?;
    let mut strategies: Vec<_> = registry.strategies().iter().collect();
    strategies.sort_by_key(|strategy| strategy.family());
    for family in strategies.chunk_by(|a, b| a.family() == b.family()) {
        writeln!(out, "  {}", family[0].family().key())?;
        for strategy in family {
            let origin =
                strategy.version.as_ref().map(|version| format!(" (plugin, version {})", printable(version)));
            writeln!(
                out,
                "    {:21} {}{}",
                strategy.name,
                printable(&strategy.help),
                origin.unwrap_or_default()
            )?;
        }
    }
    writeln!(out, "\nParameters (--set KEY=VALUE)")?;
    for parameter in registry.parameters() {
        writeln!(out, "  {:23} {}", parameter.key, printable(&parameter.help))?;
        writeln!(out, "  {:24}default {}; {}", "", parameter.default, parameter.range())?;
    }
    Ok(())
}
