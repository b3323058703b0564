//! Turns a grid's results into `runs.csv`, tables, plots and one HTML page.
//!
//! `study` arranges the runs and `paired` compares them; `tables`, `paper` and `figures` say what is shown;
//! `table`, `plot` and `page` render it; `folder` puts it on disk. The same results give the same bytes.

mod compare;
mod figures;
mod findings;
mod folder;
mod page;
mod paired;
mod paper;
mod plot;
mod runs_csv;
mod statistics;
mod study;
mod sweep;
mod table;
mod tables;

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::lab::Results;
pub use compare::compare;
use folder::{Folder, Output};
use study::Study;

/// Why a report was not written.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error(
        "{} is in the way of the report, and stg2-lab has no record of writing it; move it, or use another folder",
        .0.display()
    )]
    Foreign(PathBuf),
    #[error("{} comes from a newer stg2-lab; update the program, or use another folder", .0.display())]
    Newer(PathBuf),
    #[error("cannot write the report: {}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error("cannot draw a plot: {0}")]
    Plot(#[from] plot::DrawError),
    #[error("cannot fill in report.html: {0}")]
    Page(#[from] minijinja::Error),
}

/// What [`write()`] did.
#[derive(Clone, Debug, Default)]
pub struct Written {
    /// The path of `report.html`.
    pub page: PathBuf,
    /// How many files were new, different or removed.
    pub changed: usize,
    /// For standard error: files that had been edited, and where they are now.
    pub notes: Vec<String>,
}

/// Refuses a folder in which somebody else's file has a name that a report may need. It changes nothing.
pub fn check_folder(folder: &Path) -> Result<(), ReportError> {
    folder::check(folder)
}

/// Brings `runs.csv`, `tables/`, `plots/` and `report.html` in `folder` up to date.
pub fn write(results: &Results, folder: &Path) -> Result<Written, ReportError> {
    let study = Study::new(results);
    let comparisons = paired::against_baselines(&study);
    let tables = [tables::all(&study, &comparisons), paper::tables(&study)].concat();
    let figures = figures::all(&study, &comparisons);
    let drawings: Vec<String> = figures.par_iter().map(plot::Figure::svg).collect::<Result<_, _>>()?;

    let folder = Folder::open(folder)?;
    let mut outputs = vec![Output::new("runs.csv", runs_csv::text(results))];
    for table in &tables {
        let renderings = [("csv", table.csv()), ("md", table.markdown()), ("tex", table.latex())];
        outputs.extend(
            renderings.map(|(ending, text)| Output::new(format!("tables/{}.{ending}", table.name), text)),
        );
    }
    let pictures = figures.par_iter().zip(&drawings).map(|(figure, svg)| {
        let vector = Output::new(format!("plots/{}.svg", figure.name), svg.as_str());
        let name = format!("plots/{}.png", figure.name);
        // Painting is the slow part of a report, and the same drawing gives the same picture.
        let pixels = folder.made_with(&name, &vector).map_or_else(|| figure.png(), Ok)?;
        Ok([vector, Output::new(name, pixels)])
    });
    outputs.extend(pictures.collect::<Result<Vec<_>, ReportError>>()?.into_iter().flatten());
    outputs.push(Output::new(folder::PAGE, page::html(&study, &comparisons, &tables, &figures, &drawings)?));
    folder.update(&outputs)
}

/// The summary table for a terminal, with what its averages cover and any warnings.
pub fn summary(results: &Results) -> String {
    let study = Study::new(results);
    let mut lines = vec![tables::summary(&study).terminal(), String::new(), findings::progress(results)];
    lines.push(study.coverage());
    lines.push(tables::imp_and_tr(&study));
    lines.extend(findings::warnings(&[results]).iter().map(|warning| format!("Warning: {warning}")));
    terminal_text(&lines)
}

/// Joins blocks of lines, and keeps users' names in them from steering a terminal.
fn terminal_text(blocks: &[String]) -> String {
    blocks.join("\n").lines().map(crate::text::printable).collect::<Vec<_>>().join("\n")
}
