//! A quick proof that level-2 scenarios hold, for all that share a class of second events.
//!
//! A scenario's load has two shares. That of the groups whose working route crosses the second event changes little
//! from one first event to the next, so it is kept, and only the differences are booked. That of the first event's
//! level-1 routes is known beforehand, and is only compared with the room that is left. The few groups that both
//! failures touch are put right one by one.
//!
//! The screen never reports a violation. What it cannot prove, it hands on to the literal check.

use super::bookings::{Admitted, Bookings, Claim};
use super::classes::{Class, Classes};
use super::parts::Parts;
use crate::plan::{LightpathId, Move};

/// What is left to check of a row. Classes are those of first events, by position.
#[derive(Default)]
pub struct Open {
    /// Scenarios that are not proved.
    pub doubts: Vec<u32>,
    /// Scenarios that hold if they excuse a move: they really cut its group off, or lift the limits that it exceeds.
    pub excuses: Vec<(u32, Move)>,
}

pub fn screen_row(parts: &Parts, classes: &Classes, position: usize) -> Open {
    let second = &classes.all[position];
    let mut screen = Screen::new(parts, second);
    let overlaps = overlaps(classes, second);
    let mut overlaps = overlaps.as_slice();
    let mut lists = parts.plan.doubles.rows[second.twin.index()].iter().peekable();
    for (index, first) in (0..).zip(&classes.all) {
        while lists.next_if(|&(twin, _)| twin < first.twin).is_some() {}
        let listed = lists.peek().filter(|&&(twin, _)| twin == first.twin).map_or(&[][..], |list| list.1);
        let here = skip_while(&mut overlaps, |overlap| overlap.first == index);
        // A second failure within the same class touches no route, so level 1 has settled it.
        let proved = if index as usize == position {
            listed.is_empty()
        } else {
            screen.proves(index, first, listed, here)
        };
        if !proved {
            screen.open.doubts.push(index);
        }
    }
    screen.open
}

/// Takes the leading items that pass `test` off `items`, and returns them.
#[inline]
fn skip_while<'a, T>(items: &mut &'a [T], test: impl Fn(&T) -> bool) -> &'a [T] {
    let skipped;
    (skipped, *items) = items.split_at(items.iter().take_while(|item| test(item)).count());
    skipped
}

/// A group that a first failure has moved, and that matters to the second as well.
struct Overlap {
    first: u32,
    /// The group with its level-1 route.
    moved: Move,
    /// That route avoids the second event, which only the working route crosses.
    keeps_route: bool,
    /// Its position in the second event's level-1 list.
    seat: Option<u32>,
}

/// All overlaps with `second`, by first class and then group.
fn overlaps(classes: &Classes, second: &Class) -> Vec<Overlap> {
    let mut all = Vec::new();
    for &(first, moved) in second.dark.iter().flat_map(|lightpath| &classes.riders[lightpath.index()]) {
        all.push(Overlap { first, moved, keeps_route: false, seat: second.seat_of(moved.group) });
    }
    for (seat, &Move { group, .. }) in (0..).zip(second.moves) {
        for &(first, route) in &classes.backups[group.index()] {
            all.push(Overlap { first, moved: Move { group, route }, keeps_route: true, seat: Some(seat) });
        }
    }
    // Where a group appears both ways, the entry that loses its route sorts first and stays.
    all.sort_unstable_by_key(|overlap| {
        u64::from(overlap.first) << 33
            | u64::from(overlap.moved.group.0) << 1
            | u64::from(overlap.keeps_route)
    });
    all.dedup_by_key(|overlap| (overlap.first, overlap.moved));
    all
}

/// A group whose working route crosses the second event.
struct Seat {
    /// The claim of its level-1 route for that event; none if a second event drops the group.
    default: Claim,
    booked: Claim,
    /// The last class of first events that gave it something else than the default.
    taken_for: Option<u32>,
}

struct Screen<'a> {
    parts: &'a Parts<'a>,
    second: &'a Class<'a>,
    bookings: Bookings<'a>,
    seats: Vec<Seat>,
    /// The seats that the current scenario takes off their default, and those that the one before did.
    taken: Vec<u32>,
    taken_before: Vec<u32>,
    /// The claims that the current scenario alone releases and books.
    passing: Vec<[Claim; 2]>,
    open: Open,
}

impl<'a> Screen<'a> {
    fn new(parts: &'a Parts, second: &'a Class) -> Self {
        let mut bookings = Bookings::new(parts, second);
        // Level 1 has shown that defaults serve their groups, or that these are cut off, as they then stay.
        let seat = |&entry: &Move| {
            let survives = parts.traffic[entry.group.index()].survive == 2;
            let default = if survives { bookings.claim(entry) } else { Claim::default() };
            bookings.swap(Claim::default(), default);
            Seat { default, booked: default, taken_for: None }
        };
        let seats = second.moves.iter().map(seat).collect();
        let (taken, taken_before, passing, open) = Default::default();
        Self { parts, second, bookings, seats, taken, taken_before, passing, open }
    }

    /// Whether the scenario holds, given that it has the excuses that it notes.
    fn proves(&mut self, index: u32, first: &Class, listed: &[Move], overlaps: &[Overlap]) -> bool {
        let seated = self.seat_groups(index, listed, overlaps);
        let moved_again = self.move_again(index, first, listed, overlaps);
        // An exception that nothing has used is a bad route, or moves a group whose route still works. A booking on a
        // lightpath that crosses the first event shows as a lack of room, since that event needs all of it.
        let proved = moved_again.is_some_and(|moved| seated + moved == listed.len())
            && self.bookings.leave_room_for(first);
        while let Some([released, booked]) = self.passing.pop() {
            self.bookings.swap(booked, released);
        }
        proved
    }

    /// Books the groups that only the second failure moves. Returns how many of `listed` that used.
    fn seat_groups(&mut self, index: u32, listed: &[Move], overlaps: &[Overlap]) -> usize {
        std::mem::swap(&mut self.taken, &mut self.taken_before);
        for seat in overlaps.iter().filter_map(|overlap| overlap.seat) {
            self.take_seat(seat, index, Claim::default());
        }
        let mut used = 0;
        for &entry in listed {
            if let Some(Admitted { claim, seat: Some(seat), needs_excuse, .. }) = self.bookings.admit(entry)
                && self.seats[seat as usize].taken_for != Some(index)
            {
                self.take_seat(seat, index, claim);
                if needs_excuse {
                    self.open.excuses.push((index, entry));
                }
                used += 1;
            }
        }
        for seat in self.taken_before.drain(..) {
            let seat = &mut self.seats[seat as usize];
            if seat.taken_for != Some(index) {
                self.bookings.swap(std::mem::replace(&mut seat.booked, seat.default), seat.default);
            }
        }
        used
    }

    #[inline]
    fn take_seat(&mut self, position: u32, index: u32, claim: Claim) {
        let seat = &mut self.seats[position as usize];
        if seat.booked != claim {
            self.bookings.swap(std::mem::replace(&mut seat.booked, claim), claim);
        }
        seat.taken_for = Some(index);
        self.taken.push(position);
    }

    /// Books the groups that lose their level-1 route. Returns how many of `listed` that used.
    fn move_again(
        &mut self,
        index: u32,
        first: &Class,
        listed: &[Move],
        overlaps: &[Overlap],
    ) -> Option<usize> {
        let mut used = 0;
        for &Overlap { moved, seat, .. } in overlaps.iter().filter(|overlap| !overlap.keeps_route) {
            // The lost route is among the first event's needs, so its bandwidth is handed back here.
            let released = self.bookings.claim(moved);
            if self.parts.traffic[moved.group.index()].survive < 2 {
                self.book_in_passing(released, Claim::default());
                continue;
            }
            let exception = Move::find(listed, moved.group);
            used += usize::from(exception.is_some());
            let route = exception.or(seat.map(|seat| self.second.moves[seat as usize].route))?;
            // The group's own reserved lightpaths are in no claim, and one of them crosses the first event.
            let reserved = self.parts.reserved(moved.group);
            let is_dark = |lightpath: &LightpathId| {
                reserved.contains(lightpath) && first.dark.binary_search(lightpath).is_ok()
            };
            if self.parts.lightpaths(route).iter().any(is_dark) {
                return None;
            }
            let entry = Move { route, ..moved };
            let Admitted { claim, needs_excuse, .. } = self.bookings.admit(entry)?;
            if needs_excuse {
                self.open.excuses.push((index, entry));
            }
            self.book_in_passing(released, claim);
        }
        Some(used)
    }

    #[inline]
    fn book_in_passing(&mut self, released: Claim, booked: Claim) {
        self.bookings.swap(released, booked);
        self.passing.push([released, booked]);
    }
}
