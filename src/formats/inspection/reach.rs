//! The links that are longer than the reach, and the demands that they leave without a path.

use serde::Serialize;

use crate::network::exposure::{Exposures, Survival};
use crate::network::{Instance, Link, Metres};
use crate::text::count;

/// What the reach rules out.
#[derive(Debug, Serialize)]
pub struct BeyondReach {
    #[serde(skip)]
    reach: Metres,
    /// The longest comes first.
    pub(super) links: Vec<String>,
    longest_km: Option<f64>,
    /// The demands that have no path with no failure, and that a longer reach would serve.
    demands_cut_off: usize,
    /// The shortest reach that serves them all.
    reach_to_serve_km: Option<f64>,
}

impl BeyondReach {
    pub fn of(instance: &Instance) -> Self {
        let mut long: Vec<&Link> =
            instance.links.iter().filter(|link| link.length > instance.reach).collect();
        long.sort_by_key(|link| link.length);
        let remedy = long.last().and_then(|_| {
            let exposures = Exposures::new(instance);
            let now = exposures.survey().survival;
            let (reach, then) = exposures.better_reach(now, Survival::served)?;
            Some((then.served() - now.served(), reach.km()))
        });
        Self {
            reach: instance.reach,
            links: long.iter().rev().map(|link| link.name.clone()).collect(),
            longest_km: long.last().map(|link| link.length.km()),
            demands_cut_off: remedy.map_or(0, |(demands, _)| demands),
            reach_to_serve_km: remedy.map(|(_, reach)| reach),
        }
    }

    /// A sentence for standard error, if any link is beyond the reach.
    pub fn warning(&self) -> Option<String> {
        let longest = self.longest_km?;
        let ruled_out = format!("the reach of {} rules out {}", self.reach, count(self.links.len(), "link"));
        Some(match self.reach_to_serve_km {
            Some(reach) => format!(
                "{ruled_out}, which cuts off {} even with no failure; --reach {reach} would serve them",
                count(self.demands_cut_off, "demand")
            ),
            None => format!("{ruled_out}; --reach {longest} would let lightpaths use every link"),
        })
    }
}
