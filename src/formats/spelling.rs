//! The forms in which names are compared, since people and spreadsheets write one name in several ways.

use super::error::quoted;
use crate::text::count;

/// The note that `number` names were taken for those of a `noun`, with an example.
pub(super) fn respelled_note(number: usize, noun: &str, spelling: &str, name: &str) -> String {
    format!(
        "{} matched to a {noun} despite letter case, spaces or number format, as {} to {}",
        count(number, "name"),
        quoted(spelling),
        quoted(name)
    )
}

/// A name without what typing and spreadsheets change: letter case, spaces, how accents are stored, and number format.
pub(super) fn loose(name: &str) -> String {
    let mut form = String::with_capacity(name.len());
    for character in name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().chars() {
        match form.chars().next_back().and_then(|letter| composed(letter, character)) {
            Some(accented) => {
                form.pop();
                form.push(accented);
            }
            None => form.push(character),
        }
    }
    let (whole, fraction) = form.split_once(['.', ',']).unwrap_or((&form, "0"));
    if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) && ["0", "00"].contains(&fraction)
    {
        return whole[..whole.len() - 1].trim_start_matches('0').to_owned() + &whole[whole.len() - 1..];
    }
    form
}

/// A name's letters and digits, in their usual width and with umlauts spelled out. A mark between two digits stays.
pub(super) fn skeleton(name: &str) -> String {
    let narrow = |wide: char| match wide {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(wide) - 0xfee0).unwrap_or(wide),
        _ => wide,
    };
    let name = loose(&name.chars().map(narrow).collect::<String>());
    let letters: Vec<char> = name.replace('ä', "ae").replace('ö', "oe").replace('ü', "ue").chars().collect();
    let is_digit = |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(char::is_ascii_digit);
    let counts = |&at: &usize| {
        letters[at].is_alphanumeric() || (is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)))
    };
    (0..letters.len()).filter(counts).map(|at| letters[at]).collect()
}

/// A Latin letter and a combining accent as one character. HTML's names for these, as `&uuml;`, serve as the table.
fn composed(letter: char, accent: char) -> Option<char> {
    let accent = match accent {
        '\u{300}' => "grave",
        '\u{301}' => "acute",
        '\u{302}' => "circ",
        '\u{303}' => "tilde",
        '\u{307}' => "dot",
        '\u{308}' => "uml",
        '\u{30a}' => "ring",
        '\u{30b}' => "dblac",
        '\u{30c}' => "caron",
        '\u{327}' => "cedil",
        '\u{328}' => "ogon",
        _ => return None,
    };
    html_escape::decode_html_entities(&format!("&{letter}{accent};"))
        .chars()
        .next()
        .filter(|first| first.is_alphabetic())
}
