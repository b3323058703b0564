//! A table as CSV, as Markdown and for the terminal.

use super::{Cell, Table, groups, has_groups};
use crate::text::{printable, spreadsheet_cell};

const GUTTER: &str = "  ";

impl Table {
    /// One line of headings, then the rows and footers. Title and notes are left to the other renderings.
    pub fn csv(&self) -> String {
        let field = |cell: &Cell| cell.stored().unwrap_or_else(|| spreadsheet_cell(&cell.shown).into_owned());
        let headings = self.columns.iter().map(|column| Cell::text(column.full_heading())).collect();
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        for row in [headings].into_iter().chain(self.rows.iter().cloned()).chain(self.footer_rows()) {
            // Rows of any length, written to memory, cannot fail.
            let _ = writer.write_record(row.iter().map(field));
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let mut text = format!("**{}**\n\n", markdown_text(&self.title));
        text += &line(self.columns.iter().map(|column| markdown_text(&column.full_heading())).collect());
        text += &line(
            self.columns.iter().map(|column| if column.words { "---" } else { "---:" }.into()).collect(),
        );
        for row in self.rows.iter().cloned().chain(self.footer_rows()) {
            text += &line(row.iter().map(|cell| markdown_text(&cell.shown)).collect());
        }
        self.notes.iter().fold(text, |text, note| format!("{text}\n{}\n", markdown_text(note)))
    }

    /// Headings, rows and footers in aligned columns, without title and notes.
    pub fn terminal(&self) -> String {
        let headings = self.columns.iter().map(|column| Cell::text(&column.heading)).collect();
        let rows: Vec<Vec<Cell>> =
            [headings].into_iter().chain(self.rows.iter().cloned()).chain(self.footer_rows()).collect();
        let widest =
            |column: usize| rows.iter().map(|row| row[column].shown.chars().count()).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..self.columns.len()).map(widest).collect();

        let mut lines = Vec::from_iter(has_groups(&self.columns).then(|| self.group_line(&mut widths)));
        for row in &rows {
            let cells = row.iter().zip(&self.columns).zip(&widths).map(|((cell, column), &width)| {
                if column.words {
                    format!("{:<width$}", cell.shown)
                } else {
                    format!("{:>width$}", cell.shown)
                }
            });
            lines.push(cells.collect::<Vec<_>>().join(GUTTER));
        }
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }

    /// The line of group headings. Widens the columns of a group that is narrower than its heading.
    fn group_line(&self, widths: &mut [usize]) -> String {
        let mut parts = Vec::new();
        let mut first = 0;
        for columns in groups(&self.columns) {
            let name = printable(&columns[0].group);
            let span = widths[first..first + columns.len()].iter().sum::<usize>()
                + GUTTER.len() * (columns.len() - 1);
            let needed = if name.is_empty() { 0 } else { name.chars().count() + 2 };
            widths[first] += needed.saturating_sub(span);
            parts.push(if name.is_empty() {
                " ".repeat(span)
            } else {
                format!("{:-^span$}", format!(" {name} "))
            });
            first += columns.len();
        }
        parts.join(GUTTER)
    }
}

fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text).chars() {
        if r"\`*_[]<>|&~$".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}
