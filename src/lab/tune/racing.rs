//! Iterated racing, after irace (López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle, 2016).
//!
//! A *race* runs its candidates block by block, and drops those that fall behind. Its best survivors, the *elites*, enter
//! the next race, whose other candidates are drawn ever nearer to them. All that it does follows from its seed and the
//! outcomes of its runs, so it resumes by starting again with the stored runs.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::findings::{Tried, Values};
use super::ranking::{BASELINE, Outcome, Outcomes, Ranking, mean};
use super::space::{Dimension, Nearness, draw};
use crate::lab::config::Objective;

/// The blocks that all candidates of a race get before the first test.
pub const FIRST_TEST: usize = 5;
/// Later steps take as many blocks as give this many runs, so that few candidates still keep several cores busy.
const LEAST_STEP: usize = 16;
/// Draws for each new candidate, before the space counts as used up.
const DRAWS: usize = 50;

/// Makes the runs of races.
pub trait Runner {
    type Halt;

    /// Those of `values` that act. Candidates that agree in them are the same.
    fn acting(&self, values: &Values) -> Values;

    /// The outcome of each run: a candidate's number, its values, and a block.
    fn run(&mut self, runs: &[(usize, &Values, usize)]) -> Result<Vec<Outcome>, Self::Halt>;

    /// Hears of the end of each race.
    fn tell(&self, race: usize, runs: usize, leader: &Tried);
}

/// What the races may take.
#[derive(Clone, Copy)]
pub struct Budget {
    pub runs: usize,
    pub seconds: f64,
}

pub struct Racing<'a> {
    pub dimensions: &'a [Dimension],
    pub objective: Objective,
    /// As in [`Ranking`].
    pub allowance: f64,
    pub budget: Budget,
    pub blocks: usize,
    pub random: ChaCha8Rng,
}

/// How the races ended.
pub struct Raced {
    pub candidates: Vec<Tried>,
    pub winner: usize,
    pub races: usize,
    pub runs: usize,
}

struct Races<'a, R> {
    rules: Racing<'a>,
    runner: &'a mut R,
    /// Each with the race that drew it.
    candidates: Vec<(usize, Values)>,
    outcomes: Outcomes,
    seconds: f64,
    /// All blocks in a random order. The elites have run on the first `seen`.
    blocks: Vec<usize>,
    seen: usize,
    /// The best first.
    elites: Vec<usize>,
}

impl<'a> Racing<'a> {
    /// The number of races that the budget is shared among, which is also the number of elites.
    fn planned(dimensions: usize) -> usize {
        2 + dimensions.ilog2() as usize
    }

    /// The fewest runs with which each race has a new candidate.
    pub fn least_budget(dimensions: usize) -> usize {
        Self::planned(dimensions) * (Self::planned(dimensions) + 2) * 2 * FIRST_TEST
    }

    pub fn run<R: Runner>(mut self, runner: &'a mut R) -> Result<Raced, R::Halt> {
        let mut blocks: Vec<usize> = (0..self.blocks).collect();
        blocks.shuffle(&mut self.random);
        let defaults =
            self.dimensions.iter().map(|dimension| (dimension.key.clone(), dimension.default.clone()));
        let (candidates, outcomes) = (vec![(1, runner.acting(&defaults.collect()))], Outcomes::new());
        Races {
            rules: self,
            runner,
            candidates,
            outcomes,
            seconds: 0.0,
            blocks,
            seen: 0,
            elites: vec![BASELINE],
        }
        .iterate()
    }
}

impl<R: Runner> Races<'_, R> {
    fn iterate(mut self) -> Result<Raced, R::Halt> {
        let dimensions = self.rules.dimensions.len();
        let (planned, mut spread, mut races) = (Racing::planned(dimensions), 0.5, 0);
        // These tell how many runs a budget in seconds is worth.
        self.make(self.lacking(&[], &self.blocks[..FIRST_TEST]))?;
        // For time a newcomer needs few blocks to win, so a small last race could undo the larger ones.
        while races < planned || self.rules.objective == Objective::Lightpaths {
            let share = self.runs_left() / planned.saturating_sub(races).max(1);
            // To show that no lightpaths are lost takes many blocks.
            let runs_each = match self.rules.objective {
                Objective::Lightpaths => FIRST_TEST + (races + 1).min(FIRST_TEST),
                Objective::Seconds => 2 * FIRST_TEST + 2 * races.min(FIRST_TEST),
            };
            let wanted = (share / runs_each).saturating_sub(self.elites.len());
            let nearness = Nearness { spread, inheritance: races as f64 / planned as f64 };
            let newcomers: Vec<usize> = (0..wanted).map_while(|_| self.enter(races + 1, nearness)).collect();
            if newcomers.is_empty() {
                break;
            }
            races += 1;
            spread *= (newcomers.len() as f64).powf(-1.0 / dimensions as f64);
            // Without another race to come, only the best matters.
            let is_last = races >= planned || newcomers.len() < wanted;
            let (share, survivors) = if is_last { (self.runs_left(), 1) } else { (share, planned) };
            self.race(newcomers, share, survivors)?;
            self.runner.tell(races, self.outcomes.len(), &self.tried(self.elites[0]));
        }
        let candidates = (0..self.candidates.len()).map(|candidate| self.tried(candidate)).collect();
        Ok(Raced { candidates, winner: self.elites[0], races, runs: self.outcomes.len() })
    }

    fn runs_left(&self) -> usize {
        let (Budget { runs, seconds }, made) = (self.rules.budget, self.outcomes.len());
        let in_time = (seconds - self.seconds) * made as f64 / self.seconds.max(f64::MIN_POSITIVE);
        runs.saturating_sub(made).min(in_time as usize)
    }

    /// Draws a candidate that is unlike all before it: for the first race from anywhere, and later around an elite.
    fn enter(&mut self, race: usize, nearness: Nearness) -> Option<usize> {
        let Self { rules: Racing { dimensions, random, .. }, runner, candidates, elites, .. } = self;
        let mut draws = (0..DRAWS).map(|_| {
            // The lesser of two ranks is the likelier the better it is.
            let rank = random.random_range(0..elites.len()).min(random.random_range(0..elites.len()));
            let parent = (race > 1).then(|| (&candidates[elites[rank]].1, nearness));
            runner.acting(&draw(dimensions, parent, random))
        });
        let values = draws.find(|values| candidates.iter().all(|(_, earlier)| earlier != values))?;
        candidates.push((race, values));
        Some(candidates.len() - 1)
    }

    /// Races the newcomers and the elites, until no more than `survivors` are left or about `share` runs are made.
    fn race(&mut self, newcomers: Vec<usize>, share: usize, survivors: usize) -> Result<(), R::Halt> {
        let (order, proven) = self.order_blocks();
        let (mut alive, mut done, end) =
            ([self.elites.clone(), newcomers].concat(), 0, self.outcomes.len() + share);
        while done < order.len() && (alive.len() > survivors || done < proven) {
            let step = if done == 0 { FIRST_TEST } else { LEAST_STEP.div_ceil(alive.len()) };
            let next = order.len().min(done + step);
            let runs = self.lacking(&alive, &order[done..next]);
            if runs.len() > self.runs_left() || (done >= proven && self.outcomes.len() + runs.len() > end) {
                break;
            }
            self.make(runs)?;
            done = next;
            let ranking = self.ranking(&order[..done]);
            ranking.sort(&mut alive);
            // An elite is safe until the others have run on all blocks that it has proved itself on.
            let (leader, is_safe) = (alive[0], |candidate| done < proven && self.elites.contains(&candidate));
            alive.retain(|&candidate| is_safe(candidate) || !ranking.is_beaten(candidate, leader));
        }
        if done >= proven {
            if self.rules.objective == Objective::Seconds
                && let Some(safer) =
                    self.ranking(&order[..done]).safer_choice(alive[0], self.candidates.len())
            {
                alive.retain(|&candidate| candidate != safer);
                alive.insert(0, safer);
            }
            alive.truncate(Racing::planned(self.rules.dimensions.len()));
            (self.elites, self.seen) = (alive, done);
            self.blocks = order;
        }
        Ok(())
    }

    /// The blocks of the next race, and how many of them a newcomer needs to displace an elite.
    ///
    /// One new block goes before those that the elites have seen. Times drift from race to race, so for them all new blocks
    /// go first, on which elites and newcomers run side by side.
    fn order_blocks(&mut self) -> (Vec<usize>, usize) {
        let mut order = self.blocks.clone();
        if self.rules.objective == Objective::Seconds {
            order.rotate_left(self.seen);
            return (order, FIRST_TEST);
        }
        order[..self.seen].shuffle(&mut self.rules.random);
        let proven = order.len().min(self.seen + 1);
        order[..proven].rotate_right(1);
        (order, proven.max(FIRST_TEST))
    }

    /// The runs of `candidates` and the baseline on `blocks` that are not made yet.
    fn lacking(&self, candidates: &[usize], blocks: &[usize]) -> Vec<(usize, usize)> {
        let all = || candidates.iter().copied().filter(|&candidate| candidate != BASELINE).chain([BASELINE]);
        let runs = blocks.iter().flat_map(|&block| all().map(move |candidate| (candidate, block)));
        runs.filter(|run| !self.outcomes.contains_key(run)).collect()
    }

    fn make(&mut self, runs: Vec<(usize, usize)>) -> Result<(), R::Halt> {
        let with_values =
            |&(candidate, block): &(usize, usize)| (candidate, &self.candidates[candidate].1, block);
        let outcomes = self.runner.run(&runs.iter().map(with_values).collect::<Vec<_>>())?;
        self.seconds += outcomes.iter().map(|outcome| outcome.seconds).sum::<f64>();
        self.outcomes.extend(runs.into_iter().zip(outcomes));
        Ok(())
    }

    fn ranking<'b>(&'b self, blocks: &'b [usize]) -> Ranking<'b> {
        Ranking {
            outcomes: &self.outcomes,
            blocks,
            all_blocks: &self.blocks,
            objective: self.rules.objective,
            allowance: self.rules.allowance,
        }
    }

    fn tried(&self, candidate: usize) -> Tried {
        let outcomes = || self.blocks.iter().filter_map(|&block| self.outcomes.get(&(candidate, block)));
        let differences = self.ranking(&self.blocks).differences(candidate, BASELINE, self.rules.objective);
        let (race, values) = self.candidates[candidate].clone();
        let failures = outcomes().filter(|outcome| outcome.lightpaths.is_none()).count();
        Tried { race, values, runs: outcomes().count(), failures, ratio: mean(&differences).map(f64::exp) }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::lab::tune::space::tests::dimension;
    use crate::settings::Kind;

    /// Lightpaths are least at x = 70 with the mode `b`, with noise of 2 %. Time falls as x grows. Above 95 there is no plan.
    struct Bowl(ChaCha8Rng);

    impl Runner for Bowl {
        type Halt = ();

        fn acting(&self, values: &Values) -> Values {
            values.clone()
        }

        fn run(&mut self, runs: &[(usize, &Values, usize)]) -> Result<Vec<Outcome>, ()> {
            let outcome = |&(_, values, block): &(usize, &Values, usize)| {
                let (x, noise) = (values["x"].number().unwrap(), self.0.random_range(-0.035..0.035));
                let mode = if values["mode"] == "b".into() { 0.0 } else { 0.04 };
                let lightpaths =
                    (1000 + 50 * block) as f64 * (1.0 + ((x - 70.0) / 50.0).powi(2) + mode + noise);
                Outcome {
                    lightpaths: (x <= 95.0).then_some(lightpaths as usize),
                    seconds: (2.0 - x / 100.0) * (1.0 + noise),
                }
            };
            Ok(runs.iter().map(outcome).collect())
        }

        fn tell(&self, _: usize, _: usize, _: &Tried) {}
    }

    fn race(objective: Objective, budget: Budget, seed: u64) -> Raced {
        let modes = Kind::OneOf(["a", "b", "c"].map(String::from).into());
        let dimensions = &[
            dimension("x", Kind::Real(0.0, 100.0), 55.0, "{ from = 0, to = 100 }"),
            dimension("mode", modes, "b", "['a', 'b', 'c']"),
        ];
        let random = ChaCha8Rng::seed_from_u64(seed);
        let racing =
            Racing { dimensions, objective, allowance: 0.005, budget, blocks: 60, random: random.clone() };
        racing.run(&mut Bowl(random)).unwrap()
    }

    #[test]
    fn races_find_the_bottom_of_a_noisy_bowl_and_the_quickest_point_that_is_no_higher_than_the_baseline() {
        let budget = Budget { runs: 1200, seconds: f64::INFINITY };
        // The baseline at 55 is as high as the bowl at 85.
        for (objective, best) in [(Objective::Lightpaths, 65.0..75.0), (Objective::Seconds, 80.0..86.5)] {
            for seed in 0..30 {
                let Raced { candidates, winner, runs, .. } = race(objective, budget, seed);
                let x = candidates[winner].values["x"].number().unwrap();
                assert!(
                    best.contains(&x) && (600..=1200).contains(&runs),
                    "{objective:?} {seed}: {x} after {runs} runs"
                );
                assert!(objective == Objective::Seconds || candidates[winner].values["mode"] == "b".into());
            }
        }
    }

    #[test]
    fn a_budget_in_seconds_ends_the_races_before_one_in_runs() {
        // A run takes 1 to 2 s.
        let runs = race(Objective::Lightpaths, Budget { runs: 5000, seconds: 600.0 }, 1).runs;
        assert!((200..600).contains(&runs), "{runs}");
    }
}
