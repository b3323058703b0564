//! The residual capacities: the room on each lightpath in the one scenario that a thread is planning.
//!
//! As in the paper's appendix on bandwidth, no other scenario is checked or updated. Working routes reserve bandwidth for
//! good, in the network. All else is taken here, and given back by [`Residual::reset`].

use super::optical::OpticalNetwork;
use super::problem::Bandwidth;
use crate::plan::LightpathId;

/// The room of a lightpath that has failed. It is below that of any overloaded one.
const DOWN: Bandwidth = Bandwidth::MIN / 2;

/// A bit for each of `lightpaths`, shared with every 64th other. One test then shows that most others are not among them.
#[inline(always)]
pub fn signature(lightpaths: &[LightpathId]) -> u64 {
    lightpaths.iter().fold(0, |bits, lightpath| bits | 1 << (lightpath.0 % 64))
}

/// What a group asks of a route: room for its volume on each lightpath that it *borrows*. On its own it has that reserved.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub volume: Bandwidth,
    own: &'a [LightpathId],
    signature: u64,
}

impl<'a> Claim<'a> {
    /// `signature` is that of `own`.
    #[inline(always)]
    pub fn new(volume: Bandwidth, own: &'a [LightpathId], signature: u64) -> Self {
        Self { volume, own, signature }
    }

    #[inline(always)]
    pub fn owns(self, lightpath: LightpathId) -> bool {
        self.signature & signature(&[lightpath]) != 0 && self.own.contains(&lightpath)
    }

    #[inline(always)]
    pub fn borrowed(self, route: &'a [LightpathId]) -> impl Iterator<Item = LightpathId> + 'a {
        route.iter().copied().filter(move |&lightpath| !self.owns(lightpath))
    }
}

/// `room` differs from the network's unreserved bandwidth only on `touched` lightpaths, and by changes not yet seen.
#[derive(Default)]
pub struct Residual {
    room: Vec<Bandwidth>,
    touched: Vec<LightpathId>,
    changes_seen: usize,
}

impl Residual {
    /// Gives back all that was taken, and repairs all that had failed.
    pub fn reset(&mut self, network: &OpticalNetwork) {
        self.catch_up(network);
        let unreserved = network.unreserved();
        // A plain copy moves about this many lightpaths in the time that one takes by itself.
        if 12 * self.touched.len() > unreserved.len() {
            self.room.copy_from_slice(unreserved);
        } else {
            self.touched
                .iter()
                .for_each(|lightpath| self.room[lightpath.index()] = unreserved[lightpath.index()]);
        }
        self.touched.clear();
    }

    /// Takes over what has changed in the network. Within a scenario, that may only be newly lit lightpaths.
    pub fn catch_up(&mut self, network: &OpticalNetwork) {
        let unreserved = network.unreserved();
        self.room.resize(unreserved.len(), 0);
        for lightpath in &network.changes()[self.changes_seen..] {
            self.room[lightpath.index()] = unreserved[lightpath.index()];
        }
        self.changes_seen = network.changes().len();
    }

    /// Becomes a copy of `other`, which has caught up with `network`.
    pub fn copy_from(&mut self, other: &Self, network: &OpticalNetwork) {
        self.reset(network);
        other
            .touched
            .iter()
            .for_each(|lightpath| self.room[lightpath.index()] = other.room[lightpath.index()]);
        self.touched.extend_from_slice(&other.touched);
    }

    #[inline]
    pub fn fail(&mut self, lightpaths: &[LightpathId]) {
        lightpaths.iter().for_each(|lightpath| self.room[lightpath.index()] = DOWN);
        self.touched.extend_from_slice(lightpaths);
    }

    /// By lightpath. It is below 0 on one that has failed, is put out or is overloaded.
    #[inline(always)]
    pub fn rooms(&self) -> &[Bandwidth] {
        &self.room
    }

    #[inline(always)]
    pub fn room(&self, lightpath: LightpathId) -> Bandwidth {
        self.room[lightpath.index()]
    }

    #[inline(always)]
    pub fn is_down(&self, lightpath: LightpathId) -> bool {
        self.room(lightpath) == DOWN
    }

    #[inline(always)]
    pub fn is_broken(&self, route: &[LightpathId]) -> bool {
        route.iter().fold(false, |broken, &lightpath| broken | self.is_down(lightpath))
    }

    /// Whether no lightpath of `route` has failed, and each has room for the claim or is its own.
    #[inline(always)]
    pub fn fits(&self, claim: Claim<'_>, route: &[LightpathId]) -> bool {
        route.iter().all(|&lightpath| {
            self.room(lightpath) >= claim.volume || (claim.owns(lightpath) && !self.is_down(lightpath))
        })
    }

    /// Lowers `least`, which is by lightpath, to the room that this scenario has left on those that are up.
    pub fn note_least(&self, least: &mut [Bandwidth]) {
        for &lightpath in self.touched.iter().filter(|&&lightpath| !self.is_down(lightpath)) {
            least[lightpath.index()] = least[lightpath.index()].min(self.room(lightpath));
        }
    }

    /// Takes `volume` on each of `lightpaths`, whether or not there is room. A negative one is given back.
    #[inline(always)]
    pub fn take(&mut self, lightpaths: impl Iterator<Item = LightpathId>, volume: Bandwidth) {
        for lightpath in lightpaths {
            self.room[lightpath.index()] -= volume;
            self.touched.push(lightpath);
        }
    }
}
