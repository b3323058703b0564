//! `stg2-lab draw`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Failure;
use super::outcome::{print, tell_notes};
use super::plan_source::PlanSource;
use crate::views::map::Map;

/// Draw a plan as an SVG map, and as a web page on which a click fails a link, a risk or a site
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stg2-lab draw network.plan                  writes network.svg and network.html
  stg2-lab draw network.plan --out map.html
  stg2-lab draw network.plan --format svg > map.svg")]
pub struct Arguments {
    /// A file ending in .svg or .html; repeatable (default: both, beside the plan and named after it)
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// The format, whatever the ending; without --out, it goes to standard output
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The most megabytes of routes in the web page; it says what it leaves out
    #[arg(long, value_name = "MB", default_value_t = 20, value_parser = clap::value_parser!(u16).range(0..=400))]
    embed: u16,
    #[command(flatten)]
    source: PlanSource,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Svg,
    #[value(alias = "htm")]
    Html,
}

pub fn run(Arguments { mut out, format, embed, source }: Arguments) -> Result<(), Failure> {
    let file = source.open()?;
    if out.is_empty() && format.is_none() {
        out = ["svg", "html"].map(|ending| source.plan.with_extension(ending)).into();
        if let Some(path) = out.iter().find(|path| path.exists() && !is_map(path)) {
            let path = path.display();
            return Err(Failure::usage(format_args!(
                "{path} is there already, and is no map of stg2-lab's; choose a name with --out, which may be this one"
            )));
        }
    }
    let mut outputs = Vec::new();
    for path in &out {
        outputs.push((format.map_or_else(|| format_of(path), Ok)?, source.output(Some(path))?));
    }
    if let Some(format) = format.filter(|_| out.is_empty()) {
        outputs.push((format, source.output(None)?));
    }
    let plan = file.whole().map_err(Failure::usage)?;
    let shown = source.check(&plan)?;
    let map = Map::new(&shown);
    tell_notes(map.notes());
    for (format, output) in outputs {
        let text = match format {
            Format::Svg => map.svg(),
            Format::Html => {
                let (page, left_out) = map.html(usize::from(embed) * 1_000_000);
                tell_notes(left_out);
                page
            }
        };
        output.fill(|out| out.write_all(text.as_bytes()))?;
    }
    out.iter().try_for_each(|path| print(format_args!("wrote {}", path.display())))
}

/// Whether `draw` wrote this file, in either format: each has the drawing's headline or the page's controls.
fn is_map(path: &Path) -> bool {
    let text = path.is_file().then(|| std::fs::read_to_string(path).ok()).flatten().unwrap_or_default();
    let is_drawing =
        text.starts_with("<svg") && text.contains(r#"<text x="24" y="54">"#) && text.contains(". Demands: ");
    is_drawing || text.contains(r#"<button id="repair">Repair all</button>"#)
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    Format::from_str(&path.extension().unwrap_or_default().to_string_lossy(), true).map_err(|_| {
        Failure::usage(format_args!(
            "{} ends in neither .svg nor .html; rename it, or pass --format",
            path.display()
        ))
    })
}
