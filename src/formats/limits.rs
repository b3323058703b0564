//! The largest files that the readers take. Each limit is checked before the memory is spent.

use std::fmt::Display;

use super::FormatError;

/// The most bytes in a JSON file: room for the largest instance that the program can write.
pub const JSON_BYTES: usize = 256 << 20;
/// The most bytes in any other file, and in a workbook once it is unzipped.
pub const FILE_BYTES: usize = 64 << 20;
/// The most values in GML, node-link or GNPy data, and the most tags or attributes in XML.
pub const VALUES: usize = 2_000_000;
/// The most cells in a table or a workbook.
pub const CELLS: usize = 10_000_000;
/// The most sheets in a workbook.
pub const SHEETS: usize = 100;
/// The most parts in a zipped workbook.
pub const WORKBOOK_PARTS: usize = 2_000;
/// The most attributes of one node or link, and the most fields at the top of a JSON file.
pub const FIELDS: usize = 1_000;
/// The deepest nesting of lists, objects or elements. It is also serde_json's own limit.
pub const DEPTH: usize = 128;
/// The most bytes in a name.
pub const NAME_BYTES: usize = 500;

/// Refuses a `count` of `what` that is above its limit.
pub(super) fn check(count: usize, limit: usize, what: impl Display) -> Result<(), FormatError> {
    if count <= limit {
        return Ok(());
    }
    Err(FormatError::new(format_args!("the file is too large: the limit is {limit} {what}")))
}

pub(super) fn too_deep() -> String {
    format!("the file is nested too deeply: the limit is {DEPTH} levels")
}

/// As much of a text as a name may hold.
pub(super) fn clipped(text: &str) -> &str {
    &text[..text.floor_char_boundary(NAME_BYTES)]
}
