//! Which sheet of a workbook holds the links, the nodes, the demands and the risks.

use super::cells::Table;
use super::columns::Columns;
use super::{Purpose, matrix};
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::error::{quoted, some_of};
use crate::formats::header::{Header, Role};

const RISKS: &str = "risks risk srlg srlgs srg srgs ducts duct conduits";

/// Each purpose with its word in `--sheet`, and the words for it in sheets' names.
const PURPOSES: [(Purpose, &str, &str); 4] = [
    (Purpose::Demands, "demands", "demands demand traffic services service requests circuits"),
    (Purpose::Links, "links", "links link edges fibres fibers fibre fiber spans cables distances"),
    (Purpose::Nodes, "nodes", "nodes node sites site locations cities pops coordinates"),
    (Purpose::Risks, "risks", RISKS),
];

fn word(purpose: Purpose) -> &'static str {
    PURPOSES.iter().find(|(other, ..)| *other == purpose).map_or("", |(_, word, _)| word)
}

/// As [`find`], for a table that must be there. A file with one table needs no sign of what it holds.
pub(super) fn require(tables: &[Table], purpose: Purpose, draft: &Draft) -> Result<usize, FormatError> {
    if tables.len() == 1 && tables[0].delimiter.is_some() {
        return Ok(0);
    }
    find(tables, purpose, draft)?.or((tables.len() == 1).then_some(0)).ok_or_else(|| {
        let (word, names) = (word(purpose), some_of(tables.iter().map(Table::name)));
        FormatError::new(format_args!("found no {word} on the sheets {names}; pass --sheet {word}=NAME"))
    })
}

/// The sheet that the user chose, or else the only one whose name and header suit `purpose` best.
pub(super) fn find(tables: &[Table], purpose: Purpose, draft: &Draft) -> Result<Option<usize>, FormatError> {
    let choices = choices(draft)?;
    let is_called =
        |sheet: usize, name: &str| tables[sheet].name().trim().to_lowercase() == name.to_lowercase();
    if let Some((_, name)) = choices.iter().find(|(chosen, _)| *chosen == purpose) {
        return (0..tables.len()).find(|&sheet| is_called(sheet, name)).map(Some).ok_or_else(|| {
            let names = some_of(tables.iter().map(Table::name));
            FormatError::new(format_args!(
                "there is no sheet {} with content; the sheets are {names}",
                quoted(name)
            ))
        });
    }
    let free = (0..tables.len()).filter(|&sheet| !choices.iter().any(|(_, name)| is_called(sheet, name)));
    let scores: Vec<(u8, usize)> = free.map(|sheet| (score(&tables[sheet], purpose, draft), sheet)).collect();
    let best = scores.iter().map(|&(score, _)| score).max().filter(|&best| best > 0);
    let suited: Vec<usize> =
        scores.iter().filter(|(score, _)| Some(*score) == best).map(|&(_, sheet)| sheet).collect();
    if suited.len() > 1 {
        let (word, names) = (word(purpose), some_of(suited.iter().map(|&sheet| tables[sheet].name())));
        return Err(FormatError::new(format_args!(
            "the sheets {names} could each hold the {word}; pass --sheet {word}=NAME"
        )));
    }
    Ok(suited.first().copied())
}

fn choices<'a>(draft: &Draft<'a>) -> Result<Vec<(Purpose, &'a str)>, FormatError> {
    let parse = |choice: &'a String| {
        let parsed = choice.split_once('=').and_then(|(table, name)| {
            PURPOSES
                .iter()
                .find(|(_, word, _)| table.trim().eq_ignore_ascii_case(word))
                .map(|&(purpose, ..)| (purpose, name.trim()))
        });
        parsed.ok_or_else(|| {
            FormatError::new(format_args!(
                "--sheet takes links=NAME, nodes=NAME, demands=NAME or risks=NAME, not {}",
                quoted(choice)
            ))
        })
    };
    draft.options.sheets.iter().map(parse).collect()
}

/// How well a sheet suits `purpose`; 0 for not at all. Sheets with fitting headers tie, so that none is dropped unasked.
fn score(table: &Table, purpose: Purpose, draft: &Draft) -> u8 {
    let name = Header::new(table.name());
    let named = PURPOSES.iter().find(|(.., words)| name.mentions(words)).map(|&(purpose, ..)| purpose);
    if let Some(has_ends) = holds_risks(table, &name, draft) {
        // Ducts between nodes may also be the links, where no other sheet has any.
        return if purpose == Purpose::Risks { 3 } else { u8::from(purpose == Purpose::Links && has_ends) };
    } else if purpose == Purpose::Risks {
        return 0;
    }
    let (headed, sure) = if let Some(matrix) = matrix::find(table, &draft.choices, &|_| false) {
        (Some(if matrix.holds_lengths() { Purpose::Links } else { Purpose::Demands }), true)
    } else if let Some(columns) = Columns::of_ends(table, &draft.choices) {
        match [Role::Length, Role::Volume].map(|role| columns.has(role, &draft.choices)) {
            [true, false] => (Some(Purpose::Links), true),
            [false, true] if named != Some(Purpose::Links) => (Some(Purpose::Demands), true),
            [has_length, _] => (
                named
                    .filter(|&named| !matches!(named, Purpose::Nodes | Purpose::Risks))
                    .or(Some(Purpose::Links)),
                has_length || named.is_some(),
            ),
        }
    } else {
        let located = Columns::of_nodes(table, &draft.choices)
            .is_some_and(|columns| columns.names_coordinates(&draft.choices));
        (located.then_some(Purpose::Nodes), true)
    };
    match headed {
        Some(headed) if headed == purpose => 2 + u8::from(sure),
        None => u8::from(named == Some(purpose) && table.rows().nth(1).is_some()),
        Some(_) => 0,
    }
}

/// If the sheet is one of risks: whether it gives links by their ends. A list of links with a column of ducts is none.
fn holds_risks(table: &Table, name: &Header, draft: &Draft) -> Option<bool> {
    let columns = Columns::of_risks(table, &draft.choices)?;
    let has = |role| columns.has(role, &draft.choices);
    let has_ends = has(Role::Source) && has(Role::Target);
    let is_risks = match has_ends {
        true => name.mentions(RISKS) && !columns.names_amount(&draft.choices),
        false => (name.mentions(RISKS) || has(Role::Risk)) && !columns.names_coordinates(&draft.choices),
    };
    is_risks.then_some(has_ends)
}
