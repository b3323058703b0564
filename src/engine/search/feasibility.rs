//! The conditions on a label that depend on its whole path: the paper's sets V and U, without storing them.
//!
//! Costs never fall along a path. So a label can only clash with ancestors that cost at least as much as the cheapest
//! label that ever used the link or node, and the walk up its parents can stop there. Mostly it does not start.

use super::query::Query;
use crate::engine::optical::OpticalNetwork;
use crate::network::{Failure, NodeId};
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, Labels, Step};

#[derive(Default)]
pub struct Feasibility {
    /// The cheapest admitted label over each link, and at or through each node (for working routes only).
    over_link: Vec<Cost>,
    at_node: Vec<Cost>,
    /// Whether the path must meet no node twice.
    elementary: bool,
    may_revisit: bool,
}

impl Feasibility {
    /// `may_revisit` is false where a rule keeps a path from returning to a logical node.
    pub fn reset(&mut self, query: &Query<'_>, source: NodeId, may_revisit: bool) {
        let instance = query.state.problem.instance;
        (self.elementary, self.may_revisit) = (query.failure == Failure::None, may_revisit);
        self.over_link.clear();
        self.at_node.clear();
        if self.elementary {
            self.at_node.resize(instance.nodes.len(), Cost::MAX);
            self.at_node[source.index()] = 0;
        } else if query.most_new > 0 {
            self.over_link.resize(instance.links.len(), Cost::MAX);
        }
    }

    /// Whether the path of `label` is allowed. If it is, the label is noted as one that others may descend from.
    #[inline(always)]
    pub fn admit(&mut self, network: &OpticalNetwork, labels: &Labels, label: &Label) -> bool {
        if self.elementary {
            return self.admit_elementary(network, labels, *label);
        }
        let ancestors = || labels.ancestry(label.parent);
        let step = label.step;
        match step {
            Step::Link(link) => {
                let cheapest = &mut self.over_link[link.index()];
                let repeats = ancestors()
                    .take_while(|earlier| earlier.cost >= *cheapest)
                    .any(|earlier| earlier.step == step);
                *cheapest = label.cost.min(*cheapest);
                !repeats
            }
            Step::Lightpath(_) if self.may_revisit => ancestors().all(|earlier| earlier.step != step),
            Step::Receiver if self.may_revisit => ancestors()
                .find(|earlier| earlier.step == Step::Transmitter)
                .is_some_and(|start| start.node != label.node),
            _ => true,
        }
    }

    /// A path that meets no node twice also repeats no link and no lightpath.
    fn admit_elementary(&mut self, network: &OpticalNetwork, labels: &Labels, label: Label) -> bool {
        let nodes_of = |step| match step {
            Step::Lightpath(lightpath) => &network.nodes()[lightpath.index()][..],
            _ => &[],
        };
        let entered: &[NodeId] = match label.step {
            Step::Link(_) => std::slice::from_ref(&label.node),
            step => match nodes_of(step) {
                [first, rest @ ..] if *first == labels[label.parent].node => rest,
                [rest @ .., _] => rest,
                [] => &[],
            },
        };
        let loops = |(place, node): (usize, &NodeId)| entered[..place].contains(node);
        let is_visited = |&node: &NodeId| {
            let mut ancestors = labels
                .ancestry(label.parent)
                .take_while(|earlier| earlier.cost >= self.at_node[node.index()]);
            ancestors.any(|earlier| earlier.node == node || nodes_of(earlier.step).contains(&node))
        };
        if entered.iter().any(is_visited) || entered.iter().enumerate().any(loops) {
            return false;
        }
        entered
            .iter()
            .for_each(|node| self.at_node[node.index()] = label.cost.min(self.at_node[node.index()]));
        true
    }
}
