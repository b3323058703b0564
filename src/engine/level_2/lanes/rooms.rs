//! The residual capacities of a tile's scenarios, all at once.
//!
//! A lightpath's room is a binary number with a set of lanes for each digit. Say it has room for 2, 1 and 3 units in
//! three lanes. Its lowest digit is then the set of the last two lanes, and the next digit that of the first and last.
//! Comparing and adding go digit by digit, as in a circuit, for all lanes in one operation.
//!
//! Where every group fills a wavelength, there is one digit. Otherwise the digits of all lightpaths would not fit in the
//! cache. A lightpath then lists the few lanes in which it has less room than in the rest, and gets its digits only when
//! a pass changes it.

use super::set::{Lanes, WORDS};
use crate::engine::prefetch::prefetch;
use crate::plan::LightpathId;

/// The most binary digits of a room.
pub const MOST_DIGITS: usize = (u32::BITS - WORDS.ilog2()) as usize;

/// Some lanes of one word, in which a lightpath has the same room.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct LessRoom {
    lanes: u64,
    units_and_word: u32,
}

impl LessRoom {
    #[inline(always)]
    fn word(self) -> usize {
        self.units_and_word as usize % WORDS
    }

    #[inline(always)]
    fn units(self) -> i32 {
        (self.units_and_word / WORDS as u32) as i32
    }
}

/// The rooms of one tile before a pass, by lightpath.
#[derive(Default)]
pub struct StartingRooms {
    digits: usize,
    /// With one digit.
    flags: Vec<Lanes>,
    /// With more.
    outlines: Vec<Outline>,
    less: Vec<LessRoom>,
}

/// A lightpath's room in most lanes, and where the others are listed.
#[derive(Clone, Copy)]
struct Outline {
    mostly: i32,
    start: u32,
    end: u32,
    /// So many at the start have no room at all.
    without: u32,
}

impl StartingRooms {
    pub fn new(digits: usize) -> Self {
        Self { digits, ..Self::default() }
    }

    /// Adds a lightpath with room for `units`, but for some distinct lanes that have `less`.
    pub fn push(&mut self, units: i32, less: &[(u16, i32)]) {
        let less = less.iter().map(|&(lane, units)| (usize::from(lane), units));
        if self.digits == 1 {
            let mut flags = Lanes::all_if(units == 1);
            less.for_each(|(lane, units)| flags.set(lane, units == 1));
            return self.flags.push(flags);
        }
        let start = self.less.len();
        for (lane, units) in less {
            let (lanes, units_and_word) = (1 << (lane % 64), units as u32 * WORDS as u32 + lane as u32 / 64);
            match self.less[start..].iter_mut().rfind(|room| room.units_and_word == units_and_word) {
                Some(room) => room.lanes |= lanes,
                None => self.less.push(LessRoom { lanes, units_and_word }),
            }
        }
        self.less[start..].sort_unstable_by_key(|room| room.units_and_word);
        let without = self.less[start..].partition_point(|room| room.units() == 0) as u32;
        self.outlines.push(Outline {
            mostly: units,
            start: start as u32,
            end: self.less.len() as u32,
            without,
        });
    }

    /// The room in most lanes, and the others.
    #[inline(always)]
    fn of(&self, lightpath: LightpathId) -> (i32, &[LessRoom]) {
        let Outline { mostly, start, end, .. } = self.outlines[lightpath.index()];
        (mostly, &self.less[start as usize..end as usize])
    }
}

/// The rooms that a pass has changed. The memory is kept from one pass to the next.
#[derive(Default)]
pub struct Changes {
    /// By lightpath: where its digits end in `numbers`, or 0 while it is unchanged.
    ends: Vec<u32>,
    changed: Vec<LightpathId>,
    numbers: Vec<Lanes>,
}

/// The rooms during one pass over one tile. They are compiled apart for `ONE_DIGIT`.
pub struct Rooms<'a, const ONE_DIGIT: bool> {
    start: &'a StartingRooms,
    changes: &'a mut Changes,
}

impl<'a, const ONE_DIGIT: bool> Rooms<'a, ONE_DIGIT> {
    #[inline(always)]
    pub fn new(start: &'a StartingRooms, changes: &'a mut Changes) -> Self {
        changes.changed.drain(..).for_each(|lightpath| changes.ends[lightpath.index()] = 0);
        changes.ends.resize(start.flags.len().max(start.outlines.len()), 0);
        changes.numbers.clear();
        Self { start, changes }
    }

    /// Starts to fetch the rooms of `lightpaths`, so that the waits for memory overlap.
    #[inline(always)]
    pub fn prefetch(&self, lightpaths: &[LightpathId]) {
        for lightpath in lightpaths {
            if ONE_DIGIT {
                prefetch(&self.start.flags[lightpath.index()]);
            } else {
                let first = self.start.outlines[lightpath.index()].start as usize;
                [first, first + 5].iter().filter_map(|&place| self.start.less.get(place)).for_each(prefetch);
            }
        }
    }

    /// The one digit.
    #[inline(always)]
    fn flags(&self, lightpath: LightpathId) -> &Lanes {
        let end = self.changes.ends[lightpath.index()] as usize;
        let (unchanged, changed) = ((&self.start.flags, lightpath.index() + 1), (&self.changes.numbers, end));
        let (numbers, end) = std::hint::select_unpredictable(end == 0, unchanged, changed);
        &numbers[end - 1]
    }

    /// The digits of a lightpath that has been changed.
    #[inline(always)]
    fn digits(&self, lightpath: LightpathId) -> Option<&[Lanes]> {
        let end = self.changes.ends[lightpath.index()] as usize;
        self.changes.numbers.get(end.checked_sub(self.start.digits)?..end)
    }

    /// The lanes in which the lightpath has room for `units`.
    #[inline(always)]
    fn having(&self, lightpath: LightpathId, mut units: i32) -> Lanes {
        let Some(digits) = self.digits(lightpath) else {
            let (mostly, less) = self.start.of(lightpath);
            let mut lacking = Lanes::NONE;
            for room in less {
                lacking.flip_if(room.word(), room.lanes, room.units() < units);
            }
            return Lanes::all_if(mostly >= units) & !lacking;
        };
        // From the lowest digit up: the lanes in which the digits so far are at least those of `units`.
        let (mut at_least, zeros) = (!Lanes::NONE, units.trailing_zeros() as usize);
        units >>= zeros;
        for &room in &digits[zeros..] {
            at_least = (at_least & room) | ((at_least | room) & Lanes::all_if(units & 1 == 0));
            units >>= 1;
        }
        at_least
    }

    /// Those of the `lanes` in which all of `lightpaths` have room for `units`.
    #[inline(always)]
    pub fn with_room(&self, lightpaths: &[LightpathId], units: i32, mut lanes: Lanes) -> Lanes {
        for &lightpath in lightpaths {
            if !ONE_DIGIT && lanes.is_empty() {
                break;
            }
            lanes = lanes & if ONE_DIGIT { *self.flags(lightpath) } else { self.having(lightpath, units) };
        }
        lanes
    }

    /// Whether the lightpath has room for `units` in one lane.
    #[inline(always)]
    pub fn has(&self, lightpath: LightpathId, units: i32, lane: usize) -> bool {
        if ONE_DIGIT {
            return self.flags(lightpath).has(lane);
        }
        let (mostly, less) = self.start.of(lightpath);
        if mostly < units {
            return false;
        }
        match self.digits(lightpath) {
            Some(digits) => {
                digits.iter().rfold(0, |room, digit| 2 * room + i32::from(digit.has(lane))) >= units
            }
            None => {
                let lacks = |room: &LessRoom| {
                    (room.word() == lane / 64) & (room.lanes >> (lane % 64) & 1 == 1) & (room.units() < units)
                };
                !less.iter().fold(false, |any, room| any | lacks(room))
            }
        }
    }

    /// Adds `units` to the room of each of `lightpaths` in `lanes`. Negative ones take room, of which there must be enough.
    #[inline(always)]
    pub fn add(&mut self, lightpaths: &[LightpathId], units: i32, lanes: Lanes) {
        let digits = if ONE_DIGIT { 1 } else { self.start.digits };
        for &lightpath in lightpaths {
            if self.changes.ends[lightpath.index()] == 0 {
                self.write_out(lightpath);
            }
            let (end, mut carry, mut units) =
                (self.changes.ends[lightpath.index()] as usize, Lanes::NONE, units);
            for room in &mut self.changes.numbers[end - digits..end] {
                let added = lanes & Lanes::all_if(ONE_DIGIT || units & 1 == 1);
                (*room, carry) = (*room ^ added ^ carry, (*room & added) | (carry & (*room ^ added)));
                units >>= 1;
            }
        }
    }

    /// Gives an unchanged lightpath its digits among the changed ones.
    #[inline(always)]
    fn write_out(&mut self, lightpath: LightpathId) {
        let Changes { ends, changed, numbers } = self.changes;
        if ONE_DIGIT {
            numbers.push(self.start.flags[lightpath.index()]);
        } else {
            let (start, (mostly, less)) = (numbers.len(), self.start.of(lightpath));
            let (none, some) = less.split_at(self.start.outlines[lightpath.index()].without as usize);
            let mut others = !Lanes::NONE;
            for room in none {
                others.flip_if(room.word(), room.lanes, true);
            }
            for digit in 0..self.start.digits {
                numbers.push(others & Lanes::all_if(mostly >> digit & 1 == 1));
            }
            for room in some {
                let mut differing = room.units() ^ mostly;
                for digit in &mut numbers[start..] {
                    digit.flip_if(room.word(), room.lanes, differing & 1 == 1);
                    differing >>= 1;
                }
            }
        }
        ends[lightpath.index()] = numbers.len() as u32;
        changed.push(lightpath);
    }
}

#[test]
fn with_any_instructions_each_lane_keeps_the_room_that_plain_arithmetic_gives() {
    use rand::{RngExt, SeedableRng};

    use super::set::WIDTH;
    use crate::engine::vector::Vectors;

    fn check<const ONE_DIGIT: bool>(vectors: Vectors, digits: usize) {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(digits as u64);
        let (mut start, mut changes, mut plain) =
            (StartingRooms::new(digits), Changes::default(), Vec::new());
        for most in [(1 << digits) - 1, 1 << (digits - 1), 1].repeat(4) {
            let rooms = [(); WIDTH]
                .map(|()| if random.random_bool(0.1) { random.random_range(0..most) } else { most });
            let less = rooms.iter().enumerate().filter(|(_, room)| **room < most);
            start.push(most, &less.map(|(lane, &room)| (lane as u16, room)).collect::<Vec<_>>());
            plain.push((most, rooms));
        }
        let mut rooms = Rooms::<ONE_DIGIT>::new(&start, &mut changes);
        for _ in 0..60 {
            let (lightpath, units) =
                (LightpathId(random.random_range(0..12)), random.random_range(1..1 << digits));
            let ((most, plain), change) =
                (&mut plain[lightpath.index()], if random.random() { units } else { -units });
            let having = vectors.run(
                #[inline(always)]
                || rooms.with_room(&[lightpath], units, !Lanes::NONE),
            );
            let mut lanes = Lanes::NONE;
            for (lane, room) in plain.iter_mut().enumerate() {
                assert_eq!([having.has(lane), rooms.has(lightpath, units, lane)], [*room >= units; 2]);
                lanes.set(lane, random.random() && (0..=*most).contains(&(*room + change)));
                *room += change * i32::from(lanes.has(lane));
            }
            vectors.run(
                #[inline(always)]
                || rooms.add(&[lightpath], change, lanes),
            );
        }
    }
    for vectors in Vectors::all() {
        check::<true>(vectors, 1);
        [2, 4, 7, MOST_DIGITS].into_iter().for_each(|digits| check::<false>(vectors, digits));
    }
}
