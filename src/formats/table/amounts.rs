//! Which columns of a list hold its lengths or volumes, and in which unit.

use super::cells::{Cell, Row, TITLE_ROWS};
use super::columns::Columns;
use super::remarks;
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::error::quoted;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::prose::unit_in_title;
use crate::formats::units::{Measure, Unit};

/// The columns of a list's lengths or volumes.
#[derive(Default)]
pub(super) struct Amounts {
    /// Each with the unit in its header.
    pub columns: Vec<(usize, Option<Unit>)>,
    pub combine: Combine,
    /// Whether they hold the sum of a row's circuits, and not the size of one.
    pub are_totals: bool,
}

/// What several columns of amounts mean.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Combine {
    /// They are names for one thing, and the first that is filled counts.
    #[default]
    First,
    /// They are the two directions, as in GNPy's workbook, and the greater counts.
    EastAndWest,
    /// They count circuits of different sizes, and each gives a demand.
    Each,
}

impl Columns<'_> {
    /// The column that gives each row's unit of `measure`. One of other units, as of a link's capacity, is left.
    pub fn take_units(&mut self, measure: Measure, draft: &Draft) -> Option<usize> {
        let other = if measure == Measure::Length { Measure::Volume } else { Measure::Length };
        let holds =
            |at: usize, measure: Measure| self.cells(at).any(|cell| measure.unit(cell.text).is_some());
        let is_foreign = |at: usize| {
            self.headers[at].names_unit_of(other)
                || (!holds(at, measure) && (self.table.holds_records() || holds(at, other)))
        };
        let at = self.best(Role::Unit, &draft.choices)?.1.into_iter().find(|&at| !is_foreign(at))?;
        Some(self.use_as(Role::Unit, at, draft))
    }

    /// A free column whose cells are all sizes of circuits, whatever it is called.
    fn circuit_sizes(&self) -> Option<(Fit, Vec<usize>)> {
        let is_size =
            |cell: Cell| cell.text.len() < 12 && Header::new(cell.text).line_rate(Measure::Volume).is_some();
        let holds_sizes =
            |&at: &usize| !self.used[at] && self.cells(at).next().is_some() && self.cells(at).all(is_size);
        (0..self.headers.len()).find(holds_sizes).map(|at| (Fit::Possible, vec![at]))
    }

    pub fn take_amounts(&mut self, measure: Measure, draft: &mut Draft) -> Result<Amounts, FormatError> {
        let role = Role::of(measure);
        let by_content = || self.circuit_sizes().filter(|_| measure == Measure::Volume);
        let Some((fit, mut tied)) = self.best(role, &draft.choices).or_else(by_content) else {
            return Ok(Amounts::default());
        };
        // Beside counts of circuits, their total says it all.
        let is_sized = |&at: &usize| self.headers[at].line_rate(measure).is_some();
        if tied.iter().all(|at| is_sized(at) || self.headers[*at].is_total()) && !tied.iter().all(is_sized) {
            tied.retain(|at| !is_sized(at));
        }
        let headers: Vec<&Header> = tied.iter().map(|&at| &self.headers[at]).collect();
        let sizes: Vec<Unit> = headers.iter().filter_map(|header| header.line_rate(measure)).collect();
        let is_titled = |word| self.titles().iter().any(|title| Header::new(title).mentions(word));
        let combine = match headers[..] {
            [east, west] if east.text == west.text && is_titled("east") && is_titled("west") => {
                Combine::EastAndWest
            }
            [_, _, ..]
                if sizes.len() == tied.len()
                    && (1..sizes.len()).all(|at| !sizes[..at].contains(&sizes[at])) =>
            {
                Combine::Each
            }
            _ if self.table.holds_records() => Combine::First,
            _ => self.refuse_rivals(role, &tied).map(|()| Combine::First)?,
        };
        if fit > Fit::Usual || (tied.len() > 1 && combine == Combine::First) {
            let (name, names) =
                (role.name(), headers.iter().map(|header| quoted(&header.text)).collect::<Vec<_>>());
            let (noun, names) =
                (self.noun(), names.join(if combine == Combine::Each { " and " } else { " or " }));
            draft.note(format!("the {noun} {names} read as the {name}; --column {name}=HEADER changes that"));
        }
        let titled = self.unit_beyond(&headers, measure, draft)?;
        let columns =
            tied.iter().map(|&at| (self.columns[at], self.headers[at].unit(measure).or(titled))).collect();
        let are_totals = headers[0].is_total();
        tied.iter().for_each(|&at| _ = self.use_as(role, at, draft));
        Ok(Amounts { columns, combine, are_totals })
    }

    /// The unit that a title gives to `headers` which state none. It also checks the units that they do state.
    fn unit_beyond(
        &self,
        headers: &[&Header],
        measure: Measure,
        draft: &mut Draft,
    ) -> Result<Option<Unit>, FormatError> {
        for header in headers {
            let (name, has_unit) = (quoted(&header.text), header.unit(measure).is_some());
            if measure == Measure::Volume && header.is_no_rate() && draft.options.demand_unit.is_none() {
                return Err(self.refuse(format_args!(
                    "{name} holds no rates a second; convert them to Gbps, and call the column so"
                )));
            } else if measure == Measure::Volume
                && ["B/S", "B)", "B]"].iter().any(|bytes| header.text.contains(bytes))
                && has_unit
            {
                draft.note(format!("{name} read as bits a second; for bytes, write `B/s`"));
            } else if !has_unit && header.text.contains(['(', '[']) {
                draft.note(format!("{name} states no unit that is known, such as {}", measure.examples()));
            }
        }
        let titled =
            self.titles().into_iter().rev().find_map(|title| Some((unit_in_title(&title, measure)?, title)));
        let titled = titled.filter(|_| headers.iter().any(|header| header.unit(measure).is_none()));
        Ok(titled.map(|(unit, title)| {
            draft.note(format!("the unit of {}s taken from {}", measure.noun(), quoted(&title)));
            unit
        }))
    }

    /// The comments below the header, the sheet's name, the file's captions and the rows above: the surest come last.
    fn titles(&self) -> Vec<String> {
        let text = |row: Row| row.texts().join(" ");
        let comments =
            self.rows_below().filter(|&row| !self.table.holds_records() && remarks::is_plain_comment(row));
        let outside = [self.table.name().to_owned()].into_iter().chain(self.table.captions.clone());
        comments
            .take(TITLE_ROWS)
            .map(text)
            .chain(outside)
            .chain(self.table.rows().take(self.header_rows.start).map(text))
            .collect()
    }
}
