//! NetworkX's edge lists: two nodes a line, then their attributes as Python writes a dictionary.

use super::{Graph, Record};
use crate::formats::FormatError;
use crate::formats::error::Place;

/// The lines that are neither blank nor comments, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

pub(in crate::formats) fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| parts(line).is_some())
}

pub(in crate::formats) fn parse(text: &str) -> Result<Graph, FormatError> {
    let mut graph = Graph::default();
    for (number, line) in lines(text) {
        let mut edge = Record::new(Place::Line(number));
        let Some(([source, target], dictionary)) = parts(line) else {
            let cause = "a line must read `SOURCE TARGET {'length': KM}`, with no spaces in the names";
            return Err(FormatError::at(edge.place, cause));
        };
        edge.set("source", source);
        edge.set("target", target);
        for (key, value) in split_outside(dictionary, ',').filter_map(|entry| entry.split_once(':')) {
            edge.set(plain(key), plain(value));
            edge.check_size()?;
        }
        graph.add_edge(edge)?;
    }
    Ok(graph)
}

/// The two ends, and what stands between the braces.
fn parts(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, dictionary) = line.strip_suffix('}')?.split_once('{')?;
    let delimiter = ends.chars().next_back().filter(|last| [' ', '\t', ',', ';', '|'].contains(last))?;
    let ends: Vec<&str> =
        split_outside(ends, delimiter).filter(|end| !end.trim().is_empty()).take(3).collect();
    let is_dictionary =
        dictionary.is_empty() || (dictionary.starts_with(['\'', '"']) && dictionary.contains(':'));
    Some((ends.try_into().ok()?, dictionary)).filter(|_| is_dictionary)
}

/// Splits at each `separator` that stands in no brackets and in no quoted value.
fn split_outside(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote, mut last) = (0usize, None, ' ');
    text.split(move |character: char| {
        match (quote, character) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != character),
            (None, '\'' | '"') if !last.is_alphanumeric() => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        last = character;
        character == separator && depth == 0 && quote.is_none()
    })
}

/// A key or value without its quotes, or without NumPy's `np.float64(...)`.
fn plain(text: &str) -> &str {
    let text = text.trim();
    let wrapped = text.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'));
    wrapped.unwrap_or(text).trim_matches(['\'', '"'])
}
