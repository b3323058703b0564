//! A table as LaTeX floats that need only booktabs. One too wide or long for a page comes in parts.

use std::ops::Range;

use super::{Cell, Column, Table, groups, has_groups};
use crate::text::printable;

/// Sizes in points: a text block of 16 cm, a mean letter at `\footnotesize`, and the space around a column.
const PAGE_WIDTH: f64 = 455.0;
const LETTER_WIDTH: f64 = 4.3;
const COLUMN_GAP: f64 = 6.0;
const ROWS_IN_A_PART: usize = 45;
/// LaTeX holds only so many floats that wait for a page.
const PARTS_BETWEEN_FLUSHES: usize = 10;

/// The paper's notation, where it is a whole word.
const SYMBOLS: [(&str, &str); 9] = [
    ("|N|", r"$|\mathcal{N}|$"),
    ("|E|", r"$|\mathcal{E}|$"),
    ("|K|", r"$|\mathcal{K}|$"),
    ("|K'|", r"$|\mathcal{K}'|$"),
    ("Imp_B", r"$\mathit{Imp}_B$"),
    ("Imp_C", r"$\mathit{Imp}_C$"),
    ("TR_B", r"$\mathit{TR}_B$"),
    ("TR_C", r"$\mathit{TR}_C$"),
    ("TR_1", r"$\mathit{TR}_1$"),
];

impl Table {
    pub fn latex(&self) -> String {
        let bands = self.bands();
        let pages: Vec<&[Vec<Cell>]> = self.rows.chunks(ROWS_IN_A_PART).collect();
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
            if part + 1 == parts && !self.notes.is_empty() {
                latex += &format!("\\par\\smallskip\\raggedright\n{}\n", escaped(&self.notes.join(" ")));
            }
            latex += "\\end{table}\n";
            if (part + 1).is_multiple_of(PARTS_BETWEEN_FLUSHES) {
                latex += "\\clearpage\n";
            }
        }
        latex
    }

    /// The columns after the keys, cut between groups into bands that fit a page beside the keys.
    fn bands(&self) -> Vec<Range<usize>> {
        let room = PAGE_WIDTH - self.width(0..self.keys);
        let unbroken = self.columns[self.keys..].chunk_by(|a, b| a.group == b.group && !a.group.is_empty());
        let (mut bands, mut band, mut used) = (Vec::new(), self.keys..self.keys, 0.0);
        for columns in unbroken {
            let heading = LETTER_WIDTH * columns[0].group.chars().count() as f64 + COLUMN_GAP;
            let width = self.width(band.end..band.end + columns.len()).max(heading);
            if used + width > room && !band.is_empty() {
                bands.push(band.clone());
                (band.start, used) = (band.end, 0.0);
            }
            band.end += columns.len();
            used += width;
        }
        bands.push(band);
        bands
    }

    fn width(&self, columns: Range<usize>) -> f64 {
        let letters = |column: usize| {
            let cells = self.rows.iter().map(|row| &row[column].shown);
            cells.chain([&self.columns[column].heading]).map(|text| text.chars().count()).max().unwrap_or(0)
        };
        columns.map(|column| LETTER_WIDTH * letters(column) as f64 + COLUMN_GAP).sum()
    }

    fn tabular(&self, band: &Range<usize>, rows: &[Vec<Cell>], with_footers: bool) -> String {
        let shown = || (0..self.keys).chain(band.clone());
        let columns: Vec<Column> = shown().map(|column| self.columns[column].clone()).collect();
        let alignment: String = columns.iter().map(|column| if column.words { 'l' } else { 'r' }).collect();
        let mut latex = format!("\\begin{{tabular}}{{{alignment}}}\n\\toprule\n");
        if has_groups(&columns) {
            latex += &group_headings(&columns);
        }
        latex += &line(columns.iter().map(|column| escaped(&column.heading)));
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
        headings.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", group.len(), escaped(&group[0].group)));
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
    let text = escaped(&cell.shown);
    if cell.value.is_some() { text.replace('-', "$-$") } else { text }
}

fn escaped(text: &str) -> String {
    let word = |word: &str| match SYMBOLS.iter().find(|(plain, _)| *plain == word) {
        Some((_, symbol)) => (*symbol).to_owned(),
        None => word.chars().map(letter).collect::<String>().replace("--", "-{}-{}"),
    };
    printable(text).split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn letter(letter: char) -> String {
    match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // At the start of a row, these would be read as arguments of the line break before it.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '"' => r#"\texttt{"}"#.into(),
        ' '..='~' => letter.into(),
        'À'..='ž' if !"ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(letter) => letter.into(),
        // pdfLaTeX stops at a letter that its fonts lack; the Unicode engines get the letter itself.
        _ => format!(r"\ifdefined\Umathcode {letter}\else{{[U+{:04X}]}}\fi{{}}", u32::from(letter)),
    }
}
