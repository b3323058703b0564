//! Text for LaTeX: escaped, broken into lines, and measured.

use crate::text::printable;

/// A longer name in a cell goes on over several lines.
const LETTERS_IN_A_LINE: usize = 30;
const MISSING_LATIN_LETTERS: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

/// The paper's notation, where it is a whole word.
const SYMBOLS: [(&str, &str); 9] = [
    ("|N|", r"$|\mathcal{N}|$"),
    ("|E|", r"$|\mathcal{E}|$"),
    ("|K|", r"$|\mathcal{K}|$"),
    ("|K'|", r"$|\mathcal{K}'|$"),
    ("Imp_B", r"$\mathit{Imp}_B$"),
    ("Imp_C", r"$\mathit{Imp}_C$"),
    ("TR_B", r"$\mathit{TR}_B$"),
    ("TR_C", r"$\mathit{TR}_C$"),
    ("TR_1", r"$\mathit{TR}_1$"),
];

pub fn escaped(text: &str) -> String {
    let word = |word: &str| match SYMBOLS.iter().find(|(plain, _)| *plain == word.trim_end_matches(':')) {
        Some((plain, symbol)) => word.replace(plain, symbol),
        None => word.chars().map(letter).collect::<String>().replace("--", "-{}-{}"),
    };
    printable(text).split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// The contents of a cell. `alignment` is that of its lines, should it have several.
pub fn stacked(text: &str, alignment: char) -> String {
    match &lines(text).iter().map(|line| escaped(line)).collect::<Vec<_>>()[..] {
        [line] => line.clone(),
        lines => {
            format!(r"\begin{{tabular}}[t]{{@{{}}{alignment}@{{}}}}{}\end{{tabular}}", lines.join(r"\\"))
        }
    }
}

/// At least one line, each ending after a space or a hyphen where it can.
pub fn lines(mut text: &str) -> Vec<&str> {
    let mut lines = Vec::new();
    while let Some(end) = end_of_room(text) {
        let (line, rest) = text.split_at(text[..end].rfind([' ', '-', '_']).map_or(end, |gap| gap + 1));
        lines.push(line.trim_end());
        text = rest;
    }
    lines.push(text);
    lines
}

/// Where `text` passes the length of a line, if it does.
fn end_of_room(text: &str) -> Option<usize> {
    let mut letters = 0;
    let is_beyond = |&(_, letter): &(usize, char)| {
        letters += if is_in_default_fonts(letter) || letter == '±' { 1 } else { "[U+0000]".len() };
        letters > LETTERS_IN_A_LINE
    };
    text.char_indices().find(is_beyond).map(|(end, _)| end)
}

/// About the width in points of a cell, in Computer Modern at `\footnotesize`.
pub fn width(text: &str) -> f64 {
    let letter = |letter: char| match letter {
        ' ' | '.' | ',' | '(' | ')' | '|' | 'f' | 'i' | 'j' | 'l' | 'r' | 's' | 't' => 3.2,
        'a' | 'c' | 'e' | 'g' | 'o' | '0'..='9' => 4.3,
        'A'..='Z' | 'm' | 'w' | '%' | '-' | '=' | '<' | '>' | '&' | '#' | '@' | '+' | '±' => 6.8,
        _ if is_in_default_fonts(letter) => 4.8,
        _ => 38.0,
    };
    lines(text).iter().map(|line| line.chars().map(letter).sum()).fold(0.0, f64::max)
}

fn is_in_default_fonts(letter: char) -> bool {
    matches!(letter, ' '..='~' | 'À'..='ž') && !MISSING_LATIN_LETTERS.contains(letter)
}

fn letter(letter: char) -> String {
    match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // At the start of a row, these would be read as arguments of the line break before it.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '±' => r"$\pm$".into(),
        '`' => r"\textasciigrave{}".into(),
        '"' => r#"\texttt{"}"#.into(),
        _ if is_in_default_fonts(letter) => letter.into(),
        // pdfLaTeX stops at a letter that its fonts lack; the Unicode engines get the letter itself.
        _ => format!(r"\ifdefined\Umathcode {letter}\else{{[U+{:04X}]}}\fi{{}}", u32::from(letter)),
    }
}
