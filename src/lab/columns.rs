//! Plain tables for the terminal.

/// Left-aligned columns under a heading, with a final newline. A column that is empty in every row is left out.
pub(super) fn columns(heading: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let width = |column: usize| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max().filter(|&widest| widest > 0)?;
        Some((column, widest.max(heading[column].len())))
    };
    let widths: Vec<(usize, usize)> = (0..heading.len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let padded: String =
            widths.iter().map(|&(column, width)| format!("{:width$}  ", row[column])).collect();
        format!("{}\n", padded.trim_end())
    };
    let heading = heading.iter().map(ToString::to_string).collect();
    [&heading].into_iter().chain(&rows).map(line).collect()
}
