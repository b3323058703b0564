//! A table as data, and its five renderings. Text stays plain here: each renderer escapes it.

mod cell;
mod html;
mod latex;
mod plain;

pub use cell::Cell;
pub use latex::escaped as latex_text;

/// A column. Neighbours with the same `group` share a heading above their own.
#[derive(Clone, Debug, Default)]
pub struct Column {
    pub group: String,
    pub heading: String,
    /// Whether it holds words, which stand on the left.
    pub words: bool,
    /// Whether it must stay beside the column before it where a table is split.
    pub follows_closely: bool,
}

impl Column {
    /// Both headings in one line.
    fn full_heading(&self) -> String {
        format!("{} {}", self.group, self.heading).trim().to_owned()
    }
}

/// A line below the rows, such as an average. Its label spans the key columns.
#[derive(Clone, Debug)]
pub struct Footer {
    pub label: String,
    /// One for each column after the keys.
    pub cells: Vec<Cell>,
}

/// A table. Every row has one cell a column.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub columns: Vec<Column>,
    /// How many leading columns say what a row is about; at least one.
    pub keys: usize,
    pub rows: Vec<Vec<Cell>>,
    pub footers: Vec<Footer>,
    pub notes: Vec<String>,
}

impl Table {
    /// An empty table whose key columns hold names.
    pub fn new(name: &str, title: impl Into<String>, keys: &[&str]) -> Self {
        let table = Self { name: name.to_owned(), title: title.into(), keys: keys.len(), ..Self::default() };
        keys.iter().fold(table, |table, key| table.words(key))
    }

    /// Adds a column of words.
    pub fn words(mut self, heading: &str) -> Self {
        self.columns.push(Column { heading: heading.to_owned(), words: true, ..Column::default() });
        self
    }

    /// Adds columns of numbers under `group`, which may be empty.
    pub fn numbers(mut self, group: &str, headings: &[&str]) -> Self {
        let column =
            |&heading: &&str| Column { group: group.into(), heading: heading.into(), ..Column::default() };
        self.columns.extend(headings.iter().map(column));
        self
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The table, unless it has no rows.
    pub fn filled(self) -> Option<Self> {
        (!self.rows.is_empty()).then_some(self)
    }

    /// The footers as rows, for renderings in which a cell cannot span columns.
    fn footer_rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.footers.iter().map(|footer| {
            let mut row = vec![Cell::text(&footer.label)];
            row.resize(self.keys, Cell::EMPTY);
            row.extend(footer.cells.iter().cloned());
            row
        })
    }
}

/// Each run of columns that share a group.
fn groups(columns: &[Column]) -> impl Iterator<Item = &[Column]> {
    columns.chunk_by(|a, b| a.group == b.group)
}

fn has_groups(columns: &[Column]) -> bool {
    columns.iter().any(|column| !column.group.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(name: &str) -> Table {
        let mut table = Table::new("sample", "Sample", &["Instance"]).numbers("ch", &["Obj", "Imp"]);
        table.rows.push(vec![Cell::text(name), Cell::count(1200.0), Cell::percent(-0.076_543_21)]);
        table.footers.push(Footer { label: "Average".into(), cells: vec![Cell::EMPTY, Cell::percent(0.5)] });
        table
    }

    #[test]
    fn csv_keeps_the_digits_that_markdown_rounds() {
        let table = sample("eon");
        assert_eq!(table.csv(), "Instance,ch Obj,ch Imp\neon,1200,-7.654321\nAverage,,50\n");
        assert!(table.markdown().contains("| eon | 1200 | -7.7% |\n"));
    }

    #[test]
    fn the_terminal_lines_up_numbers_under_their_group() {
        let lines = [
            "          --- ch ----",
            "Instance   Obj    Imp",
            "eon       1200  -7.7%",
            "Average         50.0%",
        ];
        assert_eq!(sample("eon").terminal(), lines.join("\n"));
    }

    #[test]
    fn a_name_stays_text_in_every_rendering() {
        let table = sample("=<b>a|b_c & \\x\u{1b}");
        assert!(table.csv().contains("\n'=<b>a|b_c & \\x\\u{1b},"));
        assert!(table.markdown().contains(r"| =\<b\>a\|b\_c \& \\x\\u{1b} |"));
        assert!(table.html().contains("=&lt;b&gt;a|b_c &amp; "));
        assert!(table.latex().contains(r"=\textless{}b\textgreater{}a\textbar{}b\_c \& \textbackslash{}x"));
        assert!(!table.terminal().contains('\u{1b}'));
    }

    #[test]
    fn latex_splits_a_wide_table_between_groups_and_repeats_the_keys() {
        let mut table = Table::new("wide", "Wide", &["Instance"]);
        for variant in 0..12 {
            table = table.numbers(&format!("variant-{variant}"), &["Obj", "Imp", "Time (s)", "TR"]);
        }
        table.rows.push([vec![Cell::text("eon")], vec![Cell::count(12345.0); 48]].concat());
        let latex = table.latex();
        let parts = latex.matches(r"\toprule").count();
        assert!(parts >= 3);
        assert_eq!(latex.matches("\neon & ").count(), parts);
        assert_eq!(latex.matches(r"\multicolumn{4}{c}{variant-").count(), 12);
    }
}
