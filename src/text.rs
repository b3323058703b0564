//! Small pieces of wording and escaping that messages, tables and pages share.

use std::borrow::Cow;

/// The known name that `wrong` is most likely a slip for, if any is close.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let scored = known.into_iter().map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|(score, _)| *score >= 0.75).map(|(_, name)| name)
}

/// The end of a message about an unknown name: the nearest one, or else all of them.
pub fn suggestion<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(wrong, known.iter().copied()) {
        Some(name) => format!("did you mean `{}`?", printable(name)),
        None => format!("choose from {}", printable(&known.join(", "))),
    }
}

/// "1 link", "2 links".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c"; beyond `most` names, "a, b and 5 more".
pub fn listed(names: &[String], most: usize) -> String {
    match names {
        _ if names.len() > most + 1 => {
            format!("{} and {} more", names[..most].join(", "), names.len() - most)
        }
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => names.concat(),
    }
}

/// A user's name made safe for a terminal: control and direction characters are spelled out.
pub fn printable(name: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !name.contains(steers) {
        return name.into();
    }
    name.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A user's name made safe for a CSV cell: what a spreadsheet would run as a formula gets a leading apostrophe. Many
/// spreadsheets part cells at semicolons and tabs too, so the same goes for what follows one.
pub fn spreadsheet_cell(name: &str) -> Cow<'_, str> {
    let is_formula = |part: &str| {
        let start = part.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) || part.starts_with(['\t', '\r'])
    };
    let parts = || name.split_inclusive([';', '\t']);
    if !parts().any(is_formula) {
        return name.into();
    }
    parts().flat_map(|part| [if is_formula(part) { "'" } else { "" }, part]).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_finds_its_name_and_nonsense_finds_none() {
        assert_eq!(nearest("Corbey", ["Aston", "Corby"]), Some("Corby"));
        assert_eq!(suggestion("zzz", ["alpha", "beta"]), "choose from alpha, beta");
    }

    #[test]
    fn names_cannot_steer_a_terminal_or_a_spreadsheet() {
        assert_eq!(printable("a\u{1b}[2J"), "a\\u{1b}[2J");
        assert_eq!(spreadsheet_cell("=1+1"), "'=1+1");
        assert_eq!(spreadsheet_cell("x;=1+1; \"@a;b-c"), "x;'=1+1;' \"@a;b-c");
        assert_eq!(spreadsheet_cell("Köln"), "Köln");
    }
}
