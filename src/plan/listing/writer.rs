//! Writes a listing, with a line of its own for each scenario that a twin stands for.

use std::io::{self, Write};

use rayon::prelude::*;

use super::{FORMAT, VERSION};
use crate::network::EventId;
use crate::plan::{Move, Plan, RouteId};

/// Rows are turned into text this many at a time, which bounds the memory for a listing of gigabytes.
const ROWS_AT_ONCE: usize = 32;

/// Writes `plan`, whose ids must be in range.
pub fn write(plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{FORMAT} {VERSION}")?;
    out.write_all(&before_level_2(plan).0)?;
    let events: Vec<EventId> = EventId::all(plan.instance.event_count()).collect();
    let mut stands_for = vec![Vec::new(); events.len()];
    for (&event, twin) in events.iter().zip(&plan.doubles.twin) {
        stands_for[twin.index()].push(event);
    }
    let mut texts = vec![Text::default(); ROWS_AT_ONCE];
    for seconds in events.chunks(ROWS_AT_ONCE) {
        texts
            .par_iter_mut()
            .zip(seconds)
            .for_each(|(text, &second)| fill_row(text, plan, &stands_for, second));
        texts[..seconds.len()].iter().try_for_each(|text| out.write_all(&text.0))?;
    }
    writeln!(out, "end")
}

fn before_level_2(plan: &Plan) -> Text {
    let mut text = Text::default();
    for (id, lightpath) in (0..).zip(&plan.lightpaths) {
        let links = lightpath.links.iter().map(|link| link.0);
        text.start("lightpath", [id, lightpath.wavelength].into_iter().chain(links)).end();
    }
    for (id, group) in (0..).zip(&plan.groups) {
        text.start("group", [id].into_iter().chain(group.demands.iter().map(|demand| demand.0))).end();
    }
    for (id, route) in (0..).zip(&plan.routes) {
        text.start("route", [id].into_iter().chain(route.lightpaths.iter().map(|lightpath| lightpath.0)))
            .end();
    }
    for (group, &route) in (0..).zip(&plan.working) {
        text.start("working", [group]).route(b' ', route).end();
    }
    for (event, moves) in (0..).zip(&plan.singles).filter(|(_, moves)| !moves.is_empty()) {
        text.start("single", [event]).moves(moves).end();
    }
    text
}

fn fill_row(text: &mut Text, plan: &Plan, stands_for: &[Vec<EventId>], second: EventId) {
    text.0.clear();
    let mut entries = Text::default();
    for (twin, moves) in plan.doubles.row_of(second).iter() {
        entries.0.clear();
        entries.moves(moves).end();
        for first in stands_for[twin.index()].iter().filter(|&&first| first != second) {
            text.start("double", [first.0, second.0]).0.extend_from_slice(&entries.0);
        }
    }
}

/// Lines in the making. Going through `fmt` would take several times as long.
#[derive(Clone, Default)]
struct Text(Vec<u8>);

impl Text {
    fn start(&mut self, record: &str, numbers: impl IntoIterator<Item = u32>) -> &mut Self {
        self.0.extend_from_slice(record.as_bytes());
        numbers.into_iter().for_each(|number| self.number(b' ', number));
        self
    }

    fn moves(&mut self, moves: &[Move]) -> &mut Self {
        for entry in moves {
            self.number(b' ', entry.group.0);
            self.route(b':', entry.route);
        }
        self
    }

    fn route(&mut self, separator: u8, route: RouteId) -> &mut Self {
        match route.if_routed() {
            Some(route) => self.number(separator, route.0),
            None => self.0.extend([separator, b'-']),
        }
        self
    }

    #[inline]
    fn number(&mut self, separator: u8, mut number: u32) {
        let start = self.0.len();
        let digits = number.checked_ilog10().unwrap_or(0) as usize + 1;
        // Growing by a fixed size and cutting back is quicker than a copy of varying size.
        self.0.extend_from_slice(&[separator; 16]);
        self.0.truncate(start + 1 + digits);
        for digit in self.0[start + 1..].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
        }
    }

    fn end(&mut self) {
        self.0.push(b'\n');
    }
}
