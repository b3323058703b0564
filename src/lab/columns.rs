//! Plain tables for the terminal.

/// Left-aligned columns under a heading, with a final newline. A column that is empty in every row is left out.
/// The rows are made twice, so that a long table is never held cell by cell.
pub(super) fn columns(heading: &[&str], rows: impl Iterator<Item = Vec<String>> + Clone) -> String {
    let mut widest = vec![0; heading.len()];
    for row in rows.clone() {
        widest.iter_mut().zip(row).for_each(|(widest, cell)| *widest = cell.chars().count().max(*widest));
    }
    let shown = (0..heading.len()).filter(|&column| widest[column] > 0);
    let widths: Vec<(usize, usize)> =
        shown.map(|column| (column, widest[column].max(heading[column].len()))).collect();
    let line = |row: Vec<String>| {
        let padded: String =
            widths.iter().map(|&(column, width)| format!("{:width$}  ", row[column])).collect();
        format!("{}\n", padded.trim_end())
    };
    [heading.iter().map(ToString::to_string).collect()].into_iter().chain(rows).map(line).collect()
}
