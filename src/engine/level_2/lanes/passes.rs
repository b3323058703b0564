//! The passes over one row, and the memory that each thread keeps for them.

use std::ops::Range;

use super::pass::{Movers, Pass, Supply};
use super::rooms::{Changes, Rooms};
use super::set::{Lanes, WIDTH};
use super::tables::Tables;
use crate::engine::problem::Bandwidth;
use crate::engine::route_index::RouteIndex;
use crate::engine::vector::Vectors;
use crate::network::EventId;
use crate::plan::{Move, Row};

/// Some scenarios of one row.
pub struct Batch<'a> {
    pub tables: &'a Tables<'a>,
    pub index: &'a RouteIndex,
    pub second: EventId,
    pub tiles: Range<usize>,
}

#[derive(Default)]
pub struct Passes {
    vectors: Vectors,
    alone: Vec<Bandwidth>,
    changes: Changes,
    movers: Movers,
    /// By tile and lane. All are empty between runs.
    exceptions: Vec<[Vec<Move>; WIDTH]>,
}

impl Passes {
    /// Runs a pass for each tile. It takes the scenarios that those settle out of `open`, and gives their exceptions.
    pub fn run(&mut self, batch: &Batch<'_>, open: &mut [Lanes], supply: &mut impl Supply) -> Row {
        let Batch { tables, second, .. } = *batch;
        tables.rooms_after(second, &mut self.alone);
        self.exceptions.resize_with(tables.tiles.len(), || std::array::from_fn(|_| Vec::new()));
        for (tile, open) in batch.tiles.clone().zip(open).filter(|(_, open)| !open.is_empty()) {
            let settled = match tables.scale.digits {
                1 => self.pass::<true>(batch, tile, *open, supply),
                _ => self.pass::<false>(batch, tile, *open, supply),
            };
            *open = *open & !settled;
            open.for_each(|lane| self.exceptions[tile][lane].clear());
        }
        let lists = || self.exceptions[batch.tiles.clone()].iter().flatten();
        let mut row =
            Row::with_capacity(lists().filter(|list| !list.is_empty()).count(), lists().map(Vec::len).sum());
        for &first in tables.tiling.in_order() {
            let (tile, lane) = tables.tiling.tile_and_lane(first);
            row.push(first, &self.exceptions[tile][lane]);
            self.exceptions[tile][lane].clear();
        }
        row
    }

    fn pass<const ONE_DIGIT: bool>(
        &mut self,
        batch: &Batch<'_>,
        tile: usize,
        open: Lanes,
        supply: &mut impl Supply,
    ) -> Lanes {
        let (Batch { tables, index, second, .. }, Self { vectors, alone, changes, movers, exceptions }) =
            (batch, self);
        vectors.run(
            #[inline(always)]
            || {
                let rooms = Rooms::<ONE_DIGIT>::new(&tables.tiles[tile].rooms, changes);
                let exceptions = &mut exceptions[tile];
                Pass { tables, index, second: *second, tile, alone, rooms, exceptions }
                    .settle(open, movers, supply)
            },
        )
    }
}
