//! A table as an HTML element that the page's script can sort.

use super::{Cell, Column, Table, groups, has_groups};
use crate::text::printable;

impl Table {
    /// The `table` element, without title and notes.
    pub fn html(&self) -> String {
        let mut html = String::from("<table>\n<thead>\n");
        if has_groups(&self.columns) {
            let group = |columns: &[Column]| match columns[0].group.as_str() {
                "" => format!(r#"<td colspan="{}"></td>"#, columns.len()),
                name => format!(r#"<th colspan="{}" class="group">{}</th>"#, columns.len(), escaped(name)),
            };
            html += &line(groups(&self.columns).map(group));
        }
        html += &line(self.columns.iter().map(|column| {
            format!(r#"<th scope="col"{}><button>{}</button></th>"#, class(column), escaped(&column.heading))
        }));
        html += "</thead>\n<tbody>\n";
        html.extend(self.rows.iter().map(|row| line(row.iter().zip(&self.columns).map(cell))));
        html += "</tbody>\n<tfoot>\n";
        for footer in &self.footers {
            let label =
                format!(r#"<th colspan="{}" class="words">{}</th>"#, self.keys, escaped(&footer.label));
            html += &line(
                [label].into_iter().chain(footer.cells.iter().zip(&self.columns[self.keys..]).map(cell)),
            );
        }
        html + "</tfoot>\n</table>"
    }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    format!("<tr>{}</tr>\n", cells.collect::<String>())
}

fn cell((cell, column): (&Cell, &Column)) -> String {
    let value = cell.stored().map(|value| format!(r#" data-value="{value}""#)).unwrap_or_default();
    format!("<td{}{value}>{}</td>", class(column), escaped(&cell.shown))
}

fn class(column: &Column) -> &'static str {
    if column.words { r#" class="words""# } else { "" }
}

fn escaped(text: &str) -> String {
    html_escape::encode_text(&printable(text)).into_owned()
}
