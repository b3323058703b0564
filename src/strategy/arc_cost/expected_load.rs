//! The paper prices the share of a link's wavelengths that is in use, so with many wavelengths it no longer spreads the
//! load. This prices a link's lightpaths against what the traffic needs. The wavelengths count only once few are left.

use super::{ArcCost, ArcKind, DEAREST_ARC};
use crate::network::mean_load;
use crate::settings::{Kind, Parameter};
use crate::strategy::{Context, Fault, Strategy};

/// A full link costs this many times beta more. With this exponent, one that is three quarters full costs about 0.6 times.
const FULL: f64 = 64.0;
const FULL_EXPONENT: i32 = 16;

pub fn strategy() -> Strategy {
    let help = "A link's cost grows with its lightpaths, measured against the mean load, and steeply as it gets full";
    let factor = "A link costs beta more with this many times the mean working load";
    let hop = "Added to each lit lightpath of a route. Routes over fewer get less in each other's way";
    Strategy::arc_cost("expected-load", help, ExpectedLoad::new)
        .with(Parameter::new("factor", Kind::Real(1.0, 1024.0), 11.0, factor))
        .with(Parameter::new("hop", Kind::Real(0.0, 1000.0), 6.0, hop))
}

struct ExpectedLoad {
    /// By the number of wavelengths in use.
    costs: Vec<f64>,
    hop: f64,
}

impl ExpectedLoad {
    fn new(Context { instance, topology, settings }: Context<'_>) -> Self {
        let [beta, theta, factor, hop] =
            ["beta", "theta", "expected-load.factor", "expected-load.hop"].map(|key| settings.real(key));
        let (scale, all) = (factor * mean_load(instance, topology), f64::from(instance.wavelengths));
        let cost = |used: f64| {
            1.0 + beta * ((used / scale).powf(theta) + FULL * (used / all).powi(FULL_EXPONENT)).min(f64::MAX)
        };
        Self {
            costs: (0..=instance.wavelengths).map(|used| cost(used.into()).min(DEAREST_ARC)).collect(),
            hop,
        }
    }
}

impl ArcCost for ExpectedLoad {
    fn cost(&mut self, _context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        Ok(match arc {
            ArcKind::Physical(_, used) => self.costs[used as usize],
            ArcKind::Logical(_) => paper + self.hop,
            _ => paper,
        })
    }
}
