//! Opens a file, and tells its format from its content. The file's name plays no part.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::decode::decode;
use super::draft::Draft;
use super::error::quoted;
use super::graph::edge_list;
use super::table::{Table, delimited, workbook};
use super::{FormatError, limits};

/// A file's content, by the reader that it needs.
pub(super) enum Content {
    Json(String),
    Xml(String),
    Gml(String),
    EdgeList(String),
    Sndlib(String),
    Tables(Vec<Table>),
}

/// How much of a file is read before its limit is chosen, and is searched for the start of its format.
const HEAD: usize = 1 << 16;

/// The starts of files that users bring by mistake.
const MISTAKES: [(&[u8], &str); 7] = [
    (
        b"STG2PLAN",
        "this is a plan, not a network; `stg2-lab export PLAN --format instance` gives its instance",
    ),
    (
        b"stg2-listing",
        "this is a listing, not a network; `stg2-lab verify INSTANCE --listing FILE` checks it",
    ),
    (b"\x1f\x8b", "this file is compressed with gzip; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "this file is compressed with zstd; unpack it first"),
    (b"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel file; save it as plain XLSX or as CSV"),
    (b"%PDF-", "this is a PDF document; save the tables in it as CSV or XLSX"),
    (b"version https://git-lfs", "this is a Git LFS pointer, not the file itself; run `git lfs pull`"),
];

pub(super) fn open(path: &Path, draft: &mut Draft) -> Result<Content, FormatError> {
    let content = read_bytes(path).and_then(|bytes| {
        if bytes.starts_with(b"PK\x03\x04") {
            return workbook::read(&bytes).map(Content::Tables);
        }
        let decoded = decode(bytes, draft.options.chosen_encoding()?)?;
        if let Some(encoding) = decoded.guessed {
            let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
            draft.note(format!(
                "{name} is not UTF-8 and was read as {}; --encoding changes that",
                encoding.name()
            ));
        }
        classify(decoded.text)
    });
    content.map_err(|error| error.in_file(path))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, FormatError> {
    let unreadable = |error| FormatError::new(format_args!("cannot read the file: {error}"));
    let mut file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    file.by_ref().take(HEAD as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if let Some((_, advice)) = MISTAKES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(FormatError::new(advice));
    }
    let is_json = bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{');
    let limit = if is_json { limits::JSON_BYTES } else { limits::FILE_BYTES };
    let what = format!("bytes ({} MiB)", limit >> 20);
    // A pipe states no size, so the reading is bounded as well.
    let size = usize::try_from(file.metadata().map_err(unreadable)?.len()).unwrap_or(usize::MAX);
    limits::check(size, limit, &what)?;
    bytes.reserve(size.saturating_sub(bytes.len()));
    file.take((limit + 1 - bytes.len()) as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    limits::check(bytes.len(), limit, &what)?;
    Ok(bytes)
}

fn classify(text: String) -> Result<Content, FormatError> {
    let start = text.trim_start();
    let head = start[..start.floor_char_boundary(HEAD)].to_ascii_lowercase();
    if head.is_empty() {
        Err(FormatError::new("the file is empty"))
    } else if head.starts_with('<') && (head.contains("<!doctype html") || head.contains("<html")) {
        Err(FormatError::new("this is a web page (HTML), not a network; download the raw file again"))
    } else if head.starts_with("```")
        || head.starts_with("/*")
        || (head.starts_with("//") && head.contains(['{', '<']))
    {
        Err(FormatError::new("the file starts with a comment or a Markdown fence; remove all but the data"))
    } else if is_nested_matrix(&head) {
        let rows = text.replace('\n', " ").replace(']', "\n").replace(['[', ','], " ");
        Ok(Content::Tables(vec![delimited::read(
            &rows.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
        )?]))
    } else if head.starts_with('{') || is_json_list(&head) {
        Ok(Content::Json(text))
    } else if head.starts_with('<') {
        Ok(Content::Xml(text))
    } else if head.starts_with("?sndlib") || opens_a_line(&head, "nodes", '(') {
        Ok(Content::Sndlib(text))
    } else if opens_a_line(&head, "graph", '[') || (head.starts_with("creator") && head.contains("graph [")) {
        Ok(Content::Gml(text))
    } else if edge_list::recognises(&head) {
        Ok(Content::EdgeList(text))
    } else {
        Ok(Content::Tables(vec![delimited::read(&text)?]))
    }
}

/// Rows of numbers in brackets, as JSON and NumPy write a matrix. Up to three numbers are rather a link.
fn is_nested_matrix(head: &str) -> bool {
    let numbers = head
        .split(']')
        .next()
        .unwrap_or_default()
        .split([' ', '\n', ',', '['])
        .filter(|word| !word.is_empty());
    is_json_list(head) && !head.contains(['"', '{']) && numbers.count() > 3
}

fn is_json_list(head: &str) -> bool {
    head.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']', '"']))
}

/// Whether some line starts with `word` and a `bracket` that stands alone, unlike in a title such as `Nodes (2024)`.
fn opens_a_line(head: &str, word: &str, bracket: char) -> bool {
    head.match_indices(word).any(|(at, _)| {
        let before = head[..at].trim_end_matches([' ', '\t']);
        let inside = head[at + word.len()..].trim_start().strip_prefix(bracket);
        let stands_alone = |inside: &str| bracket == '[' || inside.starts_with(char::is_whitespace);
        (before.is_empty() || before.ends_with('\n')) && inside.is_some_and(stands_alone)
    })
}
