//! Checks a plan against every constraint of the ILP, in every scenario.
//!
//! It shares only the definitions of an instance and a plan with the solver, and takes nothing in a plan on trust.
//! Each stage relies on those before it, so the first stage that finds violations is the last to run.

mod bookings;
mod bridges;
mod classes;
mod distances;
mod fibres;
mod groups;
mod lengths;
mod levels;
mod lightpaths;
mod parts;
mod scenario;
mod screen;
mod shape;
mod violation;

use std::fmt;

use serde::Serialize;

use crate::plan::Plan;
use crate::text::count;
pub use violation::{Constraint, Violation, Violations};

/// What holds for a plan that meets every constraint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// What the plan costs.
    pub lightpaths: usize,
    /// The demands of its instance.
    pub demands: usize,
    /// The scenarios in which the constraints hold: all of them.
    pub scenarios: u64,
    /// Demands that have no route in some scenario that they must survive, because no usable path joins their
    /// terminals there. Scenarios in which one of those terminals fails itself do not count.
    pub exposed_demands: usize,
    /// Those of them that have none even with no failure.
    pub unserved_demands: usize,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lightpaths, demands) = (count(self.lightpaths, "lightpath"), count(self.demands, "demand"));
        let scenarios = count(self.scenarios as usize, "scenario");
        write!(out, "valid: {lightpaths} for {demands}, checked in {scenarios}")?;
        if self.exposed_demands > 0 {
            write!(
                out,
                "; the network itself cuts off {} in some of them",
                count(self.exposed_demands, "demand")
            )?;
        }
        if self.unserved_demands > 0 {
            write!(out, ", {} even with no failure", self.unserved_demands)?;
        }
        Ok(())
    }
}

/// Checks `plan` on the current rayon pool. The violations are the same for any number of threads.
pub fn verify(plan: &Plan) -> Result<Verdict, Violations> {
    let exposed = shape::check(plan)?;
    let mut parts = parts::check(plan)?;
    levels::check_working(&mut parts)?;
    levels::check_level_1(&parts)?;
    levels::check_level_2(&parts)?;
    let (mut exposed_demands, mut unserved_demands) = (0, 0);
    for ((group, exposed), working) in plan.groups.iter().zip(exposed).zip(&plan.working) {
        exposed_demands += if exposed { group.demands.len() } else { 0 };
        unserved_demands += if working.if_routed().is_none() { group.demands.len() } else { 0 };
    }
    Ok(Verdict {
        lightpaths: plan.lightpaths.len(),
        demands: plan.instance.demands.len(),
        scenarios: plan.instance.scenario_count(),
        exposed_demands,
        unserved_demands,
    })
}
