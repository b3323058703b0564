//! A table of risks: a row a risk, or a row for each of a risk's links and nodes.

use super::cells::{Cell, Row, Table};
use super::columns::Columns;
use crate::formats::FormatError;
use crate::formats::choices::ColumnChoices;
use crate::formats::details::{Member, MemberKind};
use crate::formats::draft::Draft;
use crate::formats::error::{Place, quoted};
use crate::formats::header::Role;
use crate::text::count;

const MEMBERS: [(Role, MemberKind); 3] =
    [(Role::Link, MemberKind::Link), (Role::Site, MemberKind::Node), (Role::Member, MemberKind::Either)];

impl<'a> Columns<'a> {
    /// The first row that names what risks take down, beside something else.
    pub fn of_risks(table: &'a Table, choices: &ColumnChoices) -> Option<Self> {
        let headers =
            || Self::candidates(table).filter(|row| row.headers.len() > 1 && row.names_members(choices));
        headers().find(|row| row.has(Role::Risk, choices)).or_else(|| headers().next())
    }

    fn names_members(&self, choices: &ColumnChoices) -> bool {
        let has = |role| self.has(role, choices);
        MEMBERS.iter().any(|&(role, _)| has(role))
            || has(Role::Alone)
            || (has(Role::Source) && has(Role::Target))
    }
}

const ADVICE: &str = "found no header of risks; use `risk,links,nodes,alone` or `risk,source,target`, \
    or pass --column risk=HEADER --column link=HEADER";

pub(super) fn read(table: &Table, draft: &mut Draft) -> Result<(), FormatError> {
    let columns = match table.holds_records() {
        true => Some(Columns::of_records(table)),
        false => Columns::of_risks(table, &draft.choices),
    };
    let mut columns = columns.ok_or_else(|| FormatError::at(table.place(), ADVICE))?;
    let layout = Layout::of(&mut columns, draft)?;
    let (mut last, mut named) = (None, Vec::new());
    for row in columns.body("risks", draft) {
        let place = draft.place_beside(row.place());
        // Of cells that a spreadsheet shows as one, only the first holds the name.
        let risk = match row.get(layout.name) {
            Some(cell) if cell.is_placeholder() => continue,
            Some(cell) => Some(draft.risks.typed(&place, cell.text)?),
            None => last.filter(|_| !table.holds_records()),
        };
        let Some(risk) = risk else {
            draft.faults.add(&place, || "the risk has no name; fill it in, or remove the row".to_owned());
            continue;
        };
        last = Some(risk);
        named.push(risk);
        if row.width() > columns.width() && table.delimiter.is_some() {
            let cause = "the row has more cells than the header; put quotes around a list of links or nodes";
            draft.faults.add(&place, || cause.to_owned());
            continue;
        }
        let members = layout.members_of(row, &place, draft);
        draft.risks.list[risk].members.extend(members.into_iter().map(|member| (place.clone(), member)));
        if let Some(cell) =
            layout.alone.and_then(|column| row.get(column)).filter(|cell| !cell.is_placeholder())
        {
            set_alone(risk, cell, place, draft);
        }
    }
    named.sort_unstable();
    named.dedup();
    draft.note(format!("{} read from the table of risks", count(named.len(), "risk")));
    Ok(())
}

struct Layout {
    name: usize,
    ends: Option<[usize; 2]>,
    members: Vec<(usize, MemberKind)>,
    alone: Option<usize>,
}

impl Layout {
    fn of(columns: &mut Columns, draft: &Draft) -> Result<Self, FormatError> {
        let has_ends = [Role::Source, Role::Target].iter().all(|&end| columns.has(end, &draft.choices));
        let mut ends = None;
        if has_ends {
            ends = columns.take(Role::Source, draft)?.zip(columns.take(Role::Target, draft)?).map(Into::into);
        }
        let mut members = Vec::new();
        for (role, kind) in MEMBERS {
            let found = columns.best(role, &draft.choices).into_iter().flat_map(|(_, found)| found);
            members.extend(found.map(|at| (columns.use_as(role, at, draft), kind)));
        }
        let alone = columns.take(Role::Alone, draft)?;
        let called = [Role::Risk, Role::Id]
            .into_iter()
            .find_map(|role| Some((role, columns.best(role, &draft.choices)?.1[0])));
        let name = called.map(|(role, at)| columns.use_as(role, at, draft)).or_else(|| columns.take_first());
        let has_more = ends.is_some() || alone.is_some() || !members.is_empty();
        let name = name.filter(|_| has_more).ok_or_else(|| columns.refuse(ADVICE))?;
        Ok(Self { name, ends, members, alone })
    }

    fn members_of(&self, row: Row, place: &Place, draft: &mut Draft) -> Vec<Member> {
        let text =
            |column: usize| Some(row.get(column).filter(|cell| !cell.is_placeholder())?.text.to_owned());
        let mut members: Vec<Member> = self
            .members
            .iter()
            .filter_map(|&(column, kind)| Some(Member::Typed(kind, text(column)?)))
            .collect();
        // Beside a link's id, its ends only describe it, and would also fit its parallels.
        if members.iter().any(|member| matches!(member, Member::Typed(MemberKind::Link, _))) {
            return members;
        }
        match self.ends.map(|ends| ends.map(text)) {
            Some([Some(source), Some(target)]) => members.push(Member::Between([source, target])),
            Some([None, None]) | None => {}
            Some(_) => draft.faults.add(place, || {
                "one end of the link is empty; give both, or put a site that fails in a column `node`"
                    .to_owned()
            }),
        }
        members
    }
}

fn set_alone(risk: usize, cell: Cell, place: Place, draft: &mut Draft) {
    let alone = match &*cell.text.to_lowercase() {
        "true" | "yes" | "y" | "x" | "1" | "1.0" | "alone" | "wahr" | "vrai" => true,
        "false" | "no" | "n" | "0" | "0.0" | "paired" | "falsch" | "faux" => false,
        _ => {
            return draft
                .faults
                .add(&place, || format!("`alone` must be yes or no, not {}", quoted(cell.text)));
        }
    };
    let risk = &mut draft.risks.list[risk];
    match &risk.alone {
        Some((earlier, said)) if *earlier != alone => draft.faults.add(&place, || {
            format!(
                "this row and {} disagree on whether {} fails alone; make them agree",
                said.name(),
                quoted(&risk.name)
            )
        }),
        Some(_) => {}
        None => risk.alone = Some((alone, place)),
    }
}
