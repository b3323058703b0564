//! XML within limits, with no entities of its own: none is ever fetched or expanded.

use roxmltree::{Document, Node, ParsingOptions};

use super::error::Place;
use super::lines::LineCounter;
use super::{FormatError, limits};

pub(super) fn parse(text: &str) -> Result<Document<'_>, FormatError> {
    if let Some(at) = text.find("<!ENTITY") {
        let place = Place::Line(LineCounter::new(text).line_at(at));
        return Err(FormatError::at(
            place,
            "XML entities are not read; write out their text and remove the declarations",
        ));
    }
    limits::check(text.matches('<').count(), limits::VALUES, "XML tags")?;
    limits::check(text.matches('=').count(), limits::VALUES, "XML attributes")?;
    // The parser compares each attribute and namespace with all before it.
    limits::check(text.matches("xmlns").count(), limits::FIELDS, "XML namespaces")?;
    let widest = text.split('<').map(|tag| tag.matches('=').count()).max().unwrap_or(0);
    limits::check(widest, limits::FIELDS, "attributes in a tag")?;
    let start = text.trim_start();
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    // Blank lines before the declaration are a fault in XML; without a declaration they keep the line numbers right.
    let document =
        Document::parse_with_options(if start.starts_with("<?xml") { start } else { text }, options)
            .map_err(|error| {
                FormatError::new(format_args!(
                    "bad XML: {:.300}; the file may be cut off or edited by hand",
                    error.to_string()
                ))
            })?;
    if document
        .descendants()
        .any(|node| node.is_element() && node.ancestors().nth(limits::DEPTH + 1).is_some())
    {
        return Err(FormatError::new(limits::too_deep()));
    }
    Ok(document)
}

/// Gives the place of each element. It is quickest in the order of the file.
pub(super) fn locator(text: &str) -> impl FnMut(Node) -> Place {
    let mut lines = LineCounter::new(text);
    move |element| Place::Line(lines.line_at(element.range().start))
}

/// The child elements of that name, in any namespace.
pub(super) fn children<'a>(parent: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |node| node.tag_name().name() == name)
}

/// The elements of that name at any depth, in any namespace.
pub(super) fn descendants<'a>(parent: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.descendants().filter(move |node| node.tag_name().name() == name)
}

/// The trimmed text of the first child element of that name.
pub(super) fn text_of<'a>(parent: Node<'a, 'a>, name: &'a str) -> Option<&'a str> {
    children(parent, name).next()?.text().map(str::trim)
}
