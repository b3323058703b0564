//! What all passes read. It is a copy of the state, so that passes can run while the coordinator lights lightpaths.

use rayon::prelude::*;

use super::rooms::{MOST_DIGITS, StartingRooms};
use super::set::Lanes;
use super::tiling::Tiling;
use crate::engine::level_2::backups::Backups;
use crate::engine::planner::Guarantee;
use crate::engine::problem::{Bandwidth, Problem};
use crate::engine::state::PlanState;
use crate::lists::Lists;
use crate::network::EventId;
use crate::plan::LightpathId;

/// The most memory for a set of lanes for each tile and each lightpath that level 1 has lit. Beyond it, planners take every scenario.
const MOST_BYTES: usize = 1 << 30;

/// From this many new lightpaths on, all threads enter them.
const MANY: usize = 512;

/// How bandwidth is counted: in the largest unit that divides every group's volume.
#[derive(Clone, Copy)]
pub struct Scale {
    unit: Bandwidth,
    /// The binary digits of a wavelength's capacity: one, where every group fills a wavelength.
    pub digits: usize,
}

impl Scale {
    fn new(state: &PlanState<'_>) -> Self {
        let capacity = state.problem.capacity();
        let unit = state.groups().common_divisor().unwrap_or(capacity);
        Self { unit, digits: (capacity / unit).ilog2() as usize + 1 }
    }

    #[inline(always)]
    pub fn units(self, bandwidth: Bandwidth) -> i32 {
        bandwidth / self.unit
    }
}

/// A lightpath, and a lane in which it is down.
type DownIn = (LightpathId, usize);

/// What the first events of one tile do.
pub struct Tile {
    /// The room that each event and its backups leave; none where the event takes it down.
    pub rooms: StartingRooms,
    /// By lightpath, up to the last one of a working route: the events that take it down.
    pub down: Vec<Lanes>,
}

pub struct Tables<'a> {
    pub problem: &'a Problem<'a>,
    pub backups: &'a Backups,
    pub tiling: Tiling,
    pub scale: Scale,
    pub tiles: Vec<Tile>,
    /// Whether all groups first try their usual routes.
    pub usual_first: bool,
    /// By lightpath.
    unreserved: Vec<Bandwidth>,
    /// By event: the lightpaths that it takes down.
    hit: Vec<Vec<LightpathId>>,
}

impl<'a> Tables<'a> {
    /// `None` where passes would not decide as the planner does, or would take too much memory.
    pub fn new(state: &PlanState<'a>, backups: &'a Backups, guarantee: Guarantee) -> Option<Self> {
        if !guarantee.is_complete() {
            return None;
        }
        let (tiling, scale, lightpaths) =
            (Tiling::new(state), Scale::new(state), state.network.lightpaths().len());
        if scale.digits > MOST_DIGITS || tiling.tile_count() * lightpaths * size_of::<Lanes>() > MOST_BYTES {
            return None;
        }
        let working =
            state.groups().ids().flat_map(|group| state.own(group)).max().map_or(0, |last| last.index() + 1);
        let tile = |_| Tile { rooms: StartingRooms::new(scale.digits), down: vec![Lanes::NONE; working] };
        let mut tables = Self {
            problem: state.problem,
            backups,
            tiles: (0..tiling.tile_count()).map(tile).collect(),
            tiling,
            scale,
            usual_first: guarantee == Guarantee::UsualThenOldest,
            unreserved: Vec::new(),
            hit: vec![Vec::new(); state.events.count()],
        };
        tables.catch_up(state);
        Some(tables)
    }

    /// Enters the lightpaths that were lit since the last call.
    pub fn catch_up(&mut self, state: &PlanState<'_>) {
        let Self { backups, tiling, scale, tiles, unreserved, hit, .. } = self;
        let (known, lit) = (unreserved.len(), state.network.lightpaths().len());
        unreserved.extend_from_slice(&state.network.unreserved()[known..]);
        // By tile: each new lightpath with the lanes in which it is down.
        let mut down = vec![Vec::new(); tiles.len()];
        let new = (known..lit).into_par_iter().with_min_len(MANY).map(LightpathId::new);
        for (lightpath, events) in new.map(|new| (new, state.events_hitting(&[new]))).collect::<Vec<_>>() {
            for event in events.into_iter().filter(|&event| state.events.is_paired(event)) {
                let (tile, lane) = tiling.tile_and_lane(event);
                down[tile].push((lightpath, lane));
                hit[event.index()].push(lightpath);
            }
        }
        let enter = |(index, (tile, down)): (usize, (&mut Tile, Vec<DownIn>))| {
            let mut less: Vec<_> =
                down.iter().map(|&(lightpath, lane)| (lightpath.index() - known, (lane as u16, 0))).collect();
            // Backups use only the lightpaths that were lit before the first call.
            for (lane, &first) in tiling.events(index).iter().enumerate().filter(|_| known == 0) {
                let left = |&(lightpath, load): &(LightpathId, Bandwidth)| {
                    (lightpath.index(), (lane as u16, scale.units(unreserved[lightpath.index()] - load)))
                };
                less.extend(backups.second(first).load.iter().map(left));
            }
            let less = Lists::grouped(lit - known, &less);
            (known..lit).for_each(|lightpath| {
                tile.rooms.push(scale.units(unreserved[lightpath]), &less[lightpath - known])
            });
            for (lightpath, lane) in down {
                tile.down.get_mut(lightpath.index()).into_iter().for_each(|lanes| lanes.set(lane, true));
            }
        };
        let least_tiles = if lit - known < MANY { usize::MAX } else { 1 };
        tiles.par_iter_mut().zip(down).enumerate().with_min_len(least_tiles).for_each(enter);
    }

    /// Sets `rooms`, by lightpath, to what is left when `event` happens alone. They are below 0 where it takes one down.
    pub fn rooms_after(&self, event: EventId, rooms: &mut Vec<Bandwidth>) {
        rooms.clone_from(&self.unreserved);
        self.backups
            .second(event)
            .load
            .iter()
            .for_each(|&(lightpath, load)| rooms[lightpath.index()] -= load);
        self.hit[event.index()].iter().for_each(|lightpath| rooms[lightpath.index()] = -1);
    }
}
