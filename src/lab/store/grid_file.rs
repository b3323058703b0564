//! `grid.json`. It holds each set of settings once, however many runs share it.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Store;
use super::checksummed::{self, Found};
use crate::lab::LabError;
use crate::lab::grid::Grid;
use crate::settings::Settings;

const NAME: &str = "grid.json";

/// The settings that the cells of a stored grid leave out. A grid without them has each cell's in its job.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::lab) struct SharedSettings {
    distinct: Vec<Arc<Settings>>,
    /// For each cell, a position in `distinct`.
    of_cells: Vec<usize>,
}

impl Store {
    /// The grid that was last run here, unless there is none or it is damaged.
    pub(in crate::lab) fn find_grid(&self) -> Result<Found<Grid>, LabError> {
        let mut found = checksummed::read(&self.own(NAME))?;
        if let Found::Whole(grid) = &mut found {
            hand_back(grid);
        }
        Ok(found)
    }

    pub(in crate::lab) fn grid(&self) -> Result<Grid, LabError> {
        self.find_grid()?.whole().ok_or_else(|| {
            LabError::Folder(format!(
                "{} is missing or damaged; run the config again, which reuses the finished runs",
                self.own(NAME).display()
            ))
        })
    }

    /// The grid is the same afterwards.
    pub(in crate::lab) fn write_grid(&self, grid: &mut Grid) -> Result<(), LabError> {
        let (blank, mut positions) = (Arc::new(Settings::default()), HashMap::new());
        let SharedSettings { distinct, of_cells } = &mut grid.shared_settings;
        for cell in &mut grid.cells {
            let settings = std::mem::replace(&mut cell.job.shared, blank.clone());
            of_cells.push(*positions.entry(Arc::as_ptr(&settings)).or_insert_with(|| {
                distinct.push(settings);
                distinct.len() - 1
            }));
        }
        let written = checksummed::write(&self.own(NAME), grid);
        hand_back(grid);
        written
    }
}

fn hand_back(grid: &mut Grid) {
    let SharedSettings { distinct, of_cells } = std::mem::take(&mut grid.shared_settings);
    for (cell, position) in grid.cells.iter_mut().zip(of_cells) {
        cell.job.shared = distinct.get(position).cloned().unwrap_or_default();
    }
}
