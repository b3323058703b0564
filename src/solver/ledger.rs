//! The room on each lightpath in the one scenario that is being planned (the paper's appendix on bandwidth).
//!
//! Working routes reserve bandwidth for good. All else is taken for one scenario and given back by [`Ledger::reset`].

use super::problem::Bandwidth;
use crate::plan::LightpathId;

/// Lightpaths in a fixed number, so that checking or loading a route has few branches. One may be repeated as filling.
pub type Block = [LightpathId; 4];

/// The lightpaths of `route` on which a group with the working route `own` has nothing reserved.
pub fn borrowed<'a>(
    route: &'a [LightpathId],
    own: &'a [LightpathId],
) -> impl Iterator<Item = LightpathId> + 'a {
    route.iter().copied().filter(|lightpath| !own.contains(lightpath))
}

/// Packs distinct lightpaths into blocks.
pub fn blocks(mut lightpaths: impl Iterator<Item = LightpathId>) -> impl Iterator<Item = Block> {
    std::iter::from_fn(move || {
        let mut block = [lightpaths.next()?; 4];
        block[1..].iter_mut().zip(&mut lightpaths).for_each(|(slot, lightpath)| *slot = lightpath);
        Some(block)
    })
}

/// What a scenario adds to some lightpaths, each named once but for filling.
pub type Load = [(Block, [Bandwidth; 4])];

/// `room` differs from `unreserved` only on lightpaths in `touched`.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    room: Vec<Bandwidth>,
    unreserved: Vec<Bandwidth>,
    touched: Vec<Block>,
}

impl Ledger {
    /// Enters the lightpaths that were lit since the last call, so that there are `lightpaths`.
    pub fn extend_to(&mut self, lightpaths: usize, capacity: Bandwidth) {
        self.room.resize(lightpaths, capacity);
        self.unreserved.resize(lightpaths, capacity);
    }

    #[inline]
    pub fn room(&self) -> &[Bandwidth] {
        &self.room
    }

    /// Reserves `volume` on a working route, in every scenario.
    pub fn reserve(&mut self, route: &[LightpathId], volume: Bandwidth) {
        for lightpath in route {
            self.room[lightpath.index()] -= volume;
            self.unreserved[lightpath.index()] -= volume;
        }
    }

    #[inline(always)]
    fn rooms(&self, block: &Block) -> [Bandwidth; 4] {
        let room = |slot: usize| self.room[block[slot].index()];
        [room(0), room(1), room(2), room(3)]
    }

    #[inline(always)]
    pub fn fits(&self, route: &[Block], volume: Bandwidth) -> bool {
        for block in route {
            let [a, b, c, d] = self.rooms(block);
            if a.min(b).min(c.min(d)) < volume {
                return false;
            }
        }
        true
    }

    /// Whether none of `lightpaths` has room for `volume`.
    #[inline(always)]
    pub fn lacks_everywhere(&self, lightpaths: &[Block], volume: Bandwidth) -> bool {
        for block in lightpaths {
            let [a, b, c, d] = self.rooms(block);
            if a.max(b).max(c.max(d)) >= volume {
                return false;
            }
        }
        true
    }

    /// Takes `volume` on `route` if it fits.
    #[inline(always)]
    pub fn try_take(&mut self, route: &[Block], volume: Bandwidth) -> bool {
        let fits = self.fits(route, volume);
        if fits {
            self.take(route, volume);
        }
        fits
    }

    #[inline(always)]
    fn lower(&mut self, &block: &Block, volumes: [Bandwidth; 4]) {
        // All are read before any is written, so that a repeated lightpath is charged once.
        let rooms = self.rooms(&block);
        let room = &mut self.room[..];
        for slot in 0..4 {
            room[block[slot].index()] = rooms[slot] - volumes[slot];
        }
        self.touched.push(block);
    }

    /// Takes `volume` for this scenario. A negative one gives it back.
    #[inline(always)]
    pub fn take(&mut self, route: &[Block], volume: Bandwidth) {
        for block in route {
            self.lower(block, [volume; 4]);
        }
    }

    /// As [`Ledger::take`], for lightpaths that are not packed.
    pub fn take_each(&mut self, lightpaths: impl Iterator<Item = LightpathId>, volume: Bandwidth) {
        blocks(lightpaths).for_each(|block| self.lower(&block, [volume; 4]));
    }

    #[inline]
    pub fn take_load(&mut self, load: &Load) {
        for (block, volumes) in load {
            self.lower(block, *volumes);
        }
    }

    /// What has been taken in this scenario.
    pub fn load(&self) -> Box<Load> {
        let mut lightpaths = self.touched.as_flattened().to_vec();
        lightpaths.sort_unstable();
        lightpaths.dedup();
        let taken =
            |lightpath: LightpathId| self.unreserved[lightpath.index()] - self.room[lightpath.index()];
        blocks(lightpaths.into_iter()).map(|block| (block, block.map(taken))).collect()
    }

    /// Ends a scenario.
    #[inline]
    pub fn reset(&mut self) {
        // A plain copy moves about this many lightpaths in the time that one block takes.
        if self.touched.len() * 48 > self.room.len() {
            self.room.copy_from_slice(&self.unreserved);
        } else {
            let (room, unreserved) = (&mut self.room[..], &self.unreserved[..]);
            let unreserved = &unreserved[..room.len()];
            for block in &self.touched {
                for lightpath in block {
                    room[lightpath.index()] = unreserved[lightpath.index()];
                }
            }
        }
        self.touched.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_gives_back_what_was_taken_but_not_what_is_reserved() {
        for lightpaths in [3, 300] {
            let mut ledger = Ledger::default();
            ledger.extend_to(lightpaths, 100);
            ledger.reserve(&[LightpathId(0)], 30);
            let route: Vec<Block> = blocks([LightpathId(0), LightpathId(2)].into_iter()).collect();
            ledger.take(&route, 50);
            assert_eq!(ledger.room()[..3], [20, 100, 50]);
            assert!(ledger.fits(&route, 20) && !ledger.fits(&route, 21));
            ledger.reset();
            assert_eq!(ledger.room()[..3], [70, 100, 100]);
        }
    }
}
