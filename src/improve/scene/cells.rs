//! The bandwidth that one scenario takes on each lightpath.

use crate::improve::routes::Routes;
use crate::improve::state::{State, signature};
use crate::plan::{GroupId, LightpathId, RouteId};
use crate::solver::problem::Bandwidth;

/// The `taken` of a lightpath that has failed.
pub const DOWN: Bandwidth = Bandwidth::MAX;

#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// By all routes of the scenario.
    pub taken: Bandwidth,
    /// The part of that which belongs to level-1 routes that must stay.
    pub fixed: Bandwidth,
    /// What disputes over it have added to its price.
    pub quarrels: u32,
}

/// All cells are zero but those in `touched`.
#[derive(Clone, Default)]
pub struct Cells {
    pub cells: Vec<Cell>,
    pub touched: Vec<LightpathId>,
}

/// What a group brings to a route: its volume, and the working route on which that is reserved.
#[derive(Clone, Copy)]
pub struct Rider {
    pub volume: Bandwidth,
    working: RouteId,
    signature: u64,
}

impl Rider {
    #[inline(always)]
    pub fn of(state: &State<'_>, group: GroupId) -> Self {
        let index = group.index();
        Self {
            volume: state.traffic[index].volume,
            working: state.working[index],
            signature: state.signatures[index],
        }
    }

    #[inline(always)]
    pub fn owns(self, routes: &Routes, lightpath: LightpathId) -> bool {
        self.signature & signature(lightpath) != 0 && routes.get(self.working).contains(&lightpath)
    }
}

impl Cells {
    pub fn reset(&mut self, lightpaths: usize) {
        for lightpath in &self.touched {
            self.cells[lightpath.index()] = Cell::default();
        }
        self.touched.clear();
        self.cells.resize(lightpaths, Cell::default());
    }

    pub fn fail(&mut self, lightpaths: &[LightpathId]) {
        for lightpath in lightpaths {
            self.cells[lightpath.index()].taken = DOWN;
        }
        self.touched.extend_from_slice(lightpaths);
    }

    /// Below 0 on a lightpath that has failed, is put out or is overloaded.
    #[inline(always)]
    pub fn room(&self, state: &State<'_>, lightpath: LightpathId) -> Bandwidth {
        state.unreserved[lightpath.index()] - self.cells[lightpath.index()].taken
    }

    #[inline(always)]
    pub fn is_down(&self, lightpath: LightpathId) -> bool {
        self.cells[lightpath.index()].taken == DOWN
    }

    #[inline(always)]
    pub fn breaks(&self, route: &[LightpathId]) -> bool {
        route.iter().fold(false, |broken, &lightpath| broken | self.is_down(lightpath))
    }

    #[inline(always)]
    pub fn fits(&self, state: &State<'_>, routes: &Routes, rider: Rider, route: &[LightpathId]) -> bool {
        for &lightpath in route {
            if self.room(state, lightpath) < rider.volume
                && (!rider.owns(routes, lightpath) || self.is_down(lightpath))
            {
                return false;
            }
        }
        true
    }

    /// Takes the rider's bandwidth, or with a `sign` of -1 gives it back.
    #[inline(always)]
    pub fn take(&mut self, routes: &Routes, rider: Rider, route: &[LightpathId], sign: Bandwidth) {
        for &lightpath in route {
            if !rider.owns(routes, lightpath) {
                self.cells[lightpath.index()].taken += sign * rider.volume;
                self.touched.push(lightpath);
            }
        }
    }
}
