//! The embedded font, and text fitted to a width.

use std::sync::Once;

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};

use crate::text::printable;

/// What an SVG viewer is asked for. The fallbacks are no wider than the font that the layout measures.
const FAMILY: &str = "DejaVu Sans, Verdana, Arial, sans-serif";

/// DejaVu Sans' line height in ems, which is what plotters takes a size for when it measures.
const LINE_HEIGHT: f64 = 1.164;

/// The font at one of plotters' sizes.
pub fn font(size: f64) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    // Were the embedded font unreadable, drawing would report it.
    REGISTERED.call_once(|| drop(register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular())));
    FontDesc::new(FontFamily::Name(FAMILY), size, FontStyle::Normal)
}

/// How far `letter` moves the pen, in ems.
pub fn advance(letter: char) -> f64 {
    const FINE: f64 = 1000.0;
    // A viewer takes East Asian letters and emoji from another font, where they fill a square.
    if letter >= '\u{2e80}' {
        return 1.1;
    }
    let size = font(FINE * LINE_HEIGHT).box_size(letter.encode_utf8(&mut [0; 4]));
    size.map_or(1.0, |(width, _)| f64::from(width) / FINE)
}

pub fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(advance).sum::<f64>()
}

/// The width of the widest of `texts`.
pub fn widest<'a>(texts: impl IntoIterator<Item = &'a String>, size: f64) -> f64 {
    texts.into_iter().map(|text| width(text, size)).fold(0.0, f64::max)
}

/// `text` on one line within `room`. It loses its middle, since names in a grid tend to differ at an end.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    if width(&text, size) <= room {
        return text;
    }
    let half = (room / size - advance('…')) / 2.0;
    let fitting = |letters: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let mut used = 0.0;
        let fits = |&letter: &char| {
            used += advance(letter);
            used <= half
        };
        letters.take_while(fits).collect()
    };
    let (start, end) = (fitting(&mut text.chars()), fitting(&mut text.chars().rev()));
    start.into_iter().chain(['…']).chain(end.into_iter().rev()).collect()
}

/// Each of `texts` within `room`, and such that those which differ still do. Where two would look alike, they lose
/// what they share in place of their middles; where even that fails, they are numbered.
pub fn shortened_apart(texts: &[&str], size: f64, room: f64) -> Vec<String> {
    let lookalikes = |shown: &[String], own: usize| -> Vec<&str> {
        let alike =
            texts.iter().zip(shown).filter(|(text, short)| **short == shown[own] && **text != texts[own]);
        alike.map(|(text, _)| *text).collect()
    };
    let plain: Vec<String> = texts.iter().map(|text| shortened(text, size, room)).collect();
    let distinctive = |own: usize| match &lookalikes(&plain, own)[..] {
        [] => plain[own].clone(),
        others => shortened(&distinctive_part(texts[own], others), size, room),
    };
    let shown: Vec<String> = (0..texts.len()).map(distinctive).collect();
    let numbered = |own: usize| {
        if lookalikes(&shown, own).is_empty() {
            return shown[own].clone();
        }
        let number = format!(" [{}]", texts.iter().take_while(|text| **text != texts[own]).count() + 1);
        shortened(texts[own], size, room - width(&number, size)) + &number
    };
    (0..texts.len()).map(numbered).collect()
}

/// The words of `text` from the first to the last that it does not share with all `others`.
fn distinctive_part(text: &str, others: &[&str]) -> String {
    fn words(text: &str) -> Vec<&str> {
        text.split_inclusive([' ', '-', '_', '.']).collect()
    }
    let own = words(text);
    let shared_start = |other: &&str| own.iter().zip(words(other)).take_while(|(a, b)| *a == b).count();
    let shared_end = |other: &&str| {
        own.iter().rev().zip(words(other).into_iter().rev()).take_while(|(a, b)| *a == b).count()
    };
    let start = others.iter().map(shared_start).min().unwrap_or(0);
    let end = (own.len() - others.iter().map(shared_end).min().unwrap_or(0)).max(start);
    let gap = |is_cut: bool| if is_cut { "…" } else { "" };
    format!("{}{}{}", gap(start > 0), own[start..end].concat().trim_end(), gap(end < own.len()))
}

/// `text` broken at spaces into lines within `room`.
pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| shortened(word, size, room)) {
        match lines.last_mut() {
            Some(line) if width(line, size) + width(" ", size) + width(&word, size) <= room => {
                *line = format!("{line} {word}");
            }
            _ => lines.push(word),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_only_in_their_middle_stay_apart() {
        let names =
            ["a-long-variant slack=1 reuse=first-fit", "a-long-variant slack=4 reuse=first-fit", "ch"];
        assert_eq!(shortened_apart(&names, 11.0, 100.0), ["…slack=1…", "…slack=4…", "ch"]);
        let unbroken = ["x".repeat(40) + "1" + &"x".repeat(40), "x".repeat(40) + "2" + &"x".repeat(40)];
        let shown = shortened_apart(&[&unbroken[0], &unbroken[1], &unbroken[0]], 11.0, 100.0);
        assert!(shown[0].ends_with("[1]") && shown[1].ends_with("[2]") && shown[2] == shown[0], "{shown:?}");
        assert!(widest(&shown, 11.0) <= 100.0);
    }
}
