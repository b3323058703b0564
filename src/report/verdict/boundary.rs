//! A plugin's time, split by its control runs into the price of being a plugin and the effect of its decisions.

use crate::lab::{Run, RunRecord};
use crate::report::statistics::{Estimate, FEWEST_FOR_INTERVAL};
use crate::report::study::{Arm, SECONDS, Study};

/// Changes in time, as shares. The whole is the price and the own effect, one on top of the other.
pub struct Boundary<'a> {
    pub arm: &'a Arm<'a>,
    /// The runs that have a control and a baseline from the same occasion.
    pub runs: usize,
    /// The plugin against the baseline.
    pub whole: Option<Estimate>,
    /// The control against the baseline.
    pub price: Option<Estimate>,
    /// The plugin against the control.
    pub own_effect: Option<Estimate>,
    /// Why there is no price.
    pub obstacle: Option<&'static str>,
}

impl<'a> Boundary<'a> {
    /// `None` for an arm without controls.
    pub fn of(study: &Study<'a>, [base, arm]: [&'a Arm<'a>; 2]) -> Option<Self> {
        let is_own = |run: &&Run| {
            (run.variant.as_str(), &run.sweep, run.threads) == (arm.variant, arm.sweep, arm.threads)
        };
        let mut controls = study.results.controls.iter().filter(is_own).peekable();
        controls.peek()?;
        let triple = |control: &'a Run| {
            // A control has the baseline's seed.
            let bases = &base.trials[control.instance].0;
            let position = bases.iter().position(|run| run.seed == control.seed)?;
            Some([
                bases[position].solved()?,
                control.solved()?,
                arm.trials[control.instance].0.get(position)?.solved()?,
            ])
        };
        let mut triples: Vec<[&RunRecord; 3]> = controls.filter_map(triple).collect();
        let complete = triples.len();
        triples
            .retain(|triple| triple.iter().all(|record| record.timing.occasion == triple[0].timing.occasion));
        let obstacle = match () {
            () if 2 * triples.len() < complete => Some("the three were timed on different occasions"),
            () if triples.len() < FEWEST_FOR_INTERVAL => {
                Some("too few instances have a plan from all three runs")
            }
            () if triples.iter().any(|[base, control, _]| base.lightpaths != control.lightpaths) => {
                Some("the control does not make the baseline's plans")
            }
            () => None,
        };
        triples.retain(|_| obstacle.is_none());
        let change = |from: usize, to: usize| {
            let ratios: Vec<f64> =
                triples.iter().map(|triple| SECONDS(triple[to]) / SECONDS(triple[from])).collect();
            Estimate::geometric(&ratios).map(|ratio| ratio.map(|ratio| ratio - 1.0))
        };
        Some(Self {
            arm,
            runs: triples.len(),
            whole: change(0, 2),
            price: change(0, 1),
            own_effect: change(1, 2),
            obstacle,
        })
    }
}
