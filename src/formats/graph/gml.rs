//! GML: nested lists of keys and values, as the Topology Zoo, TopoHub, NetworkX, igraph and yEd write them.

use super::{Graph, Record, nested_name};
use crate::formats::error::{Place, quoted};
use crate::formats::lines::LineCounter;
use crate::formats::{FormatError, limits};

struct Item<'a> {
    key: &'a str,
    line: usize,
    value: Value<'a>,
}

enum Value<'a> {
    Text(&'a str),
    List(Vec<Item<'a>>),
}

enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
    Open,
    Close,
}

pub(in crate::formats) fn parse(text: &str) -> Result<Graph, FormatError> {
    let top = Parser { text, offset: 0, lines: LineCounter::new(text), items: 0 }.list(0)?;
    let mut graphs = top.iter().filter_map(|item| match &item.value {
        Value::List(items) if item.key.eq_ignore_ascii_case("graph") => Some((item.line, items)),
        _ => None,
    });
    let (_, items) = graphs.next().ok_or_else(|| FormatError::new("this GML has no `graph [ ... ]`"))?;
    if let Some((line, _)) = graphs.next() {
        return Err(FormatError::at(Place::Line(line), "a second graph starts here; keep one graph a file"));
    }
    let mut graph = Graph::default();
    for item in items {
        match (item.key.to_ascii_lowercase().as_str(), &item.value) {
            ("node", Value::List(items)) => graph.add_node(record(item.line, items)?)?,
            ("edge", Value::List(items)) => graph.add_edge(record(item.line, items)?)?,
            (_, Value::Text(value)) => graph.describe(item.key, value),
            (_, Value::List(_)) => graph.describe(item.key, ""),
        }
    }
    Ok(graph)
}

fn record(line: usize, items: &[Item]) -> Result<Record, FormatError> {
    let mut record = Record::new(Place::Line(line));
    flatten("", items, &mut record).map(|()| record)
}

/// Adds the plain attributes, and after them those of inner lists. Of a drawing, only the coordinates are data.
fn flatten(outer: &str, items: &[Item], record: &mut Record) -> Result<(), FormatError> {
    let is_drawing = outer.to_ascii_lowercase().ends_with("graphics");
    for item in items {
        let Value::Text(text) = item.value else { continue };
        let text = html_escape::decode_html_entities(text);
        if !is_drawing {
            record.set(&nested_name(outer, item.key), text);
        } else if outer.eq_ignore_ascii_case("graphics") && ["x", "y"].contains(&item.key) {
            record.set(item.key, text);
        }
        record.check_size()?;
    }
    items.iter().try_for_each(|item| match &item.value {
        Value::List(inner) if !is_drawing => flatten(&nested_name(outer, item.key), inner, record),
        _ => Ok(()),
    })
}

struct Parser<'a> {
    text: &'a str,
    offset: usize,
    lines: LineCounter<'a>,
    items: usize,
}

impl<'a> Parser<'a> {
    /// The items up to the closing bracket, or at depth 0 up to the end of the file.
    fn list(&mut self, depth: usize) -> Result<Vec<Item<'a>>, FormatError> {
        if depth > limits::DEPTH {
            return Err(self.error(limits::too_deep()));
        }
        let mut items = Vec::new();
        loop {
            let key = match self.token()? {
                Some(Token::Word(key))
                    if key.starts_with(|first: char| first.is_alphabetic() || first == '_') =>
                {
                    key
                }
                Some(Token::Close) if depth > 0 => return Ok(items),
                None if depth == 0 => return Ok(items),
                None => return Err(self.error("the GML ends inside a list; the file may be cut off")),
                Some(Token::Word(text) | Token::Quoted(text)) => {
                    return Err(
                        self.error(format!("expected a key, not {}; each key takes one value", quoted(text)))
                    );
                }
                Some(_) => {
                    return Err(self.error("expected a key, not a bracket; check that the brackets match"));
                }
            };
            self.items += 1;
            limits::check(self.items, limits::VALUES, "values")?;
            let line = self.lines.line_at(self.offset);
            let value = match self.token()? {
                Some(Token::Word(text) | Token::Quoted(text)) => Value::Text(text),
                Some(Token::Open) => Value::List(self.list(depth + 1)?),
                _ => {
                    return Err(
                        self.error(format!("the key {} has no value; the file may be cut off", quoted(key)))
                    );
                }
            };
            items.push(Item { key, line, value });
        }
    }

    fn token(&mut self) -> Result<Option<Token<'a>>, FormatError> {
        let mut rest = self.text[self.offset..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        self.offset = self.text.len() - rest.len();
        let (token, length) = match rest.chars().next() {
            None => return Ok(None),
            Some('[') => (Token::Open, 1),
            Some(']') => (Token::Close, 1),
            Some('"') => {
                let end = rest[1..]
                    .find('"')
                    .ok_or_else(|| self.error("a text starts here and its quote never closes"))?;
                (Token::Quoted(&rest[1..end + 1]), end + 2)
            }
            Some(_) => {
                let end = rest
                    .find(|next: char| next.is_whitespace() || "[]\"".contains(next))
                    .unwrap_or(rest.len());
                (Token::Word(&rest[..end]), end)
            }
        };
        self.offset += length;
        Ok(Some(token))
    }

    fn error(&mut self, cause: impl std::fmt::Display) -> FormatError {
        FormatError::at(Place::Line(self.lines.line_at(self.offset)), cause)
    }
}
