//! A quick proof that level-2 scenarios hold, for all that share a class of second links.
//!
//! A scenario's load has two shares. That of the groups whose working route crosses the second link changes little
//! from one first link to the next, so it is kept, and only the differences are booked. That of the first link's
//! level-1 routes is known beforehand, and is only compared with the room that is left. The few groups that both
//! failures touch are put right one by one.
//!
//! The screen never reports a violation. What it cannot prove, it hands on to the literal check.

use super::bookings::{Admitted, Bookings, Claim};
use super::classes::{Class, Classes};
use super::parts::Parts;
use crate::plan::{GroupId, LightpathId, Move, RouteId};

/// What is left to check of a row. Classes are those of first links, by position.
#[derive(Default)]
pub struct Open {
    /// Scenarios that are not proved.
    pub doubts: Vec<u32>,
    /// Scenarios that hold if they really cut the group off.
    pub cut_offs: Vec<(u32, GroupId)>,
}

pub fn screen_row(parts: &Parts, classes: &Classes, position: usize) -> Open {
    let second = &classes.all[position];
    let mut screen = Screen::new(parts, second);
    let overlaps = overlaps(parts, classes, second);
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
    /// That route avoids the second link, which only the working route crosses.
    keeps_route: bool,
    /// Its position in the second link's level-1 list.
    seat: Option<u32>,
}

/// All overlaps with `second`, by first class and then group.
fn overlaps(parts: &Parts, classes: &Classes, second: &Class) -> Vec<Overlap> {
    let mut all = Vec::new();
    for &(first, moved) in second.dark.iter().flat_map(|lightpath| &classes.riders[lightpath.index()]) {
        all.push(Overlap { first, moved, keeps_route: false, seat: second.seat_of(moved.group) });
    }
    for (seat, &Move { group, .. }) in (0..).zip(second.moves) {
        for link in parts.reserved(group).iter().flat_map(|&lightpath| parts.links(lightpath)) {
            let first = classes.of_link[link.index()];
            let class = &classes.all[first as usize];
            if class.links[0] == *link
                && let Some(route) = Move::find(class.moves, group)
            {
                all.push(Overlap {
                    first,
                    moved: Move { group, route },
                    keeps_route: true,
                    seat: Some(seat),
                });
            }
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

/// A group whose working route crosses the second link.
struct Seat {
    /// The claim of its level-1 route for that link.
    default: Claim,
    booked: Claim,
    /// The last class of first links that gave it something else than the default.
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
            let default = bookings.claim(entry);
            bookings.swap(Claim::default(), default);
            Seat { default, booked: default, taken_for: None }
        };
        let seats = second.moves.iter().map(seat).collect();
        let (taken, taken_before, passing, open) = Default::default();
        Self { parts, second, bookings, seats, taken, taken_before, passing, open }
    }

    /// Whether the scenario holds, given that the cut-offs that it notes are true.
    fn proves(&mut self, index: u32, first: &Class, listed: &[Move], overlaps: &[Overlap]) -> bool {
        let seated = self.seat_groups(index, listed, overlaps);
        let moved_again = self.move_again(index, first, listed, overlaps);
        // An exception that nothing has used is a bad route, or moves a group whose route still works. A booking on a
        // lightpath that crosses the first link shows as a lack of room, since that link needs all of it.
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
            if let Some(Admitted { claim, seat: Some(seat), .. }) = self.bookings.admit(entry)
                && self.seats[seat as usize].taken_for != Some(index)
            {
                self.take_seat(seat, index, claim);
                self.note_cut_off(index, entry);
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
            let exception = Move::find(listed, moved.group);
            used += usize::from(exception.is_some());
            let route = exception.or(seat.map(|seat| self.second.moves[seat as usize].route))?;
            // The group's own reserved lightpaths are in no claim, and one of them crosses the first link.
            let reserved = self.parts.reserved(moved.group);
            let is_dark = |lightpath: &LightpathId| {
                reserved.contains(lightpath) && first.dark.binary_search(lightpath).is_ok()
            };
            if self.parts.lightpaths(route).iter().any(is_dark) {
                return None;
            }
            let booked = self.bookings.admit(Move { route, ..moved })?.claim;
            self.note_cut_off(index, Move { route, ..moved });
            // The lost route is among the first link's needs, so its bandwidth is handed back here.
            let released = self.bookings.claim(moved);
            self.bookings.swap(released, booked);
            self.passing.push([released, booked]);
        }
        Some(used)
    }

    #[inline]
    fn note_cut_off(&mut self, index: u32, entry: Move) {
        if entry.route == RouteId::CUT_OFF {
            self.open.cut_offs.push((index, entry.group));
        }
    }
}
