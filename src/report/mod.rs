//! Turns a grid's results into `runs.csv`, tables, plots and one HTML page.
//!
//! `study` arranges the runs, `paired` compares them and `verdict` judges them; `tables`, `paper` and `figures` say what is shown;
//! `table`, `plot` and `page` render it; `folder` puts it on disk. The same results give the same bytes.

mod compare;
mod conditions;
mod figures;
mod findings;
mod folder;
mod growth;
mod page;
mod paired;
mod paper;
mod plot;
mod runs_csv;
mod statistics;
mod study;
mod sweep;
pub(crate) mod table;
mod tables;
mod tuning;
mod verdict;
mod warnings;

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::lab::Results;
pub use compare::compare;
pub use folder::check_folder;
use folder::{Folder, Output};
use study::{Audience, Study};
use table::Table;
use verdict::Verdicts;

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
#[derive(Debug)]
pub struct Written {
    /// The path of `report.html`.
    pub page: PathBuf,
    /// How many files were new, different or removed.
    pub changed: usize,
    /// For standard error: files that had been edited, and where they are now.
    pub notes: Vec<String>,
}

/// Brings `runs.csv`, `tables/`, `plots/` and `report.html` in `folder` up to date.
pub fn write(results: &Results, folder: &Path) -> Result<Written, ReportError> {
    write_excerpt(results, results, folder)
}

/// As [`write()`] for the `shown` results, but `runs.csv` has `all`.
pub fn write_excerpt(all: &Results, shown: &Results, folder: &Path) -> Result<Written, ReportError> {
    let study = Study::new(shown, Audience::Readers);
    let verdicts = Verdicts::new(&study);
    let tables = all_tables(&verdicts);
    let figures = figures::all(&verdicts);
    let drawings: Vec<String> = figures.par_iter().map(plot::Figure::svg).collect::<Result<_, _>>()?;

    let folder = Folder::open(folder)?;
    let mut outputs = vec![Output::new("runs.csv", runs_csv::text(all))];
    let file =
        |table: &Table, ending: &str, text| Output::new(format!("tables/{}.{ending}", table.name), text);
    let for_scripts = all_tables(&Verdicts::new(&Study::new(shown, Audience::Scripts)));
    outputs.extend(for_scripts.iter().map(|table| file(table, "csv", table.csv())));
    outputs.extend(
        tables
            .iter()
            .flat_map(|table| [file(table, "md", table.markdown()), file(table, "tex", table.latex())]),
    );
    let pictures = figures.par_iter().zip(&drawings).map(|(figure, svg)| {
        let [vector, pixels, print, float] =
            ["svg", "png", "pdf", "tex"].map(|ending| format!("plots/{}.{ending}", figure.name));
        let vector = Output::new(vector, svg.as_str());
        // Painting is the slow part of a report, and the same drawing gives the same picture.
        let png = folder.made_with(&pixels, &vector).map_or_else(|| figure.png(), Ok)?;
        Ok([
            vector,
            Output::new(pixels, png),
            Output::new(print, figure.pdf()?),
            Output::new(float, figure.latex()),
        ])
    });
    outputs.extend(pictures.collect::<Result<Vec<_>, ReportError>>()?.into_iter().flatten());
    outputs.push(Output::new(folder::PAGE, page::html(&verdicts, &tables, &figures, &drawings)?));
    folder.update(&outputs)
}

fn all_tables(verdicts: &Verdicts) -> Vec<Table> {
    [tables::all(verdicts), paper::tables(verdicts.study)].concat()
}

/// How many points the widest interval of a verdict on lightpaths reaches to one side.
pub fn widest_interval(results: &Results) -> Option<f64> {
    Verdicts::new(&Study::new(results, Audience::Scripts)).widest_interval()
}

/// For a terminal: the averages with what they cover, any warnings, and the verdicts.
pub fn summary(results: &Results) -> String {
    let study = Study::new(results, Audience::Readers);
    let verdicts = Verdicts::new(&study);
    let mut lines = vec![tables::summary(&study).terminal(), String::new(), findings::progress(results)];
    lines.extend(results.excerpt.iter().map(|excerpt| excerpt.note.clone()));
    lines.push(study.coverage());
    lines.push(tables::change_and_ratio(&study));
    lines.extend(findings::scaling(&study).iter().map(|(title, finding)| format!("{title}: {finding}")));
    lines.extend(warnings::warnings(&verdicts).iter().map(|warning| format!("Warning: {warning}")));
    lines.extend(results.tuning.iter().map(|tuning| format!("\n{}", tuning::settings(tuning).terminal())));
    let records = tables::best_known(&study).filled();
    lines.extend(records.map(|table| format!("\n{}\n{}", table.terminal(), table.notes.join("\n"))));
    if !verdicts.overall.is_empty() {
        lines.push(format!("\n{}\n{}", tables::overall_verdicts(&verdicts).terminal(), verdicts.method()));
        lines.push(format!("{}\n\nAgainst {}:", verdicts.scope(), study.baseline_name()));
        lines.extend(verdicts.answers().iter().map(|(measure, answer)| format!("{measure}: {answer}")));
    }
    terminal_text(&lines)
}

/// Joins blocks of lines, and keeps users' names in them from steering a terminal.
fn terminal_text(blocks: &[String]) -> String {
    blocks.join("\n").lines().map(crate::text::printable).collect::<Vec<_>>().join("\n")
}
