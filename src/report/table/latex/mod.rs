//! A table as LaTeX floats that need only booktabs. One too wide or long for a page comes in parts.

mod text;

use std::ops::Range;

use super::{Cell, Column, Table, groups, has_groups};
pub use text::escaped;
use text::{lines, stacked, width};

/// Sizes in points: a text block of 16 cm, and the space around a column.
const PAGE_WIDTH: f64 = 455.0;
const COLUMN_GAP: f64 = 6.0;
const LINES_IN_A_PART: usize = 40;
/// LaTeX holds only so many floats that wait for a page.
const PARTS_BETWEEN_FLUSHES: usize = 10;

impl Table {
    pub fn latex(&self) -> String {
        let bands = self.bands();
        let tallest = self.rows.iter().flatten().map(|cell| lines(&cell.shown).len()).max().unwrap_or(1);
        let pages: Vec<&[Vec<Cell>]> = self.rows.chunks((LINES_IN_A_PART / tallest).max(1)).collect();
        let parts = bands.len() * pages.len();
        let mut latex = String::from("% Needs \\usepackage{booktabs}.\n");
        for part in 0..parts {
            let (band, page) = (&bands[part / pages.len()], part % pages.len());
            let (which, label) = match part {
                _ if parts == 1 => (String::new(), self.name.clone()),
                0 => (format!(" (part 1 of {parts})"), self.name.clone()),
                _ => (format!(" (part {} of {parts})", part + 1), format!("{}-{}", self.name, part + 1)),
            };
            latex += "\\begin{table}[htbp]\n\\centering\n";
            latex += &format!("\\caption{{{}{which}}}\n\\label{{tab:{label}}}\n", escaped(&self.title));
            latex += "\\footnotesize\n\\setlength{\\tabcolsep}{3pt}\n";
            latex += &self.tabular(band, pages[page], page + 1 == pages.len());
            if !self.notes.is_empty() {
                latex += &format!("\\par\\smallskip\\raggedright\n{}\n", escaped(&self.notes.join(" ")));
            }
            latex += "\\end{table}\n";
            if (part + 1).is_multiple_of(PARTS_BETWEEN_FLUSHES) {
                latex += "\\clearpage\n";
            }
        }
        latex
    }

    /// The columns after the keys, cut into the fewest bands that fit a page beside the keys, and evenly so.
    fn bands(&self) -> Vec<Range<usize>> {
        let labels = self.footers.iter().map(|footer| width(&footer.label) + COLUMN_GAP);
        let room = PAGE_WIDTH - labels.fold(self.width(0..self.keys), f64::max);
        let (mut blocks, mut start) = (Vec::new(), self.keys);
        let together =
            |a: &Column, b: &Column| b.follows_closely || (a.group == b.group && !a.group.is_empty());
        for columns in self.columns[self.keys..].chunk_by(together) {
            blocks.push((columns.len(), self.width(start..start + columns.len())));
            start += columns.len();
        }
        let cut = |room: f64| {
            let (mut bands, mut band, mut used) = (Vec::new(), self.keys..self.keys, 0.0);
            for &(columns, width) in &blocks {
                if used + width > room && !band.is_empty() {
                    bands.push(band.clone());
                    (band.start, used) = (band.end, 0.0);
                }
                band.end += columns;
                used += width;
            }
            bands.push(band);
            bands
        };
        let fullest = cut(room);
        let mut narrower = (10..20).map(|twentieths| cut(room * f64::from(twentieths) / 20.0));
        narrower.find(|bands| bands.len() == fullest.len()).unwrap_or(fullest)
    }

    fn width(&self, columns: Range<usize>) -> f64 {
        let column_width = |column: usize| {
            let below =
                self.footers.iter().filter_map(|footer| footer.cells.get(column.checked_sub(self.keys)?));
            let cells = self.rows.iter().map(|row| &row[column]).chain(below);
            cells.map(|cell| width(&cell.shown)).fold(width(&self.columns[column].heading), f64::max)
                + COLUMN_GAP
        };
        let mut widths = columns.clone().map(column_width);
        let group_width = |group: &[Column]| {
            widths.by_ref().take(group.len()).sum::<f64>().max(width(&group[0].group) + COLUMN_GAP)
        };
        groups(&self.columns[columns]).map(group_width).sum()
    }

    fn tabular(&self, band: &Range<usize>, rows: &[Vec<Cell>], with_footers: bool) -> String {
        let shown = || (0..self.keys).chain(band.clone());
        let columns: Vec<Column> = shown().map(|column| self.columns[column].clone()).collect();
        let alignment: String = columns.iter().map(|column| if column.words { 'l' } else { 'r' }).collect();
        let mut latex = format!("\\begin{{tabular}}{{{alignment}}}\n\\toprule\n");
        if has_groups(&columns) {
            latex += &group_headings(&columns);
        }
        latex += &line(columns.iter().map(|column| stacked(&column.heading, 'l')));
        latex += "\\midrule\n";
        latex.extend(rows.iter().map(|row| line(shown().map(|column| cell(&row[column])))));
        if with_footers && !self.footers.is_empty() {
            latex += "\\midrule\n";
            for footer in &self.footers {
                let label = format!("\\multicolumn{{{}}}{{l}}{{{}}}", self.keys, escaped(&footer.label));
                let cells = band.clone().map(|column| cell(&footer.cells[column - self.keys]));
                latex += &line([label].into_iter().chain(cells));
            }
        }
        latex + "\\bottomrule\n\\end{tabular}\n"
    }
}

fn group_headings(columns: &[Column]) -> String {
    let (mut headings, mut rules, mut before) = (Vec::new(), String::new(), 0);
    for group in groups(columns) {
        headings.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", group.len(), stacked(&group[0].group, 'c')));
        if !group[0].group.is_empty() {
            rules += &format!("\\cmidrule(lr){{{}-{}}}", before + 1, before + group.len());
        }
        before += group.len();
    }
    line(headings.into_iter()) + &rules + "\n"
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

fn cell(cell: &Cell) -> String {
    let text = stacked(&cell.shown, 'l');
    if cell.value.is_some() { text.replace('-', "$-$") } else { text }
}
