//! The ledger of many scenarios at once: a lightpath's room as a binary number, with one set of lanes for each digit.

use rayon::prelude::*;

use super::lanes::{Lanes, WIDTH};
use super::ranks::Ranks;
use crate::plan::LightpathId;
use crate::solver::Draft;
use crate::solver::optical::Optical;
use crate::solver::prefetch::prefetch;
use crate::solver::problem::{Bandwidth, Problem};
use crate::solver::sheet::Sheet;

/// How bandwidth is counted: in the largest unit that divides every group's volume.
#[derive(Clone, Copy)]
pub struct Scale {
    unit: Bandwidth,
    capacity: i32,
    /// The binary digits of a wavelength's capacity: one, where every group fills a wavelength.
    pub digits: usize,
}

impl Scale {
    pub fn new(problem: &Problem<'_>) -> Self {
        fn divisor(a: Bandwidth, b: Bandwidth) -> Bandwidth {
            if b == 0 { a } else { divisor(b, a % b) }
        }
        let volumes = problem.traffic.iter().map(|traffic| traffic.volume);
        let unit = volumes.reduce(divisor).unwrap_or(problem.capacity());
        let capacity = problem.capacity() / unit;
        Self { unit, capacity, digits: capacity.ilog2() as usize + 1 }
    }

    #[inline(always)]
    pub fn units(self, bandwidth: Bandwidth) -> i32 {
        bandwidth / self.unit
    }
}

/// The room that each single failure leaves on each lightpath; none where the lightpath fails.
pub struct Singles {
    pub scale: Scale,
    /// By tile, then lightpath, then digit.
    tiles: Vec<Vec<Lanes>>,
    lightpaths: usize,
}

impl Singles {
    /// `room` is what the working routes leave.
    pub fn new(scale: Scale, ranks: &Ranks, draft: &Draft, sheets: &[Sheet], room: &[Bandwidth]) -> Self {
        let mut singles = Self { scale, tiles: vec![Vec::new(); ranks.tiles()], lightpaths: 0 };
        singles.extend(ranks, &draft.optical, room);
        singles.tiles.par_iter_mut().zip(ranks.links.par_chunks(WIDTH)).for_each(|(tile, firsts)| {
            for (lane, first) in firsts.iter().enumerate() {
                for (lightpath, taken) in sheets[first.index()].amounts() {
                    write(
                        &mut tile[lightpath * scale.digits..][..scale.digits],
                        lane,
                        scale.units(room[lightpath] - taken),
                    );
                }
            }
        });
        singles
    }

    /// Enters the lightpaths that were lit since the last call. Those that `room` lacks carry no working route.
    pub fn extend(&mut self, ranks: &Ranks, optical: &Optical, room: &[Bandwidth]) {
        let digits = self.scale.digits;
        for (index, lightpath) in optical.lightpaths.iter().enumerate().skip(self.lightpaths) {
            let units = room.get(index).map_or(self.scale.capacity, |&room| self.scale.units(room));
            for tile in &mut self.tiles {
                tile.extend((0..digits).map(|digit| Lanes::all_if(units >> digit & 1 == 1)));
            }
            for (tile, lane) in lightpath.links.iter().map(|&link| ranks.place(link)) {
                write(&mut self.tiles[tile][index * digits..], lane, 0);
            }
        }
        self.lightpaths = optical.lightpaths.len();
    }
}

fn write(number: &mut [Lanes], lane: usize, units: i32) {
    (0..).zip(number).for_each(|(digit, lanes)| lanes.set(lane, units >> digit & 1 == 1));
}

/// The memory of [`Rooms`], kept from one pass to the next.
#[derive(Default)]
pub struct Changes {
    /// By lightpath: where its digits end in `numbers`, or 0 while they are as in [`Singles`].
    ends: Vec<u32>,
    changed: Vec<LightpathId>,
    numbers: Vec<Lanes>,
}

/// The room in the scenarios of one pass.
pub struct Rooms<'a> {
    singles: &'a [Lanes],
    digits: usize,
    changes: &'a mut Changes,
}

impl<'a> Rooms<'a> {
    pub fn new(singles: &'a Singles, tile: usize, changes: &'a mut Changes) -> Self {
        changes.changed.drain(..).for_each(|lightpath| changes.ends[lightpath.index()] = 0);
        changes.ends.resize(singles.lightpaths, 0);
        changes.numbers.clear();
        Self { singles: &singles.tiles[tile], digits: singles.scale.digits, changes }
    }

    /// Starts to fetch the lightpath's room.
    #[inline(always)]
    pub fn expect(&self, lightpath: LightpathId) {
        prefetch(&self.singles[lightpath.index() * self.digits]);
    }

    /// The lanes in which the lightpath has room for `units`.
    #[inline(always)]
    pub fn having(&self, lightpath: LightpathId, units: i32) -> Lanes {
        let end = self.changes.ends[lightpath.index()] as usize;
        let (numbers, end) = std::hint::select_unpredictable(
            end == 0,
            (self.singles, (lightpath.index() + 1) * self.digits),
            (&self.changes.numbers, end),
        );
        if self.digits == 1 {
            return numbers[end - 1];
        }
        let mut at_least = !Lanes::NONE;
        for (digit, &room) in numbers[end - self.digits..end].iter().enumerate() {
            at_least = if units >> digit & 1 == 1 { at_least & room } else { at_least | room };
        }
        at_least
    }

    /// Adds `units` to the lightpath's room in `lanes`. Negative ones take room, of which there must be enough.
    #[inline(always)]
    pub fn add(&mut self, lightpath: LightpathId, units: i32, lanes: Lanes) {
        let Changes { ends, changed, numbers } = self.changes;
        if ends[lightpath.index()] == 0 {
            self.singles[lightpath.index() * self.digits..][..self.digits]
                .iter()
                .for_each(|&digit| numbers.push(digit));
            ends[lightpath.index()] = numbers.len() as u32;
            changed.push(lightpath);
        }
        let (end, mut carry) = (ends[lightpath.index()] as usize, Lanes::NONE);
        for (digit, room) in numbers[end - self.digits..end].iter_mut().enumerate() {
            let added = lanes & Lanes::all_if(units >> digit & 1 == 1);
            (*room, carry) = (*room ^ added ^ carry, (*room & added) | (carry & (*room ^ added)));
        }
    }
}
