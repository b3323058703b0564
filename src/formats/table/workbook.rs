//! The sheets of an XLSX workbook, unzipped within limits.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use zip::ZipArchive;

use super::cells::{Table, UNCOMPUTED};
use crate::formats::{FormatError, limits};

/// The sheets that have content.
pub(in crate::formats) fn read(bytes: &[u8]) -> Result<Vec<Table>, FormatError> {
    check_archive(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    limits::check(names.len(), limits::SHEETS, "sheets")?;
    // A small file can repeat one long shared text in any number of cells.
    let (mut cells, mut text_bytes) = (0, 0);
    let mut tables = Vec::new();
    for name in names {
        let mut table = Table::sheet(&name);
        // Cell by cell: calamine's ranges would fill in the whole rectangle between the first cell and the last.
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut last = None;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let position = cell.pos;
            let (text, is_number) = match cell.value {
                DataRef::Empty if cell.formula.is_some() => (UNCOMPUTED.into(), false),
                _ => text_of(&cell.value),
            };
            if last.replace(position).is_some_and(|last| last >= position) {
                return Err(damaged("its cells are out of order"));
            }
            cells += 1;
            text_bytes += text.len();
            limits::check(cells, limits::CELLS, "cells")?;
            limits::check(text_bytes, limits::FILE_BYTES, "bytes of text")?;
            table.push(position.0.saturating_add(1), position.1, &text, is_number);
        }
        if table.rows().next().is_some() {
            tables.push(table);
        }
    }
    if tables.is_empty() { Err(FormatError::new("the workbook is empty")) } else { Ok(tables) }
}

/// Unzips every part once, keeping nothing, since the sizes that an archive states may be false.
fn check_archive(bytes: &[u8]) -> Result<(), FormatError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits::check(archive.len(), limits::WORKBOOK_PARTS, "parts in a workbook")?;
    if archive.index_for_name("[Content_Types].xml").is_none()
        && archive.index_for_name("xl/workbook.xml").is_none()
    {
        return Err(FormatError::new(
            "this is a zip archive, and no XLSX workbook; unpack it, or save the sheets as XLSX or CSV",
        ));
    }
    let what = format!("bytes ({} MiB) once unzipped", limits::FILE_BYTES >> 20);
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        limits::check(
            total + part.size().min(limits::FILE_BYTES as u64 + 1) as usize,
            limits::FILE_BYTES,
            &what,
        )?;
        total += io::copy(&mut part.take((limits::FILE_BYTES + 1 - total) as u64), &mut io::sink())
            .map_err(damaged)? as usize;
        limits::check(total, limits::FILE_BYTES, &what)?;
    }
    Ok(())
}

/// A cell's text, and whether it is a number. The number 101 reads as the text `101` does.
fn text_of<'a>(value: &'a DataRef) -> (Cow<'a, str>, bool) {
    match value {
        DataRef::Int(number) => (number.to_string().into(), true),
        DataRef::Float(number) => (number.to_string().into(), true),
        DataRef::SharedString(text) => (Cow::Borrowed(text), false),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.into(), false)
        }
        DataRef::Bool(truth) => (truth.to_string().into(), false),
        // Spreadsheets turn an entry such as 12.5 into a date; its serial number must not pass for a length.
        DataRef::DateTime(date) => (format!("date {}", date.as_f64()).into(), false),
        DataRef::Error(error) => (error.to_string().into(), false),
        DataRef::Empty => ("".into(), false),
    }
}

fn damaged(cause: impl std::fmt::Display) -> FormatError {
    FormatError::new(format_args!(
        "cannot read the workbook: {:.200}; save it again as XLSX or CSV",
        cause.to_string()
    ))
}
