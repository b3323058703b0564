//! The words for how many failures a demand must survive.

use super::cells::Cell;
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted};
use crate::formats::units::plain_number;

/// By class, in lower case and without spaces, hyphens and the words `failure` and `protection`.
const WORDS: [&[&str]; 3] = [
    &["unprotected", "notprotected", "none", "no", "n", "false", "besteffort", "1+0", "zero"],
    &["single", "one", "1+1", "1:1", "1:n", "protected", "yes", "y", "true"],
    &["double", "dual", "two", "1+2", "1+1+1"],
];

pub(super) fn parse(text: &str) -> Option<u8> {
    let mut word = text.to_lowercase().replace([' ', '-', '_'], "");
    if let Some(rest) = ["failures", "failure", "protection"].iter().find_map(|end| word.strip_suffix(end)) {
        word.truncate(rest.len());
    }
    let number = plain_number(&word.replace(',', ".")).filter(|_| !text.starts_with('-'));
    (0..3).find(|&class| number == Some(f64::from(class)) || WORDS[usize::from(class)].contains(&&*word))
}

/// `None` where the cell says nothing, or is a fault.
pub(super) fn read(place: &Place, cell: Cell, draft: &mut Draft) -> Option<u8> {
    let class = parse(cell.text);
    if class.is_none() && !cell.is_placeholder() {
        draft.faults.add(place, || {
            format!(
                "the protection class {} is not known; write the failures to survive: 0 (unprotected), 1 (single, 1+1) \
                 or 2 (double), or pass --column survive= to let every demand survive two",
                quoted(cell.text)
            )
        });
    }
    class
}
