//! Beyond the paper, `search = quick`: a good route in a fraction of the time.
//!
//! At level 2 it takes the fewest lit lightpaths. Otherwise it labels with a `coarse` dominance of its own. Where that path
//! breaks a constraint, the search under the chosen rules takes over.

use super::breadth_first::BreadthFirst;
use super::coarse::CoarseSearch;
use super::graph::Graph;
use super::labeling::Labeling;
use super::path::Path;
use crate::engine::error::Result;
use crate::network::Failure;
use crate::strategy::Cost;

#[derive(Default)]
pub struct QuickSearch {
    breadth_first: BreadthFirst,
    coarse: CoarseSearch,
    /// By node.
    estimates: Vec<Cost>,
}

impl QuickSearch {
    /// At level 2 it finds a path over lit lightpaths whenever there is one. `labeling` counts its work.
    pub fn search(&mut self, labeling: &mut Labeling, graph: Graph<'_>) -> Result<Option<Path>> {
        let (query, problem) = (graph.query, graph.query.state.problem);
        let on_lit = self.breadth_first.search(&graph, query.terminals);
        labeling.searches += 1;
        labeling.labels_made += self.breadth_first.visited() as u64;
        // Working and level-1 routes are in force in thousands of scenarios, so their cost is worth a closer look.
        if matches!(query.failure, Failure::Double(..)) && (on_lit.is_ok() || query.most_new == 0) {
            return Ok(on_lit.ok().map(|chain| Path::over(&chain)));
        }
        // From a terminal that is shut in, the cost of a new lightpath is met at once, and not after a tour of the network.
        let ([source, target], is_backwards) = (query.terminals, on_lit == Err(1));
        let ends = if is_backwards { [target, source] } else { [source, target] };
        // The bound counts neither a link's load nor any transmitter. A quarter more spares many labels, and for backup
        // routes costs only about 0.5 % of the lightpaths.
        let quarters = if query.failure == Failure::None { 0 } else { 1 };
        self.estimates.clear();
        self.estimates.extend(
            problem.estimates(ends[1])?.iter().map(|bound| bound.saturating_add(bound / 4 * quarters)),
        );
        let path = self.coarse.search(graph, ends, &self.estimates);
        let [all, physical] = self.coarse.counts();
        labeling.labels_made += all;
        labeling.physical_labels += physical;
        let path = path.filter(|path| path.new_legs().count() <= query.most_new && is_feasible(path, graph));
        Ok(path.map(|path| if is_backwards { path.reversed(problem.instance) } else { path }))
    }
}

fn is_feasible(path: &Path, Graph { query, network, .. }: Graph<'_>) -> bool {
    let is_elementary = || path.is_elementary(query.state.problem.instance, network, query.terminals);
    path.can_be_lit(network) && (query.failure != Failure::None || is_elementary())
}
