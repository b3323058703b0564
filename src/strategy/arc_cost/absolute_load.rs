//! The paper prices the share of a link's wavelengths that is in use, so more wavelengths spread the load less, and can
//! cost lightpaths. This prices their number.

use super::{ArcCost, ArcKind, DEAREST_ARC};
use crate::settings::{Kind, Parameter};
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    let help = "A link's cost grows with its lightpaths, however many wavelengths it has";
    let scale = "The lightpaths on a link at which it costs beta more";
    Strategy::arc_cost("absolute-load", help, AbsoluteLoad::new).with(Parameter::new(
        "scale",
        Kind::Real(1.0, 1024.0),
        32.0,
        scale,
    ))
}

struct AbsoluteLoad {
    /// By the number of wavelengths in use.
    costs: Vec<f64>,
}

impl AbsoluteLoad {
    fn new(context: Context<'_>) -> Self {
        let [beta, theta, scale] =
            ["beta", "theta", "absolute-load.scale"].map(|key| context.settings.real(key));
        let cost = |used| 1.0 + beta * (f64::from(used) / scale).powf(theta).min(f64::MAX);
        Self { costs: (0..=context.instance.wavelengths).map(|used| cost(used).min(DEAREST_ARC)).collect() }
    }
}

impl ArcCost for AbsoluteLoad {
    fn cost(&mut self, _context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        Ok(if let ArcKind::Physical(_, used) = arc { self.costs[used as usize] } else { paper })
    }
}
