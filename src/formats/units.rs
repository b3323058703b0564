//! The units that files give lengths and volumes in, and the notes on them.

use std::collections::BTreeMap;

use super::{ImportOptions, LengthUnit, VolumeUnit};
use crate::text::count;

/// What an amount measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Length,
    Volume,
}

/// A unit: so many km or Gbps. A fraction, since dividing by 1,000 is exact where multiplying by 0.001 is not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    name: &'static str,
    times: f64,
    over: f64,
}

const fn unit(name: &'static str, times: f64, over: f64) -> Unit {
    Unit { name, times, over }
}

const KM: Unit = unit("km", 1.0, 1.0);
const METRES: Unit = unit("metres", 1.0, 1e3);
const MILES: Unit = unit("miles", 1.609_344, 1.0);
const FEET: Unit = unit("feet", 0.3048, 1e3);
const BPS: Unit = unit("bit/s", 1.0, 1e9);
const KBPS: Unit = unit("kbps", 1.0, 1e6);
const MBPS: Unit = unit("Mbps", 1.0, 1e3);
const GBPS: Unit = unit("Gbps", 1.0, 1.0);
const TBPS: Unit = unit("Tbps", 1e3, 1.0);
const BYTES: [Unit; 5] = [
    unit("bytes a second", 8.0, 1e9),
    unit("kilobytes a second", 8.0, 1e6),
    unit("megabytes a second", 8.0, 1e3),
    unit("gigabytes a second", 8.0, 1.0),
    unit("terabytes a second", 8e3, 1.0),
];

impl Unit {
    pub fn circuits_of(gbps: f64) -> Self {
        unit("circuits", gbps, 1.0)
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// `value` in km or Gbps.
    pub fn convert(self, value: f64) -> f64 {
        value * self.times / self.over
    }

    pub fn multiplied(self, times: f64) -> Self {
        if times == 1.0 { self } else { unit("the stated multiple", self.times * times, self.over) }
    }
}

impl Measure {
    /// The unit that `word` names. Letter case only tells `GB/s` from `Gb/s`.
    pub fn unit(self, word: &str) -> Option<Unit> {
        let word = with_rates_as_words(word.trim().trim_end_matches('.')).to_lowercase();
        if self == Self::Length {
            return match word.strip_suffix('s').filter(|&rest| rest != "m").unwrap_or(&word) {
                "km" | "kilometre" | "kilometer" => Some(KM),
                "m" | "metre" | "meter" => Some(METRES),
                "mi" | "mile" | "mileage" | "meilen" => Some(MILES),
                "ft" | "feet" => Some(FEET),
                _ => None,
            };
        }
        let word = word.replace("persecond", "ps").replace("persec", "ps");
        let word =
            ["kilo", "mega", "giga", "tera"].iter().fold(word, |word, long| word.replace(long, &long[..1]));
        let prefix = word.chars().next().and_then(|first| "kmgt".find(first));
        let (size, rest) = prefix.map_or((0, &*word), |at| (at + 1, &word[1..]));
        let bits = [BPS, KBPS, MBPS, GBPS, TBPS][size];
        match rest {
            "byteps" | "bytesps" => Some(BYTES[size]),
            "ibyteps" => {
                Some(unit("binary multiples of bytes a second", 8.0 * 1024f64.powi(size as i32), 1e9))
            }
            "bps" | "bitps" | "bitsps" | "bit" | "bits" => Some(bits),
            "" | "b" | "bs" if size > 0 => Some(bits),
            "e" | "be" | "ig" | "ige" if bits == GBPS => Some(bits),
            _ => None,
        }
    }

    /// The unit that instances use.
    pub fn standard(self) -> Unit {
        if self == Self::Length { KM } else { GBPS }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Length { "length" } else { "volume" }
    }

    /// What has such an amount.
    pub fn entry(self) -> &'static str {
        if self == Self::Length { "link" } else { "demand" }
    }

    /// The units to name in a message.
    pub fn examples(self) -> &'static str {
        if self == Self::Length { "km, m or miles" } else { "Mbps, Gbps or G" }
    }

    fn flag(self) -> &'static str {
        if self == Self::Length { "--length-unit" } else { "--demand-unit" }
    }
}

/// Converts amounts to km or Gbps, and counts the units that it meets.
pub(super) struct Converter {
    measure: Measure,
    chosen: Option<Unit>,
    converted: BTreeMap<&'static str, usize>,
    unstated: usize,
}

impl Converter {
    pub fn new(measure: Measure, options: &ImportOptions) -> Self {
        let chosen = match measure {
            Measure::Length => options.length_unit.map(|unit| match unit {
                LengthUnit::Km => KM,
                LengthUnit::M => METRES,
                LengthUnit::Miles => MILES,
            }),
            Measure::Volume => options.demand_unit.map(|unit| match unit {
                VolumeUnit::Bps => BPS,
                VolumeUnit::Kbps => KBPS,
                VolumeUnit::Mbps => MBPS,
                VolumeUnit::Gbps => GBPS,
                VolumeUnit::Tbps => TBPS,
            }),
        };
        Self { measure, chosen, converted: BTreeMap::new(), unstated: 0 }
    }

    pub fn convert(&mut self, value: f64, stated: Option<Unit>) -> f64 {
        self.unstated += usize::from(stated.is_none());
        let Some(unit) = stated.or(self.chosen).filter(|&unit| unit != self.measure.standard()) else {
            return value;
        };
        *self.converted.entry(unit.name).or_default() += 1;
        unit.convert(value)
    }

    /// The unit of amounts that state none.
    pub fn default_unit(&self) -> Unit {
        self.chosen.unwrap_or(self.measure.standard())
    }

    pub fn notes(&self) -> Vec<String> {
        let (noun, standard, flag) = (self.measure.noun(), self.measure.standard().name, self.measure.flag());
        let converted =
            |(unit, &number)| format!("{} converted from {unit} to {standard}", count(number, noun));
        let mut notes: Vec<String> = self.converted.iter().map(converted).collect();
        match (self.chosen, self.unstated) {
            (Some(_), 0) => notes.push(format!("{flag} was not used: no {noun} lacks a unit")),
            (None, number @ 1..) => {
                notes.push(format!(
                    "{} without a unit read as {standard}; {flag} changes that",
                    count(number, noun)
                ));
            }
            _ => {}
        }
        notes
    }
}

/// Spells rates without a slash, and bytes so that they stay apart from bits in lower case.
pub(super) fn with_rates_as_words(text: &str) -> String {
    let text = [" per second", " Per Second", " per sec", "_per_second", "_per_sec", "/second", "/sec"]
        .iter()
        .fold(text.to_owned(), |text, long| text.replace(long, "/s"));
    let text = text.replace("B/s", "byteps").replace("Bps", "byteps");
    text.replace("/s", "ps").replace("/SEC", "PS").replace("/S", "PS")
}

/// Parts `12.5 km` into its number and what follows it. Marks and spaces between digits belong to the number.
pub(super) fn split_amount(text: &str) -> (&str, &str) {
    let mut end = 0;
    for (at, character) in text.char_indices() {
        let after = &text[at + character.len_utf8()..];
        let exponent = after.trim_start_matches(['+', '-']).starts_with(|next: char| next.is_ascii_digit());
        match character {
            '0'..='9' | '.' => end = at + 1,
            'e' | 'E' if end == at && end > 0 && exponent => {}
            ',' | '+' | '-' | '\u{2212}' | '\'' | '\u{2019}' => {}
            _ if character.is_whitespace() => {}
            _ => break,
        }
    }
    (text[..end].trim(), text[end..].trim())
}

/// A finite number as programs write it.
pub(super) fn plain_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}
