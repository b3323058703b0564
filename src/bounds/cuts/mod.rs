//! The cut bound: the dual of a linear relaxation over cuts, whose rows and columns are generated as they are needed.

mod candidates;
mod certificate;
mod program;
mod relaxation;
mod requirement;
mod separation;
mod sides;

use std::ops::RangeInclusive;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::traffic::Traffic;
use candidates::Candidates;
use certificate::{UNIT, certify};
use relaxation::Relaxation;

/// The first rounds look at single nodes only.
const NODE_ROUNDS: u64 = 3;
const OPTIMISATIONS_A_ROUND: RangeInclusive<u32> = 2..=8;
/// For each unit of effort, so many rounds may pass without raising the bound by one part in `LEAST_GAIN_PARTS`.
const ROUNDS_WITHOUT_GAIN: u64 = 16;
const LEAST_GAIN_PARTS: u128 = 2000;

/// Steps of work, each about one pass of an inner loop. Counting them, not time, makes the bound repeatable.
struct Work {
    /// The steps that one unit of effort buys.
    base: u64,
    left: u64,
}

impl Work {
    fn new(nodes: usize, effort: u32) -> Self {
        // The candidates grow with the square of the nodes; the upper end keeps the largest networks to seconds.
        let base = 30_000 * (nodes.clamp(100, 400) as u64).pow(2);
        Self { base, left: base.saturating_mul(effort.into()) }
    }

    fn spend(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps as u64);
    }

    fn is_spent(&self) -> bool {
        self.left == 0
    }
}

/// The best bound that any round proves. Effort only decides when the rounds stop, so more never gives less.
pub(super) fn cut_bound(traffic: &Traffic, effort: u32, is_stop_asked: &dyn Fn() -> bool) -> Option<u64> {
    let mut work = Work::new(traffic.topology.node_count(), effort);
    if work.is_spent() || traffic.pairs.is_empty() {
        return None;
    }
    let candidates = Candidates::new(traffic)?;
    let mut relaxation = Relaxation::new(traffic, &candidates);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let (mut best, mut last_gain) = (0, 0);
    let one = u128::from(traffic.capacity()) * UNIT as u128;
    for round in 0u64.. {
        let before = work.left;
        let Some(certificate) = certify(traffic, &candidates, &relaxation.rows, &mut work) else { break };
        let certifying = before - work.left;
        let far_from_optimal = relaxation.lightpaths() > 1.0 + best as f64 / one as f64;
        if far_from_optimal || certificate.value > best + best / LEAST_GAIN_PARTS {
            last_gain = round;
        }
        best = best.max(certificate.value);
        if round - last_gain > ROUNDS_WITHOUT_GAIN * u64::from(effort) || is_stop_asked() {
            break;
        }
        relaxation.prune();
        relaxation.add_routes(certificate.routes);
        // Every other round adds no rows, which lets the prices settle.
        if round < NODE_ROUNDS || round % 2 == 0 {
            let rows = separation::broken_rows(&relaxation, round >= NODE_ROUNDS, &mut random, &mut work);
            relaxation.rows.extend(rows);
        }
        // Where certificates are dear, each gets better prices to work on.
        let enough = work.left.saturating_sub(certifying / 4);
        for done in 1..=*OPTIMISATIONS_A_ROUND.end() {
            relaxation.add_spare(&mut work);
            relaxation.optimise(&mut work);
            if OPTIMISATIONS_A_ROUND.contains(&done) && work.left <= enough {
                break;
            }
        }
    }
    u64::try_from(best.div_ceil(one)).ok()
}
