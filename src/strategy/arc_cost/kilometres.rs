//! The paper counts links, whatever their length. This adds their kilometres, for shorter routes.

use super::{ArcCost, ArcKind, DEAREST_ARC};
use crate::network::LinkId;
use crate::settings::{Kind, Parameter};
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    let make = |context: Context<'_>| Kilometres { unit: context.settings.real("kilometres.unit") };
    Strategy::arc_cost("kilometres", "The paper's costs, and on both layers the length of each link", make)
        .with(Parameter::new("unit", Kind::Real(0.1, 100_000.0), 50.0, "The kilometres that cost 1"))
}

struct Kilometres {
    unit: f64,
}

impl ArcCost for Kilometres {
    fn cost(&mut self, context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        let length = |link: &LinkId| context.instance.links[link.index()].length.km();
        let kilometres = match arc {
            ArcKind::Physical(link, _) => length(&link),
            ArcKind::Logical(links) => links.iter().map(length).sum(),
            _ => 0.0,
        };
        Ok((paper + kilometres / self.unit).min(DEAREST_ARC))
    }
}
