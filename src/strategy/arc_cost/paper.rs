//! The paper's table as it is.

use super::{ArcCost, ArcKind};
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::arc_cost("paper", "The paper's: alpha a lightpath, 1 a link, and more as a link fills", |_| {
        Paper
    })
}

struct Paper;

impl ArcCost for Paper {
    fn cost(&mut self, _context: Context<'_>, _arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        Ok(paper)
    }
}
