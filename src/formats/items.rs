//! Several values in one cell or attribute.

use serde_json::Value;

use super::json::text_of;

/// The items of a list in JSON, as Python prints one, or parted by commas, semicolons, bars or line breaks.
pub(super) fn parted(text: &str) -> Vec<String> {
    if let Ok(items) = serde_json::from_str::<Vec<Value>>(text) {
        return items.iter().filter_map(text_of).filter(|item| !item.is_empty()).collect();
    }
    let within =
        |(open, close)| text.strip_prefix(open)?.strip_suffix(close).filter(|inner| !inner.contains(open));
    let inner = [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(within);
    let items = inner.unwrap_or(text).split([',', ';', '|', '\n']).map(str::trim);
    let unquoted = items.map(|item| if inner.is_some() { item.trim_matches(['\'', '"']) } else { item });
    unquoted.filter(|item| !item.is_empty()).map(str::to_owned).collect()
}

/// The names of risks. A name may hold spaces, but `101 102` and `D1/D2`, which differ only in number, are two.
pub(super) fn risks(text: &str) -> Vec<String> {
    let numbered = |item: String| {
        let words: Vec<&str> =
            item.split([' ', '\u{a0}', '/', '+', '&']).filter(|word| !word.is_empty()).collect();
        let stems: Vec<&str> =
            words.iter().map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit())).collect();
        let are_alike = words.iter().zip(&stems).all(|(word, stem)| word != stem && *stem == stems[0]);
        // `12/3` is rather one number in two parts.
        match words.len() > 1 && are_alike && !(stems[0].is_empty() && item.contains('/')) {
            true => words.into_iter().map(str::to_owned).collect(),
            false => vec![item],
        }
    };
    let is_name = |name: &String| !["-", "none", "no"].contains(&&*name.to_lowercase());
    parted(text).into_iter().flat_map(numbered).filter(is_name).collect()
}
