//! Beyond the paper, `search = quick`: a good route in a fraction of the labeling search's time.
//!
//! Labeling takes over where it finds no route, or one that breaks a rule which it does not watch: a new lightpath
//! with no wavelength, two that share a link, or a working route that visits a node twice.

mod dash;
mod meeting;

use self::dash::Dash;
use self::meeting::Meeting;
use super::terrain::Terrain;
use super::{Leg, Path, Query};
use crate::network::{LinkId, NodeId, Scenario};
use crate::solver::problem::Problem;
use crate::strategy::Cost;
use crate::strategy::dominance::Label;

/// The memory of quick searches, and the count of their work.
pub struct Quick {
    terrain: Terrain,
    meeting: Meeting,
    dash: Dash,
    gamma: Cost,
    pub searches: u64,
    pub labels_made: u64,
    pub physical_labels: u64,
}

impl Quick {
    pub fn new(problem: &Problem<'_>) -> Self {
        let (terrain, meeting, searches, labels_made, physical_labels) = Default::default();
        Self {
            terrain,
            meeting,
            dash: Dash::new(problem),
            gamma: problem.cost("gamma"),
            searches,
            labels_made,
            physical_labels,
        }
    }

    /// Where nothing may be lit, it finds a path whenever there is one.
    pub fn search(&mut self, query: &Query<'_>) -> Option<Path> {
        self.searches += 1;
        self.terrain.survey(query, self.gamma);
        let met = self.meeting.search(query, &self.terrain);
        self.labels_made += self.meeting.visited() as u64;
        // Working and level-1 routes are in force in thousands of scenarios, so their cost is worth a closer look.
        if query.most_new == 0 || (met.is_ok() && matches!(query.scenario, Scenario::Double(..))) {
            return met.ok();
        }
        // From a terminal that is shut in, the cost of a new lightpath is met at once, and not after a tour of the network.
        let [source, target] = query.terminals;
        let path = if met.err() == Some(1) {
            self.dash
                .search(query, &self.terrain, [target, source])
                .map(|path| path.reversed(query.problem.instance))
        } else {
            self.dash.search(query, &self.terrain, [source, target])
        };
        self.labels_made += self.dash.labels().len() as u64;
        self.physical_labels += Label::count_physical(self.dash.labels());
        path.filter(|path| is_feasible(path, query))
    }
}

fn is_feasible(path: &Path, query: &Query<'_>) -> bool {
    let new_legs =
        || path.0.iter().filter_map(|leg| if let Leg::New(_, links) = leg { Some(links) } else { None });
    let ends = |link: LinkId| query.problem.instance.links[link.index()].ends;
    new_legs().all(|links| query.optical.lowest_free(links).is_some())
        && occur_at_most(1, new_legs().flatten().copied().collect())
        // On a walk that meets no node twice, each is the end of two links, or of one and the walk.
        && (query.scenario != Scenario::Working
            || occur_at_most::<NodeId>(2, path.links(query.optical).flat_map(ends).chain(query.terminals).collect()))
}

fn occur_at_most<T: Ord>(times: usize, mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(times + 1).all(|run| run[0] != run[times])
}
