//! A quick proof that level-2 scenarios hold, for all that share a class of second events.
//!
//! A scenario's load has two shares. That of the groups whose working route crosses the second event changes little
//! from one first event to the next, so it is kept, and only the differences are booked. That of the first event's
//! level-1 routes is known beforehand, and is only compared with the room that is left. The few groups that both
//! failures touch are put right one by one.
//!
//! The screen never reports a violation. What it cannot prove, it hands on to the literal check.

use super::bookings::{Admitted, Bookings, Claim};
use super::classes::{TwinClass, TwinClasses};
use super::parts::Parts;
use crate::plan::{LightpathId, Move};

/// What is left to check of a row. Classes are those of first events, by position.
#[derive(Default)]
pub struct Open {
    /// Scenarios that are not proved.
    pub doubts: Vec<u32>,
    /// Scenarios that hold on condition that they really cut a move's group off, or lift the limits that it exceeds.
    pub conditions: Vec<(u32, Move)>,
}

pub fn screen_row(parts: &Parts, classes: &TwinClasses, position: usize) -> Open {
    let second = &classes.all[position];
    let mut screen = Screen::new(parts, second);
    let overlaps = overlaps(classes, second);
    let mut overlaps = overlaps.as_slice();
    let mut lists = parts.plan.doubles.rows[second.twin.index()].iter().peekable();
    for (index, first) in (0..).zip(&classes.all) {
        while lists.next_if(|&(twin, _)| twin < first.twin).is_some() {}
        let listed = lists.peek().filter(|&&(twin, _)| twin == first.twin).map_or(&[][..], |list| list.1);
        let here = split_off_while(&mut overlaps, |overlap| overlap.first == index);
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
fn split_off_while<'a, T>(items: &mut &'a [T], test: impl Fn(&T) -> bool) -> &'a [T] {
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
    position: Option<u32>,
}

/// All overlaps with `second`, by first class and then group.
fn overlaps(classes: &TwinClasses, second: &TwinClass) -> Vec<Overlap> {
    let mut all = Vec::new();
    for &(first, moved) in second.down.iter().flat_map(|lightpath| &classes.moves_onto[lightpath.index()]) {
        all.push(Overlap { first, moved, keeps_route: false, position: second.position_of(moved.group) });
    }
    for (position, &Move { group, .. }) in (0..).zip(second.moves) {
        for &(first, route) in &classes.backups[group.index()] {
            all.push(Overlap {
                first,
                moved: Move { group, route },
                keeps_route: true,
                position: Some(position),
            });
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
struct HitGroup {
    /// The claim of its level-1 route for that event; none if a second event drops the group.
    default: Claim,
    booked: Claim,
    /// The last class of first events that gave it something else than the default.
    replaced_for: Option<u32>,
}

struct Screen<'a> {
    parts: &'a Parts<'a>,
    second: &'a TwinClass<'a>,
    bookings: Bookings<'a>,
    hit_groups: Vec<HitGroup>,
    /// The positions of the groups that the current scenario takes off their default, and those that the one before did.
    taken: Vec<u32>,
    taken_before: Vec<u32>,
    /// The claims that the current scenario alone releases and books.
    passing: Vec<[Claim; 2]>,
    open: Open,
}

impl<'a> Screen<'a> {
    fn new(parts: &'a Parts, second: &'a TwinClass) -> Self {
        let mut bookings = Bookings::new(parts, second);
        // Level 1 has shown that defaults serve their groups, or that these are cut off, as they then stay.
        let hit_group = |&entry: &Move| {
            let survives = parts.traffic[entry.group.index()].survive == 2;
            let default = if survives { bookings.claim(entry) } else { Claim::default() };
            bookings.swap(Claim::default(), default);
            HitGroup { default, booked: default, replaced_for: None }
        };
        let hit_groups = second.moves.iter().map(hit_group).collect();
        let (taken, taken_before, passing, open) = Default::default();
        Self { parts, second, bookings, hit_groups, taken, taken_before, passing, open }
    }

    /// Whether the scenario holds, on the conditions that it notes.
    fn proves(&mut self, index: u32, first: &TwinClass, listed: &[Move], overlaps: &[Overlap]) -> bool {
        let moved_once = self.move_once(index, listed, overlaps);
        let moved_again = self.move_again(index, first, listed, overlaps);
        // An exception that nothing has used is a bad route, or moves a group whose route still works. A booking on a
        // lightpath that crosses the first event shows as a lack of room, since that event needs all of it.
        let proved = moved_again.is_some_and(|moved| moved_once + moved == listed.len())
            && self.bookings.leave_room_for(first);
        while let Some([released, booked]) = self.passing.pop() {
            self.bookings.swap(booked, released);
        }
        proved
    }

    /// Books the groups that only the second failure moves. Returns how many of `listed` that used.
    fn move_once(&mut self, index: u32, listed: &[Move], overlaps: &[Overlap]) -> usize {
        std::mem::swap(&mut self.taken, &mut self.taken_before);
        for position in overlaps.iter().filter_map(|overlap| overlap.position) {
            self.replace_default(position, index, Claim::default());
        }
        let mut used = 0;
        for &entry in listed {
            if let Some(Admitted { claim, position: Some(position), is_conditional, .. }) =
                self.bookings.admit(entry)
                && self.hit_groups[position as usize].replaced_for != Some(index)
            {
                self.replace_default(position, index, claim);
                if is_conditional {
                    self.open.conditions.push((index, entry));
                }
                used += 1;
            }
        }
        for position in self.taken_before.drain(..) {
            let hit = &mut self.hit_groups[position as usize];
            if hit.replaced_for != Some(index) {
                self.bookings.swap(std::mem::replace(&mut hit.booked, hit.default), hit.default);
            }
        }
        used
    }

    #[inline]
    fn replace_default(&mut self, position: u32, index: u32, claim: Claim) {
        let hit = &mut self.hit_groups[position as usize];
        if hit.booked != claim {
            self.bookings.swap(std::mem::replace(&mut hit.booked, claim), claim);
        }
        hit.replaced_for = Some(index);
        self.taken.push(position);
    }

    /// Books the groups that lose their level-1 route. Returns how many of `listed` that used.
    fn move_again(
        &mut self,
        index: u32,
        first: &TwinClass,
        listed: &[Move],
        overlaps: &[Overlap],
    ) -> Option<usize> {
        let mut used = 0;
        for &Overlap { moved, position, .. } in overlaps.iter().filter(|overlap| !overlap.keeps_route) {
            // The lost route is among the first event's needs, so its bandwidth is handed back here.
            let released = self.bookings.claim(moved);
            if self.parts.traffic[moved.group.index()].survive < 2 {
                self.book_in_passing(released, Claim::default());
                continue;
            }
            let exception = Move::find(listed, moved.group);
            used += usize::from(exception.is_some());
            let route = exception.or(position.map(|position| self.second.moves[position as usize].route))?;
            // The group's own reserved lightpaths are in no claim, and one of them crosses the first event.
            let reserved = self.parts.reserved(moved.group);
            let is_down = |lightpath: &LightpathId| {
                reserved.contains(lightpath) && first.down.binary_search(lightpath).is_ok()
            };
            if self.parts.lightpaths(route).iter().any(is_down) {
                return None;
            }
            let entry = Move { route, ..moved };
            let Admitted { claim, is_conditional, .. } = self.bookings.admit(entry)?;
            if is_conditional {
                self.open.conditions.push((index, entry));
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
