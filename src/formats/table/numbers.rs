//! Numbers as people and spreadsheets write them: either decimal mark, grouped thousands, and a unit after.

use super::cells::{Cell, Table, UNCOMPUTED};
use crate::formats::DecimalMark;
use crate::formats::draft::{Draft, no_amount};
use crate::formats::error::{Place, quoted};
use crate::formats::header::Header;
use crate::formats::units::{Measure, Unit, plain_number, split_amount};
use crate::text::count;

/// Reads the numbers of one column or matrix. `1,234` and `1.234` are read as the other cells show, or refused.
pub(super) struct Numbers {
    /// The decimal mark, where the user or the cells settle it.
    known: Option<char>,
    /// The mark that is taken as decimal where they do not: the one usual with the file's delimiter.
    usual: Option<char>,
    /// How many cells that could be read two ways were read in a way that may surprise.
    doubtful: usize,
    example: Option<String>,
    /// Whether some cell is a whole number in the hundreds, beside which `1.130` may well be thousands.
    has_hundreds: bool,
}

/// What one number shows of its decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum MarkEvidence {
    Nothing,
    Decimal(char),
    /// Its one mark could also part thousands.
    Either(char),
}

/// Whether a cell is a number, with or without a known unit.
pub(super) fn is_amount(cell: Cell) -> bool {
    let (number, suffix) = split_amount(cell.text);
    let has_unit = || [Measure::Length, Measure::Volume].iter().any(|measure| measure.unit(suffix).is_some());
    number.contains(|c: char| c.is_ascii_digit()) && (suffix.is_empty() || has_unit())
}

impl Numbers {
    pub fn new<'a>(table: &Table, cells: impl Iterator<Item = Cell<'a>>, draft: &Draft) -> Self {
        let (mut point, mut comma) = (false, false);
        let mut has_hundreds = false;
        for number in cells.filter(|cell| !cell.is_number).map(|cell| split_amount(cell.text).0) {
            let shown = mark_evidence(number);
            has_hundreds |= shown == MarkEvidence::Nothing && number.len() == 3;
            point |= shown == MarkEvidence::Decimal('.');
            comma |= shown == MarkEvidence::Decimal(',');
        }
        let chosen = draft.options.decimal.map(|mark| if mark == DecimalMark::Point { '.' } else { ',' });
        let known = chosen.or((point != comma).then_some(if point { '.' } else { ',' }));
        let usual = (!point && !comma).then_some(if table.delimiter == Some(b';') { ',' } else { '.' });
        Self { known, usual, doubtful: 0, example: None, has_hundreds }
    }

    /// A length in km or a volume in Gbps. The cell's own unit counts before `unit`.
    pub fn amount(
        &mut self,
        place: &Place,
        cell: Cell,
        measure: Measure,
        unit: Option<Unit>,
        draft: &mut Draft,
    ) -> Option<f64> {
        if cell.text == UNCOMPUTED {
            return draft.fault(place, || {
                let column = cell.column + 1;
                format!("the formula in column {column} has no stored value; open the workbook in a spreadsheet and save it")
            });
        }
        // `4 x 10G`, or `10G x 4`.
        let factors = cell.text.split_once(['x', '×', '*']).filter(|_| measure == Measure::Volume);
        let mut readings = factors.into_iter().flat_map(|(left, right)| [(left, right), (right, left)]);
        let counted =
            readings.find_map(|(times, size)| Some((times.trim().parse::<u16>().ok()?.into(), size.trim())));
        let (times, text): (f64, _) = counted.unwrap_or((1.0, cell.text));
        let (number, suffix) = split_amount(text);
        match (self.plain(place, cell, number, draft)?, measure.unit(suffix)) {
            (Some(value), own) if own.is_some() || suffix.is_empty() => {
                draft.amount(place, measure, times * value, own.or(unit))
            }
            _ => match Header::new(text)
                .line_rate(measure)
                .filter(|_| number.is_empty() && text.len() <= "STM-256".len())
            {
                Some(circuit) => draft.amount(place, measure, times, Some(circuit)),
                None => draft.fault(place, || no_amount(measure, cell.text)),
            },
        }
    }

    /// The value of the `number` in a cell, if it is one. `None` where it has two readings, which is a fault.
    pub fn plain(
        &mut self,
        place: &Place,
        cell: Cell,
        number: &str,
        draft: &mut Draft,
    ) -> Option<Option<f64>> {
        let decimal = match mark_evidence(number) {
            _ if cell.is_number => '.',
            MarkEvidence::Either(mark) => self.settle(place, number, mark, draft)?,
            MarkEvidence::Decimal(mark) if draft.options.decimal.is_none() => mark,
            _ => self.known.unwrap_or('.'),
        };
        Some(parse(number, decimal))
    }

    fn settle(&mut self, place: &Place, number: &str, mark: char, draft: &mut Draft) -> Option<char> {
        let Some(decimal) = self.known.or(self.usual.filter(|&usual| usual == mark)) else {
            return draft.fault(place, || {
                format!(
                    "{} could be a fraction or thousands; pass --decimal point or --decimal comma",
                    quoted(number)
                )
            });
        };
        if draft.options.decimal.is_none()
            && (decimal != mark || ((mark == ',' || self.has_hundreds) && self.known.is_none()))
        {
            self.doubtful += 1;
            self.example.get_or_insert_with(|| {
                format!("{} as {}", quoted(number), parse(number, decimal).unwrap_or_default())
            });
        }
        Some(decimal)
    }

    pub fn finish(self, draft: &mut Draft) {
        if let Some(example) = self.example {
            draft.note(format!(
                "{} with two readings, taking {example}; --decimal changes that",
                count(self.doubtful, "number")
            ));
        }
    }
}

/// A coordinate, as `-3,7`, `3.7 W` or `52°30'15"N`. A single mark in a number is always decimal.
pub(in crate::formats) fn coordinate(text: &str) -> Option<f64> {
    let text = text.trim();
    let unsigned = text.trim_matches(['N', 'E', 'S', 'W', ' ']);
    let hemisphere = text.len() - text.trim_matches(['S', 'W']).len();
    let number = |text: &str| match mark_evidence(text) {
        MarkEvidence::Decimal(mark) | MarkEvidence::Either(mark) => parse(text, mark),
        MarkEvidence::Nothing => parse(text, '.'),
    };
    let value = number(unsigned).filter(|_| !unsigned.contains('°')).or_else(|| {
        let marks = ['°', 'º', '\'', '"', '′', '″', '\u{2019}', '\u{201d}', ':', ' '];
        let parts: Vec<f64> =
            unsigned.split(marks).filter(|part| !part.is_empty()).map(number).collect::<Option<_>>()?;
        let (degrees, finer) = parts.split_first()?;
        let fraction: f64 =
            finer.iter().zip([60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
        let is_sound = finer.len() <= 2 && finer.iter().all(|part| (0.0..60.0).contains(part));
        is_sound.then(|| degrees + fraction.copysign(*degrees))
    })?;
    Some(if hemisphere > 0 { -value.abs() } else { value })
}

fn mark_evidence(number: &str) -> MarkEvidence {
    let Some(at) = number.rfind(['.', ',']) else { return MarkEvidence::Nothing };
    let (mark, other) = if number[at..].starts_with('.') { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = (number[..at].trim_start_matches(['+', '-']), &number[at + 1..]);
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if whole.contains(mark) {
        MarkEvidence::Decimal(other)
    } else if (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && fraction.len() == 3
        && digits(whole)
        && digits(fraction)
    {
        MarkEvidence::Either(mark)
    } else {
        MarkEvidence::Decimal(mark)
    }
}

/// Any other mark in the whole part must be followed by exactly three digits.
fn parse(number: &str, decimal: char) -> Option<f64> {
    let number = number.replace('\u{2212}', "-");
    let (whole, fraction) =
        number.split_once(decimal).map_or((&*number, None), |(whole, fraction)| (whole, Some(fraction)));
    let mut groups = whole.split(|c: char| c.is_whitespace() || matches!(c, '.' | ',' | '\'' | '\u{2019}'));
    let mut plain = groups.next()?.to_owned();
    for group in groups {
        plain.push_str(Some(group).filter(|group| group.len() == 3 && !plain.is_empty())?);
    }
    plain_number(&fraction.map_or_else(|| plain.clone(), |fraction| format!("{plain}.{fraction}")))
}
