//! SNDlib's native format: sections in round brackets, one record a line.

use super::Network;
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted};

/// The words of a record that are looked at. Those after them are modules and costs.
const WORDS_USED: usize = 8;

pub(in crate::formats) fn read(text: &str, draft: &mut Draft) -> Result<(), FormatError> {
    let mut network = Network::new(draft);
    // The open section with its first line, and the brackets that are open within it.
    let mut section: Option<(String, Place)> = None;
    let (mut depth, mut has_paths) = (0usize, false);
    for (index, line) in text.lines().enumerate() {
        let (place, line) = (Place::Line(index + 1), without_comment(line));
        let words: Vec<&str> = words(line).take(WORDS_USED).collect();
        match (section.as_ref().map(|(name, _)| name.as_str()), &words[..]) {
            (_, []) => {}
            (None, _) if line.starts_with('?') => check_kind(line, place)?,
            (None, [name, "("]) => section = Some((name.to_ascii_uppercase(), place)),
            (None, [_, "(", ")"]) => {}
            (None, _) => {
                return Err(FormatError::at(
                    place,
                    format_args!("expected a section such as `NODES (`, not {}", quoted(line)),
                ));
            }
            (Some(_), [")"]) if depth == 0 => section = None,
            (Some("META"), _) => {
                if let Some((_, unit)) =
                    line.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("unit"))
                {
                    network.set_unit(&place, unit.trim());
                }
            }
            (Some(name), _) => {
                has_paths |= name == "ADMISSIBLE_PATHS";
                if depth == 0 {
                    read_record(name, &words, place, &mut network)?;
                }
                depth = (depth + line.matches('(').count()).saturating_sub(line.matches(')').count());
            }
        }
    }
    match section {
        Some((name, place)) => Err(FormatError::at(
            place,
            format_args!("the section {} is never closed; the file may be cut off", quoted(&name)),
        )),
        None => {
            network.finish(has_paths);
            Ok(())
        }
    }
}

fn read_record(
    section: &str,
    words: &[&str],
    place: Place,
    network: &mut Network,
) -> Result<(), FormatError> {
    let form = match (section, words) {
        ("NODES", [name] | [name, "(", ")"]) => return network.add_node(&place, name, None),
        ("NODES", [name, "(", x, y, ")"]) => return network.add_node(&place, name, Some([x, y])),
        ("LINKS", [name, "(", source, target, ")", ..]) => {
            return network.connect(place, Some(name), [source, target], None);
        }
        ("DEMANDS", [name, "(", source, target, ")", _routing_unit, volume, hops @ ..]) => {
            network.limit_hops(name, hops.first().unwrap_or(&""));
            return network.connect(place, Some(name), [source, target], Some(volume));
        }
        ("NODES", _) => "ID ( LONGITUDE LATITUDE )",
        ("LINKS", _) => "ID ( SOURCE TARGET ) ...",
        ("DEMANDS", _) => "ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH",
        _ => return Ok(()),
    };
    network.draft.faults.add(&place, || format!("a line of {section} must read `{form}`"));
    Ok(())
}

fn check_kind(line: &str, place: Place) -> Result<(), FormatError> {
    match line.split_once("type:").and_then(|(_, rest)| rest.split(';').next()).map(str::trim) {
        Some(kind) if !kind.eq_ignore_ascii_case("network") => Err(FormatError::at(
            place,
            format_args!("this SNDlib file holds a {}; pass the network file", quoted(kind)),
        )),
        _ => Ok(()),
    }
}

/// A `#` within a word is part of a name.
fn without_comment(line: &str) -> &str {
    let comment =
        line.match_indices('#').find(|&(at, _)| at == 0 || line[..at].ends_with([' ', '\t', '(', ')']));
    line[..comment.map_or(line.len(), |(at, _)| at)].trim()
}

/// The words of a line, each bracket being one.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let pieces = line.split_whitespace().flat_map(|word| word.split_inclusive(['(', ')']));
    let parted = pieces.flat_map(|piece| {
        let (word, bracket) = piece.split_at(piece.len() - usize::from(piece.ends_with(['(', ')'])));
        [word, bracket]
    });
    parted.filter(|word| !word.is_empty())
}
