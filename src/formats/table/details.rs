//! The optional columns of a list: a link's risks and taken channels, and a demand's protection class and limits.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::{Cell, Row};
use super::columns::Columns;
use super::numbers::Numbers;
use super::{channels, classes};
use crate::formats::FormatError;
use crate::formats::details::Details;
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted, some_of};
use crate::formats::header::{Fit, Header, Role};
use crate::formats::items;
use crate::formats::units::{Measure, Unit, plain_number, split_amount};
use crate::network::{DEFAULT_WAVELENGTHS, Metres};
use crate::text::count;

/// How far light gets in fibre in a millisecond: 5 µs a km.
const KM_A_MILLISECOND: f64 = 200.0;

pub(super) struct DetailColumns {
    list: Vec<Column>,
    /// Whether risks are numbered in several ways, so that duct 1 must not be taken for SRLG 1.
    has_kinds_of_risk: bool,
    /// For the notes: the risks that were named, and the class that each word gave.
    risks: BTreeSet<usize>,
    classes: BTreeMap<String, u8>,
}

struct Column {
    role: Role,
    column: usize,
    header: Header,
    numbers: Numbers,
}

impl DetailColumns {
    pub fn take(columns: &mut Columns, measure: Measure, draft: &mut Draft) -> Result<Self, FormatError> {
        let roles: &[Role] = match measure {
            Measure::Length => &[Role::Risk, Role::Taken],
            Measure::Volume => &[Role::Survive, Role::MaxWorkingLength, Role::MaxLength, Role::Latency],
        };
        let mut list = Vec::new();
        for &role in roles {
            let Some((fit, found)) = columns.best(role, &draft.choices) else { continue };
            if role == Role::Survive {
                columns.refuse_rivals(role, &found)?;
            }
            for at in found {
                let header = Header::new(&columns.headers[at].text);
                let is_count = |cell: Cell| cell.is_placeholder() || plain_number(cell.text).is_some();
                if role == Role::Taken && fit == Fit::Likely && columns.cells(at).all(is_count) {
                    draft.note(format!(
                        "{} may say how many channels are taken, not which; --column taken=HEADER reads it as which",
                        quoted(&header.text)
                    ));
                    continue;
                }
                let numbers = Numbers::new(columns.table, columns.cells(at), draft);
                list.push(Column { role, column: columns.use_as(role, at, draft), header, numbers });
            }
        }
        let kinds: BTreeSet<String> =
            list.iter().filter(|column| column.role == Role::Risk).map(Column::kind).collect();
        Ok(Self {
            list,
            has_kinds_of_risk: kinds.len() > 1,
            risks: BTreeSet::new(),
            classes: BTreeMap::new(),
        })
    }

    /// Adds what `row` says to `details`. The table's headers span `width` columns.
    pub fn read(
        &mut self,
        row: Row,
        width: usize,
        details: &mut Details,
        draft: &mut Draft,
    ) -> Result<(), FormatError> {
        for column in &mut self.list {
            let Some(cell) = row.get(column.column) else { continue };
            let place = row.place();
            if cell.is_error() && !cell.is_placeholder() {
                draft.faults.add(&place, || {
                    format!("{} is a spreadsheet's error; mend the formula", quoted(cell.text))
                });
                continue;
            }
            if matches!(column.role, Role::Risk | Role::Taken) && row.width() > width {
                draft.faults.add(&place, || {
                    "the row has more cells than the header; put quotes around a list that holds commas"
                        .to_owned()
                });
                break;
            }
            match column.role {
                Role::Survive => {
                    details.survive = classes::read(&place, cell, draft);
                    let word = details.survive.filter(|_| plain_number(cell.text).is_none());
                    self.classes.extend(word.map(|class| (cell.text.to_lowercase(), class)));
                }
                _ if cell.is_placeholder() => {}
                Role::Risk => {
                    for name in items::risks(cell.text) {
                        let is_numbered = self.has_kinds_of_risk && plain_number(&name).is_some();
                        let name = if is_numbered { format!("{} {name}", column.kind()) } else { name };
                        let risk = draft.risks.typed(&place, &name)?;
                        details.risks.push(risk);
                        self.risks.insert(risk);
                    }
                }
                Role::Taken => {
                    let wavelengths = draft.options.wavelengths.unwrap_or(DEFAULT_WAVELENGTHS);
                    match channels::parse(cell.text, draft.options.first_channel.unwrap_or(0), wavelengths) {
                        Ok(taken) => details.taken.extend(taken),
                        Err(cause) => draft.faults.add(&place, || cause),
                    }
                }
                _ => {
                    let limit = if column.is_for_working() {
                        &mut details.max_working_length
                    } else {
                        &mut details.max_length
                    };
                    *limit = limit.iter().copied().chain(column.limit(&place, cell, draft)).min();
                }
            }
        }
        Ok(())
    }

    /// Says how each column was read.
    pub fn finish(self, draft: &mut Draft) {
        let headers = |role| {
            some_of(self.list.iter().filter(|column| column.role == role).map(|column| &column.header.text))
        };
        if !self.risks.is_empty() {
            let names = some_of(self.risks.iter().map(|&risk| &draft.risks.list[risk].name));
            draft.note(format!(
                "{} read from {}, whose links fail together: {names}; --column risk= changes that",
                count(self.risks.len(), "risk"),
                headers(Role::Risk)
            ));
        }
        if !headers(Role::Taken).is_empty() {
            draft.has_channels = true;
            draft.note(format!(
                "{} read as the taken channels, of which the lowest is number {}; --first-channel changes that",
                headers(Role::Taken),
                draft.options.first_channel.unwrap_or(0)
            ));
        }
        if !self.classes.is_empty() {
            let words: Vec<String> =
                self.classes.iter().map(|(word, class)| format!("{} as {class}", quoted(word))).collect();
            draft.note(format!(
                "{} read as the failures to survive: {}",
                headers(Role::Survive),
                words.join(", ")
            ));
        }
        for column in self.list {
            column.note_limit(draft);
            column.numbers.finish(draft);
        }
    }
}

impl Column {
    /// Its header without a number or `id`, which `Duct 1` and `Duct 2` share.
    fn kind(&self) -> String {
        let text = self.header.text.to_lowercase();
        let words = text.split(|letter: char| !letter.is_alphabetic());
        words.filter(|word| !["", "id", "ids", "no"].contains(word)).collect::<Vec<_>>().join(" ")
    }

    /// The unit of the lengths that state none.
    fn length_unit(&self, draft: &Draft) -> Unit {
        self.header.unit(Measure::Length).unwrap_or(draft.links.units.default_unit())
    }

    fn is_for_working(&self) -> bool {
        self.role == Role::MaxWorkingLength
            || (self.role == Role::Latency && self.header.is_about_working_routes())
    }

    fn limit(&mut self, place: &Place, cell: Cell, draft: &mut Draft) -> Option<Metres> {
        if ["inf", "infinity", "∞", "any", "unlimited", "no limit"].contains(&&*cell.text.to_lowercase()) {
            return None;
        }
        let (number, suffix) = split_amount(cell.text);
        let km = if self.role == Role::Latency {
            let unit = if suffix.is_empty() {
                self.header.milliseconds().or(Some(1.0))
            } else {
                milliseconds(suffix)
            };
            let ways = if self.header.is_round_trip() { 2.0 } else { 1.0 };
            let value = self.numbers.plain(place, cell, number, draft)?;
            value.zip(unit).map(|(value, unit)| value * unit * KM_A_MILLISECOND / ways)
        } else {
            let unit =
                if suffix.is_empty() { Some(self.length_unit(draft)) } else { Measure::Length.unit(suffix) };
            self.numbers.plain(place, cell, number, draft)?.zip(unit).map(|(value, unit)| unit.convert(value))
        };
        km.and_then(Metres::from_km).or_else(|| {
            let units = if self.role == Role::Latency { "ms or µs" } else { Measure::Length.examples() };
            draft.fault(place, || {
                let (text, header, role) = (quoted(cell.text), quoted(&self.header.text), self.role.name());
                format!("{text} is no limit for {header}; write 0 or more, alone or with {units}, or pass --column {role}= for no limits")
            })
        })
    }

    fn note_limit(&self, draft: &mut Draft) {
        let route = if self.is_for_working() { "the longest working route" } else { "the longest route" };
        let (header, role) = (quoted(&self.header.text), self.role.name());
        let how = match self.role {
            Role::Latency => {
                let unit = if self.header.milliseconds().is_none() { "in ms, " } else { "" };
                let ways = if self.header.is_round_trip() { "there and back" } else { "one way" };
                format!(
                    ": {unit}{ways}, at {KM_A_MILLISECOND} km a ms in fibre and with no delay in equipment"
                )
            }
            Role::MaxLength | Role::MaxWorkingLength if self.header.text != role => {
                format!(", in {}", self.length_unit(draft).name())
            }
            _ => return,
        };
        draft.note(format!("{header} read as {route}{how}; --column {role}= changes that"));
    }
}

fn milliseconds(unit: &str) -> Option<f64> {
    Header::new(unit).milliseconds().filter(|_| unit.chars().all(char::is_alphabetic))
}
