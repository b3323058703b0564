//! The unit that a title, a comment or a header states in words.

use super::units::{Measure, Unit, plain_number, split_amount};

/// A title that speaks of these may name their unit anywhere.
const LENGTH_SUBJECTS: [&str; 10] =
    ["length", "distance", "value", "figure", "link", "span", "route", "segment", "fibre", "fiber"];
const VOLUME_SUBJECTS: [&str; 6] = ["traffic", "volume", "demand", "bandwidth", "value", "figure"];

/// The unit of a title such as `Lengths in miles`, `Links (m)` or `Unit: Mbps`. `Last mile` states none, and nor does a
/// title that names two.
pub(super) fn unit_in_title(title: &str, measure: Measure) -> Option<Unit> {
    let words: Vec<&str> = title.split_whitespace().collect();
    let bare = |word: &str| word.trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
    let subjects: &[&str] = if measure == Measure::Length { &LENGTH_SUBJECTS } else { &VOLUME_SUBJECTS };
    let is_about = |text: &str| subjects.iter().any(|subject| text.contains(subject));
    let has_subject = is_about(&title.to_lowercase());
    // Each unit that is named, and whether it is surely meant for the table's numbers.
    let named = |at: usize| {
        let (word, before) = (bare(words[at]), words[..at].last().unwrap_or(&"").to_lowercase());
        let is_led_in =
            ["in", "are", "unit", "units"].contains(&&*bare(&before)) || before.ends_with([':', '=']);
        let is_bracketed = words[at].starts_with(['(', '[']) && words[at].contains([')', ']']);
        let is_sure = match &*word.to_lowercase() {
            "m" => {
                measure == Measure::Length
                    && word == "m"
                    && (is_led_in || (is_bracketed && is_about(&before)))
            }
            "mile" => is_led_in || is_bracketed,
            _ => is_led_in || is_bracketed || has_subject,
        };
        // Not the unit of one number, as in `distances up to 50 miles`.
        let is_of_a_number = before.ends_with(|c: char| c.is_ascii_digit()) && !is_bracketed;
        let is_other = is_of_a_number || ["last", "nautical", "per"].contains(&&*before);
        let counts = if word.len() > 1 { !is_other } else { is_sure && measure == Measure::Length };
        Some((measure.unit(&word).filter(|_| counts)?, is_sure))
    };
    let named: Vec<(Unit, bool)> = (0..words.len()).filter_map(named).collect();
    let only = named.iter().find(|(unit, is_sure)| *is_sure && named.iter().all(|(other, _)| other == unit));
    multiple(title, measure, &["units of", "multiples of"]).or(only.map(|&(unit, _)| unit))
}

/// The multiple of a unit that a header counts in, as in `Length (100 km)` and `Lambdas @ 100 Gb/s`.
pub(super) fn multiple_in_header(header: &str, measure: Measure) -> Option<Unit> {
    multiple(header, measure, &["(", "[", "@", "(x", "[x", " x", "×", " in", " of"])
}

/// A number and a unit that follow one of the `leads`. A year is no such number.
fn multiple(text: &str, measure: Measure, leads: &[&str]) -> Option<Unit> {
    let lower = text.to_ascii_lowercase();
    let after_leads =
        leads.iter().flat_map(|lead| lower.match_indices(lead)).map(|(at, lead)| at + lead.len());
    after_leads.take(16).find_map(|at| {
        let (number, rest) = split_amount(&text[at..]);
        let times = plain_number(&number.replace(",000", "000").replace(',', "."))?;
        let unit = measure.unit(rest.split(|c: char| !c.is_alphabetic() && c != '/').next()?)?;
        (times > 0.0 && !(1900.0..=2100.0).contains(&times)).then(|| unit.multiplied(times))
    })
}
