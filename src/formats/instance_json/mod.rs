//! The program's own instance format.

mod entries;
mod version_2;
mod write;

pub use write::write;

use super::assemble::assemble;
use super::draft::{Draft, Frame, MissingLengths};
use super::error::{Place, quoted, some_of};
use super::json::{self, Fields, Outline, Shallow};
use super::{FormatError, ImportOptions, limits};
use crate::network::{self, Instance};
use crate::text::{count, nearest};
use entries::Entries;

/// The values of an instance's `format` field.
const VERSION_1: &str = "stg2-instance/1";
const VERSION_2: &str = "stg2-instance/2";

const FIELDS: [&str; 10] = [
    "format",
    "name",
    "wavelengths",
    "capacity_gbps",
    "reach_km",
    "nodes",
    "links",
    "demands",
    "risks",
    "installed",
];
/// Positions in [`FIELDS`]: of the first list, which is that of the nodes, and of the first field of version 2.
const FIRST_LIST: usize = 5;
const FIRST_ADDED: usize = 8;
/// The fields that version 2 adds, at the top and in entries.
const ADDED_FIELDS: [&str; 7] =
    ["risks", "installed", "taken", "survive", "max_km", "max_working_km", "working"];

/// Reads an instance in UTF-8, as [`write()`] gives it. [`load`](super::load) reads users' files, and keeps the notes.
pub fn read(bytes: &[u8]) -> Result<Instance, FormatError> {
    let text = str::from_utf8(bytes)
        .map_err(|error| FormatError::new(format_args!("the instance is not UTF-8: {error}")))?;
    let options = ImportOptions::default();
    let mut draft = Draft::new(&options, MissingLengths::Refuse)?;
    add_to(text, &Outline::of(text)?, &mut draft)?;
    Ok(assemble(draft)?.0.instance)
}

/// Whether the file is meant as an instance, even if its `format` is missing or wrong.
pub(super) fn recognises(outline: &Outline) -> bool {
    matches!(outline.get("format"), Some(Shallow::Text(format)) if format.starts_with("stg2"))
        || ["capacity_gbps", "reach_km"].iter().any(|field| outline.get(field).is_some())
}

pub(super) fn add_to(text: &str, outline: &Outline, draft: &mut Draft) -> Result<(), FormatError> {
    let is_version_2 = format_of(outline)? == VERSION_2;
    let fields = if is_version_2 { &FIELDS[..] } else { &FIELDS[..FIRST_ADDED] };
    read_top_level(outline, fields, draft)?;
    draft.frame = Frame::ForDrawing;
    let mut entries = Entries::new(draft, is_version_2);
    let lists = &fields[FIRST_LIST..];
    // Links and demands name their nodes, so those are read first wherever they stand.
    let nodes_lead =
        outline.0.iter().find(|(key, _)| lists.contains(&&**key)).is_some_and(|(key, _)| key == "nodes");
    let passes: &[&[&'static str]] = if nodes_lead { &[lists] } else { &[&lists[..1], &lists[1..]] };
    for lists in passes {
        let is_given = |list: &&str| outline.get(list) != Some(&Shallow::Null);
        let lists: Vec<&str> = lists.iter().copied().filter(is_given).collect();
        json::for_each_entry(text, &lists, &mut |list, index, fields| entries.add(list, index, fields))?;
    }
    let mut unknown = entries.finish()?;
    unknown.extend(
        outline.0.iter().filter(|(key, _)| !fields.contains(&&**key)).map(|(key, _)| key.to_string()),
    );
    let added: Vec<&str> =
        ADDED_FIELDS.into_iter().filter(|&field| !is_version_2 && unknown.remove(field)).collect();
    if !added.is_empty() {
        draft.note(format!(
            "{} of version 2 not used: {}; write \"format\": \"{VERSION_2}\" to plan with them",
            count(added.len(), "field"),
            some_of(&added)
        ));
    }
    if !unknown.is_empty() {
        draft.note(format!("{} not used: {}", count(unknown.len(), "field"), some_of(&unknown)));
    }
    Ok(())
}

fn format_of(outline: &Outline) -> Result<&'static str, FormatError> {
    match outline.get("format").and_then(Shallow::name) {
        Some(format) if format == VERSION_1 => Ok(VERSION_1),
        Some(format) if format == VERSION_2 => Ok(VERSION_2),
        Some(format) => Err(FormatError::new(format_args!(
            "the format is {}, and this version of stg2-lab reads `{VERSION_1}` and `{VERSION_2}`",
            quoted(&format)
        ))),
        None => Err(FormatError::new(format_args!(
            "the instance states no format; add \"format\": \"{VERSION_2}\""
        ))),
    }
}

fn read_top_level(outline: &Outline, fields: &[&str], draft: &mut Draft) -> Result<(), FormatError> {
    let mut faults = FormatError::default();
    let mut fault = |cause: String| faults.add(&Place::Whole, || cause);
    let keys = || outline.0.iter().map(|(key, _)| &**key);
    for field in fields.iter().filter(|field| keys().filter(|key| key == *field).count() > 1) {
        fault(format!("`{field}` is given twice; keep one"));
    }
    let options = draft.options;
    for (field, value, flag, overridden) in [
        ("wavelengths", &mut draft.wavelengths, "--wavelengths", options.wavelengths.is_some()),
        ("capacity_gbps", &mut draft.capacity_gbps, "--capacity", options.capacity.is_some()),
        ("reach_km", &mut draft.reach_km, "--reach", options.reach.is_some()),
    ] {
        *value = outline.get(field).and_then(Shallow::number);
        match outline.get(field) {
            None if !overridden => fault(format!("{}, or pass {flag}", missing(field, &outline.0, &FIELDS))),
            Some(_) if value.is_none() => fault(format!("`{field}` must be a number, without quotes")),
            _ => {}
        }
    }
    for (list, limit) in [
        ("nodes", network::limits::NODES),
        ("links", network::limits::LINKS),
        ("demands", network::limits::DEMANDS),
    ] {
        match outline.get(list) {
            Some(&Shallow::List { entries, .. }) => limits::check(entries, limit, list)?,
            None if list == "demands" => {}
            None => fault(missing(list, &outline.0, &FIELDS)),
            Some(_) => fault(format!("`{list}` must be a list, in square brackets")),
        }
    }
    for &list in &fields[FIRST_ADDED..] {
        match outline.get(list) {
            Some(&Shallow::List { values, .. }) => {
                limits::check(values, limits::CELLS, format_args!("values in `{list}`"))?
            }
            None | Some(Shallow::Null) => {}
            Some(_) => fault(format!("`{list}` must be a list, in square brackets")),
        }
    }
    if let Some(name) = outline.get("name").and_then(Shallow::name) {
        draft.name = name.into_owned();
    }
    faults.check()
}

/// The message for a missing `field`, with the one among those `given` that may be a slip for it.
fn missing(field: &str, given: &Fields, known: &[&str]) -> String {
    let keys = given.iter().map(|(key, _)| &**key);
    match nearest(field, keys.filter(|key| !known.contains(key) && key.len() <= limits::NAME_BYTES)) {
        Some(slip) => format!("`{field}` is missing; rename {} to it", quoted(slip)),
        None => format!("`{field}` is missing; add it"),
    }
}
