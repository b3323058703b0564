//! A quick proof that level-2 scenarios hold, for all that share a class of second links.
//!
//! A scenario's load has two shares. That of the groups whose working route crosses the second link changes little
//! from one first link to the next, so it is kept, and only the differences are booked. That of the first link's
//! level-1 routes is known beforehand, and is only compared with the room that is left. The few groups that both
//! failures touch are put right one by one.
//!
//! The screen never reports a violation. What it cannot prove, it hands on to the literal check.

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Overlap {
    first: u32,
    /// The group with its level-1 route.
    moved: Move,
    /// That route avoids the second link, which only the working route crosses.
    keeps_route: bool,
}

/// All overlaps with `second`, by first class and then group.
fn overlaps(parts: &Parts, classes: &Classes, second: &Class) -> Vec<Overlap> {
    let riders = second.dark.iter().flat_map(|lightpath| &classes.riders[lightpath.index()]);
    let mut all: Vec<Overlap> =
        riders.map(|&(first, moved)| Overlap { first, moved, keeps_route: false }).collect();
    for group in second.moves.iter().map(|entry| entry.group) {
        for link in parts.reserved(group).iter().flat_map(|&lightpath| parts.links(lightpath)) {
            let first = classes.of_link[link.index()];
            let class = &classes.all[first as usize];
            if class.links[0] == *link {
                let route = Move::find(class.moves, group);
                all.extend(route.map(|route| Overlap {
                    first,
                    moved: Move { group, route },
                    keeps_route: true,
                }));
            }
        }
    }
    // Where a group appears both ways, the entry that loses its route sorts first and stays.
    all.sort_unstable();
    all.dedup_by_key(|overlap| (overlap.first, overlap.moved));
    all
}

/// A group whose working route crosses the second link.
struct Seat {
    group: GroupId,
    /// Its level-1 route for that link.
    default: RouteId,
    /// The route whose load is booked, which is known to serve it and to avoid the second link.
    booked: RouteId,
}

struct Screen<'a> {
    parts: &'a Parts<'a>,
    second: &'a Class<'a>,
    /// By lightpath: whether it crosses the second link.
    dark: Vec<bool>,
    seats: Vec<Seat>,
    /// By lightpath: the Mbps left by working routes and bookings.
    room: Vec<i64>,
    /// How many lightpaths have less room than none.
    overfull: isize,
    /// Bookings of the current scenario alone, each with its sign.
    passing: Vec<(Move, i64)>,
    open: Open,
}

impl<'a> Screen<'a> {
    fn new(parts: &'a Parts, second: &'a Class) -> Self {
        let mut dark = vec![false; parts.free.len()];
        second.dark.iter().for_each(|lightpath| dark[lightpath.index()] = true);
        let seat = |entry: &Move| Seat { group: entry.group, default: entry.route, booked: RouteId::CUT_OFF };
        let seats = second.moves.iter().map(seat).collect();
        let room = parts.free.clone();
        Self { parts, second, dark, seats, room, overfull: 0, passing: Vec::new(), open: Open::default() }
    }

    /// Whether the scenario holds, given that the cut-offs that it notes are true.
    fn proves(&mut self, index: u32, first: &Class, listed: &[Move], overlaps: &[Overlap]) -> bool {
        let used =
            self.seat_groups(index, listed, overlaps).zip(self.move_again(index, first, listed, overlaps));
        // An exception that nothing has used moves a group whose route still works. A booking on a lightpath that
        // crosses the first link shows as a lack of room, since that link needs all of it.
        let proved = used.is_some_and(|(seated, moved)| seated + moved == listed.len())
            && self.overfull == 0
            && first.needs.iter().all(|&(lightpath, mbps)| self.room[lightpath.index()] >= mbps);
        while let Some((entry, sign)) = self.passing.pop() {
            self.book(entry, -sign);
        }
        proved
    }

    /// Books the groups that only the second failure moves. Returns how many of `listed` that used.
    fn seat_groups(&mut self, index: u32, mut listed: &[Move], mut overlaps: &[Overlap]) -> Option<usize> {
        let mut used = 0;
        for position in 0..self.seats.len() {
            let Seat { group, default, booked } = self.seats[position];
            skip_while(&mut listed, |entry| entry.group < group);
            skip_while(&mut overlaps, |overlap| overlap.moved.group < group);
            let route = match (overlaps.first(), listed.first()) {
                (Some(overlap), _) if overlap.moved.group == group => RouteId::CUT_OFF,
                (_, Some(entry)) if entry.group == group => {
                    used += 1;
                    listed = &listed[1..];
                    if entry.route == RouteId::CUT_OFF {
                        self.open.cut_offs.push((index, group));
                    }
                    entry.route
                }
                // A default of "cut off" is proved at level 1, and one more failure joins nothing.
                _ => default,
            };
            if route != booked {
                if route != default && !self.serves(Move { group, route }) {
                    return None;
                }
                self.book(Move { group, route: booked }, -1);
                self.book(Move { group, route }, 1);
                self.seats[position].booked = route;
            }
        }
        Some(used)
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
        for &Overlap { moved, .. } in overlaps.iter().filter(|overlap| !overlap.keeps_route) {
            let group = moved.group;
            let exception = Move::find(listed, group);
            used += usize::from(exception.is_some());
            let route = exception.or_else(|| Move::find(self.second.moves, group))?;
            let is_dark = |lightpath: &LightpathId| first.dark.binary_search(lightpath).is_ok();
            if !self.serves(Move { group, route }) || self.parts.lightpaths(route).iter().any(is_dark) {
                return None;
            }
            if route == RouteId::CUT_OFF {
                self.open.cut_offs.push((index, group));
            }
            // The lost route is among the first link's needs, so its bandwidth is handed back here.
            for (entry, sign) in [(moved, -1), (Move { group, route }, 1)] {
                self.book(entry, sign);
                self.passing.push((entry, sign));
            }
        }
        Some(used)
    }

    /// Whether the route is "cut off", or else joins the group's terminals and avoids the second link.
    #[inline]
    fn serves(&self, Move { group, route }: Move) -> bool {
        route == RouteId::CUT_OFF
            || self.parts.joins(route, group)
                && !self.parts.lightpaths(route).iter().any(|lightpath| self.dark[lightpath.index()])
    }

    #[inline]
    fn book(&mut self, Move { group, route }: Move, sign: i64) {
        let mbps = sign * self.parts.traffic[group.index()].mbps;
        for lightpath in self.parts.unreserved(group, route) {
            let room = &mut self.room[lightpath.index()];
            self.overfull += isize::from(*room < mbps) - isize::from(*room < 0);
            *room -= mbps;
        }
    }
}
