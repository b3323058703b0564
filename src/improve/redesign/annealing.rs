//! The outer loop of the redesign: draws on all threads, then a review of the cuts, while the temperature falls.

use rayon::prelude::*;

use super::annealer::{Acceptance, Annealer};
use super::cut_table::LIGHTPATH;
use super::layout::WorkingLayout;
use super::priced::PricedLayout;
use super::review::{cuts_at_terminals, review, violated_cuts};
use crate::engine::{Groups, PlanState, Problem, Result, twins};
use crate::improve::moves::MoveSelector;
use crate::plan::{GroupId, LightpathId, Plan};

/// The first and the last temperature, in lightpaths.
const HOT: f64 = 0.03;
const COLD: f64 = 0.002;
/// In this last share of the annealing no price falls, and a change must gain more and more, up to so many lightpaths. So the
/// layout comes to rest where few cuts are short of room, whether they are watched or not.
const ENDING: f64 = 0.3;
const LAST_GAIN: f64 = 0.15;
/// Between two reviews: the draws for each lightpath, and how often the threads share their changes.
const DRAWS_A_LIGHTPATH: usize = 2;
const BATCHES: usize = 8;
/// A thread takes part only if it gets so many draws in a batch.
const LEAST_DRAWS: usize = 12;
/// The work of a review's search for cuts, for each draw.
const SEPARATION_A_DRAW: u64 = 200;

/// How long the annealing goes on.
pub trait Pace {
    /// After so many more `draws` and a review: the share of the annealing that is done. `None` calls it off.
    fn advance(&mut self, draws: usize) -> Option<f64>;
}

/// A state without backup routes, whose lightpaths and working routes come from the plan's by annealing.
pub fn redesigned<'a>(
    problem: &'a Problem<'a>,
    plan: &Plan,
    selectors: &mut [MoveSelector],
    pace: &mut dyn Pace,
) -> Result<Option<PlanState<'a>>> {
    let (groups, routes) = halved_groups(problem, plan);
    let mut annealers = annealers(WorkingLayout::new(problem, &groups, &plan.lightpaths, routes)?, selectors);
    let mut done = 0.0;
    while done < 1.0 {
        let draws = anneal(&mut annealers, done)?;
        let Some(now) = pace.advance(draws) else { return Ok(None) };
        done = now;
    }
    annealers[0].priced.layout.to_state(problem, twins::by_chain(problem)).map(Some)
}

/// The plan's groups, halved until they fill at most half a wavelength or cannot be, and their working routes.
fn halved_groups(problem: &Problem<'_>, plan: &Plan) -> (Groups, Vec<Vec<LightpathId>>) {
    let mut groups = Groups::new(problem, plan.groups.clone());
    let routes = plan.working.iter().map(|route| plan.routes.get(route.index()));
    let mut routes: Vec<_> =
        routes.map(|route| route.map_or(Vec::new(), |it| it.lightpaths.clone())).collect();
    let mut next = 0;
    while next < groups.count() {
        let group = GroupId::new(next);
        let is_large = groups[group].volume > problem.capacity() / 2 && !groups[group].is_pinned;
        if is_large && groups.halve(problem, group).is_some() {
            routes.push(routes[next].clone());
        } else {
            next += 1;
        }
    }
    (groups, routes)
}

fn draws_a_batch(layout: &WorkingLayout<'_>) -> usize {
    (DRAWS_A_LIGHTPATH * layout.network.lit().len() / BATCHES).max(4 * LEAST_DRAWS)
}

fn annealers<'a>(layout: WorkingLayout<'a>, selectors: &'a mut [MoveSelector]) -> Vec<Annealer<'a>> {
    let (cuts, threads) = (cuts_at_terminals(&layout), draws_a_batch(&layout) / LEAST_DRAWS);
    let priced = PricedLayout::new(layout, &cuts);
    selectors.iter_mut().take(threads).map(|selector| Annealer::new(priced.clone(), selector)).collect()
}

/// Goes from one review to the next, when the share `done` of the annealing is. Gives the number of draws.
fn anneal(annealers: &mut [Annealer<'_>], done: f64) -> Result<usize> {
    let ending = (1.0 - (1.0 - done) / ENDING).max(0.0);
    let acceptance = Acceptance {
        temperature: HOT * (COLD / HOT).powf(done) * LIGHTPATH as f64,
        least_gain: (ending * LAST_GAIN * LIGHTPATH as f64) as i64,
    };
    let draws = draws_a_batch(&annealers[0].priced.layout).div_ceil(annealers.len());
    let mut changes = Vec::new();
    for _ in 0..BATCHES {
        let found = annealers.par_iter_mut().map(|annealer| {
            annealer.make_changes(changes.iter().flatten())?;
            annealer.find_changes(draws, acceptance)
        });
        changes = found.collect::<Result<Vec<_>>>()?;
    }
    let found = annealers.par_iter_mut().map(|annealer| {
        annealer.make_changes(changes.iter().flatten())?;
        let work = SEPARATION_A_DRAW * (BATCHES * draws) as u64;
        Ok(violated_cuts(&annealer.priced, work, &mut annealer.selector.random))
    });
    let found = found.collect::<Result<Vec<_>>>()?;
    let [Annealer { priced, .. }, others @ ..] = annealers else { unreachable!("there is a thread") };
    let cuts = priced.table.cuts().chain(found.into_iter().flatten()).collect();
    priced.watch(&review(&priced.layout, cuts, ending as f32));
    others.par_iter_mut().for_each(|other| other.priced.watch_like(priced));
    Ok(BATCHES * draws * annealers.len())
}

#[cfg(test)]
mod tests {
    use super::super::cut::Cut;
    use super::*;
    use crate::construct::construct;
    use crate::engine::{Silent, Statistics};
    use crate::network::SiteFailures;
    use crate::network::generate::{Recipe, generate};
    use crate::strategy::Registry;
    use crate::strategy::improvement::Stage;

    #[test]
    fn all_threads_keep_equal_layouts_and_the_slacks_that_a_count_from_nothing_gives() {
        let registry = Registry::default();
        let mut settings = registry.variant("ch-plus").unwrap();
        registry.set(&mut settings, "threads", "3").unwrap();
        for seed in 0..6 {
            let has_risks = seed % 3 > 0;
            let recipe = Recipe {
                nodes: 24,
                links: Some(28 + 3 * seed as usize),
                demands: Some(200),
                mix: ["mixed", "uniform"][seed as usize / 4].parse().unwrap(),
                ducts: if has_risks { 4 } else { 0 },
                fail_sites: if has_risks { SiteFailures::Paired } else { SiteFailures::No },
                survive_mix: has_risks.then(|| "0:1,1:1,2:2".parse().unwrap()),
                seed,
                ..Recipe::default()
            };
            let instance = generate(&recipe).unwrap();
            let problem = Problem::new(&instance, &settings, &registry).unwrap();
            let (plan, _) = construct(&problem, &Silent, &mut Statistics::default()).unwrap();
            let (groups, routes) = halved_groups(&problem, &plan);
            let start = WorkingLayout::new(&problem, &groups, &plan.lightpaths, routes).unwrap();
            let mut selectors = MoveSelector::for_threads(&problem, Stage::Annealing, 0).unwrap();
            let mut annealers = annealers(start.clone(), &mut selectors);
            (0..10).for_each(|review| _ = anneal(&mut annealers, f64::from(review) / 10.0).unwrap());

            let contents = |layout: &WorkingLayout<'_>| {
                let routes = Vec::from_iter(groups.ids().map(|group| layout.route(group).to_vec()));
                let lit = layout.network.lit().iter().map(|&id| (id, layout.network.links(id).to_vec()));
                (routes, std::collections::BTreeMap::from_iter(lit))
            };
            let PricedLayout { layout, table, .. } = &annealers[0].priced;
            assert!(annealers.len() > 1 && contents(layout) != contents(&start));
            assert!(annealers.iter().all(|other| contents(&other.priced.layout) == contents(layout)));
            assert!(table.cuts().any(|cut| cut.nodes.len() > 1));
            for cut in table.cuts() {
                let nodes = (&cut.nodes[..], |node| cut.nodes.contains(&node));
                assert_eq!(cut.slack, Cut::slack(layout, nodes, cut.failure, cut.grain), "{seed}: {cut:?}");
            }
        }
    }
}
