//! The columns and attributes that the user names with `--column`.

use std::cell::Cell;

use super::FormatError;
use super::error::quoted;
use super::header::{Fit, Header, ROLES, Role};
use crate::text::suggestion;

/// One `--column ROLE=HEADER`. An empty header asks for no column.
struct Choice {
    role: Role,
    header: String,
    /// Whether some file has such a column, and whether it was then read.
    is_found: Cell<bool>,
    is_used: Cell<bool>,
}

#[derive(Default)]
pub(super) struct ColumnChoices(Vec<Choice>);

impl Choice {
    fn names(&self, header: &Header) -> bool {
        self.header == header.text.to_lowercase() || self.header == format!("#{}", header.number)
    }
}

impl ColumnChoices {
    pub fn parse(choices: &[String]) -> Result<Self, FormatError> {
        let parse = |choice: &String| {
            let (name, header) = choice.split_once('=').ok_or_else(|| {
                FormatError::new(format_args!(
                    "--column takes ROLE=HEADER, as length=Span, not {}",
                    quoted(choice)
                ))
            })?;
            let role = ROLES
                .iter()
                .find(|(known, _)| name.trim().replace('-', "_").eq_ignore_ascii_case(known))
                .ok_or_else(|| {
                    let advice = suggestion(name, ROLES.map(|(name, _)| name));
                    FormatError::new(format_args!("--column has no role {}; {advice}", quoted(name)))
                })?;
            let header = header.trim().to_lowercase();
            Ok(Choice { role: role.1, is_found: header.is_empty().into(), is_used: false.into(), header })
        };
        choices.iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    /// The positions of the headers that fit `role`, best first. `--column ROLE=` with no header leaves none.
    pub fn ranked(&self, role: Role, headers: &[Header]) -> Vec<(Fit, usize)> {
        let own = || self.0.iter().filter(|choice| choice.role == role);
        if own().filter(|choice| choice.header.is_empty()).inspect(|none| none.is_used.set(true)).count() > 0
        {
            return Vec::new();
        }
        let fit = |header: &Header| {
            if let Some(choice) = own().find(|choice| choice.names(header)) {
                choice.is_found.set(true);
                return Some(Fit::Chosen);
            }
            // A number may be meant for another table.
            let is_taken = self.0.iter().any(|choice| choice.header == header.text.to_lowercase());
            header.fit(role).filter(|_| !is_taken)
        };
        let mut ranked: Vec<_> =
            headers.iter().enumerate().filter_map(|(at, header)| Some((fit(header)?, at))).collect();
        ranked.sort_unstable();
        ranked
    }

    /// Records that `header` is read as `role`.
    pub fn confirm(&self, role: Role, header: &Header) {
        let answered = self.0.iter().filter(|choice| choice.role == role && choice.names(header));
        answered.for_each(|choice| choice.is_used.set(true));
    }

    pub fn check_all_found(&self) -> Result<(), FormatError> {
        let Some(choice) = self.0.iter().find(|choice| !choice.is_found.get()) else { return Ok(()) };
        Err(FormatError::new(format_args!(
            "--column {}: no file has a column or attribute {} that could hold it",
            choice.role.name(),
            quoted(&choice.header)
        )))
    }

    /// One for each choice that played no part.
    pub fn notes(&self) -> Vec<String> {
        let note = |choice: &Choice| {
            let flag = quoted(&format!("--column {}={}", choice.role.name(), choice.header));
            format!("{flag} was not used: nothing that was read has such a column")
        };
        self.0.iter().filter(|choice| !choice.is_used.get()).map(note).collect()
    }
}
