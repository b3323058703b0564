//! The residual capacities of a tile's scenarios, all at once.
//!
//! A lightpath's room is a binary number with a set of lanes for each digit. Say it has room for 2, 1 and 3 units in
//! three lanes. Its lowest digit is then the set of the last two lanes, and the next digit that of the first and last.
//! Comparing and adding go digit by digit, as in a circuit, for all lanes in one operation.

use rayon::prelude::*;

use super::lanes::Lanes;
use super::tiling::Tiling;
use crate::engine::prefetch::prefetch;
use crate::engine::problem::Bandwidth;
use crate::engine::state::PlanState;
use crate::engine::sweep::backups::Backups;
use crate::plan::LightpathId;

/// How bandwidth is counted: in the largest unit that divides every group's volume.
#[derive(Clone, Copy)]
pub struct Scale {
    unit: Bandwidth,
    /// The binary digits of a wavelength's capacity: one, where every group fills a wavelength.
    pub digits: usize,
}

impl Scale {
    pub fn new(state: &PlanState<'_>) -> Self {
        fn divisor(a: Bandwidth, b: Bandwidth) -> Bandwidth {
            if b == 0 { a } else { divisor(b, a % b) }
        }
        let capacity = state.problem.capacity();
        let unit =
            state.groups().traffic().iter().map(|traffic| traffic.volume).reduce(divisor).unwrap_or(capacity);
        Self { unit, digits: (capacity / unit).ilog2() as usize + 1 }
    }

    #[inline(always)]
    pub fn units(self, bandwidth: Bandwidth) -> i32 {
        bandwidth / self.unit
    }
}

/// The room that each first event and its backups leave on each lightpath; none where the event takes it down.
pub struct RoomsAfterFirst {
    pub scale: Scale,
    /// By tile, then lightpath, then digit.
    tiles: Vec<Vec<Lanes>>,
    lightpaths: usize,
}

impl RoomsAfterFirst {
    pub fn new(state: &PlanState<'_>, backups: &Backups, tiling: &Tiling, scale: Scale) -> Self {
        let mut rooms = Self { scale, tiles: vec![Vec::new(); tiling.tile_count()], lightpaths: 0 };
        rooms.catch_up(state, tiling);
        let unreserved = state.network.unreserved();
        rooms.tiles.par_iter_mut().enumerate().for_each(|(tile, numbers)| {
            for (lane, &first) in tiling.events(tile).iter().enumerate() {
                for &(lightpath, taken) in &backups.second(first).load {
                    let number = &mut numbers[lightpath.index() * scale.digits..][..scale.digits];
                    write(number, lane, scale.units(unreserved[lightpath.index()] - taken));
                }
            }
        });
        rooms
    }

    /// Enters the lightpaths that were lit since the last call, as if no backup used them.
    pub fn catch_up(&mut self, state: &PlanState<'_>, tiling: &Tiling) {
        let (network, digits) = (&state.network, self.scale.digits);
        for lightpath in LightpathId::all(network.lightpaths().len()).skip(self.lightpaths) {
            let units = self.scale.units(network.unreserved()[lightpath.index()]);
            for numbers in &mut self.tiles {
                numbers.extend((0..digits).map(|digit| Lanes::all_if(units >> digit & 1 == 1)));
            }
            let hitting = network.links(lightpath).iter().flat_map(|&link| state.events.hitting(link));
            for &event in hitting.filter(|&&event| state.events.is_paired(event)) {
                let (tile, lane) = tiling.tile_and_lane(event);
                write(&mut self.tiles[tile][lightpath.index() * digits..], lane, 0);
            }
        }
        self.lightpaths = network.lightpaths().len();
    }
}

fn write(number: &mut [Lanes], lane: usize, units: i32) {
    (0..).zip(number).for_each(|(digit, lanes)| lanes.set(lane, units >> digit & 1 == 1));
}

/// The rooms that a pass has changed. The memory is kept from one pass to the next.
#[derive(Default)]
pub struct Changes {
    /// By lightpath: where its digits end in `numbers`, or 0 while it is unchanged.
    ends: Vec<u32>,
    changed: Vec<LightpathId>,
    numbers: Vec<Lanes>,
}

/// The rooms during one pass over one tile.
pub struct Rooms<'a> {
    unchanged: &'a [Lanes],
    digits: usize,
    changes: &'a mut Changes,
}

impl<'a> Rooms<'a> {
    pub fn new(start: &'a RoomsAfterFirst, tile: usize, changes: &'a mut Changes) -> Self {
        changes.changed.drain(..).for_each(|lightpath| changes.ends[lightpath.index()] = 0);
        changes.ends.resize(start.lightpaths, 0);
        changes.numbers.clear();
        Self { unchanged: &start.tiles[tile], digits: start.scale.digits, changes }
    }

    #[inline(always)]
    pub fn prefetch(&self, lightpath: LightpathId) {
        prefetch(&self.unchanged[lightpath.index() * self.digits]);
    }

    /// The lanes in which the lightpath has room for `units`.
    #[inline(always)]
    pub fn having(&self, lightpath: LightpathId, units: i32) -> Lanes {
        let end = self.changes.ends[lightpath.index()] as usize;
        let (numbers, end) = std::hint::select_unpredictable(
            end == 0,
            (self.unchanged, (lightpath.index() + 1) * self.digits),
            (&self.changes.numbers, end),
        );
        if self.digits == 1 {
            return numbers[end - 1];
        }
        // From the lowest digit up: the lanes in which the digits so far are at least those of `units`.
        let mut at_least = !Lanes::NONE;
        for (digit, &room) in numbers[end - self.digits..end].iter().enumerate() {
            at_least = if units >> digit & 1 == 1 { at_least & room } else { at_least | room };
        }
        at_least
    }

    /// Adds `units` to the room of each of `lightpaths` in `lanes`. Negative ones take room, of which there must be enough.
    #[inline(always)]
    pub fn add(&mut self, lightpaths: &[LightpathId], units: i32, lanes: Lanes) {
        let Changes { ends, changed, numbers } = self.changes;
        for &lightpath in lightpaths {
            if ends[lightpath.index()] == 0 {
                for &digit in &self.unchanged[lightpath.index() * self.digits..][..self.digits] {
                    numbers.push(digit);
                }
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
}
