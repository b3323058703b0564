//! The columns and attributes that the user names with `--column`.

use super::FormatError;
use super::error::quoted;
use super::header::{Fit, Header, ROLES, Role};
use crate::text::suggestion;

/// The user's `--column` choices, and which of them some file has answered.
#[derive(Default)]
pub(super) struct ColumnChoices(Vec<(Role, String, std::cell::Cell<bool>)>);

impl ColumnChoices {
    pub fn parse(choices: &[String]) -> Result<Self, FormatError> {
        let parse = |choice: &String| {
            let (name, header) = choice.split_once('=').ok_or_else(|| {
                FormatError::new(format_args!(
                    "--column takes ROLE=HEADER, as length=Span, not {}",
                    quoted(choice)
                ))
            })?;
            let role =
                ROLES.iter().find(|(known, _)| name.trim().eq_ignore_ascii_case(known)).ok_or_else(|| {
                    let advice = suggestion(name, ROLES.map(|(name, _)| name));
                    FormatError::new(format_args!("--column has no role {}; {advice}", quoted(name)))
                })?;
            Ok((role.1, header.trim().to_lowercase(), header.trim().is_empty().into()))
        };
        choices.iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    /// The positions of the headers that fit `role`, best first. `--column ROLE=` with no header leaves none.
    pub fn ranked(&self, role: Role, headers: &[Header]) -> Vec<(Fit, usize)> {
        if self.0.iter().any(|(other, header, _)| *other == role && header.is_empty()) {
            return Vec::new();
        }
        let fit = |header: &Header| {
            let names = [header.text.to_lowercase(), format!("#{}", header.number)];
            let mut choices = self.0.iter().filter(|(_, chosen, _)| names.contains(chosen)).peekable();
            if choices.peek().is_none() {
                return header.fit(role);
            }
            choices
                .find(|(other, ..)| *other == role)
                .map(|(.., found)| found.set(true))
                .map(|()| Fit::Chosen)
        };
        let mut ranked: Vec<_> =
            headers.iter().enumerate().filter_map(|(at, header)| Some((fit(header)?, at))).collect();
        ranked.sort_unstable();
        ranked
    }

    pub fn check_all_found(&self) -> Result<(), FormatError> {
        let Some((role, header, _)) = self.0.iter().find(|(.., found)| !found.get()) else { return Ok(()) };
        Err(FormatError::new(format_args!(
            "--column {}: no file has a column or attribute {} that could hold it",
            role.name(),
            quoted(header)
        )))
    }
}
