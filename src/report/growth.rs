//! How time and memory grow with size. Networks of different kinds differ in more than size, so each curve keeps to one
//! family at one reach, under the same conditions.

use super::statistics::{Estimate, geometric_mean, growth_exponent};
use super::study::{Arm, DECISIONS, Metric, Study, grouped};
use crate::lab::InstanceFacts;

/// What an instance's size is measured by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Nodes,
    /// The routes that were chosen.
    Decisions,
}

/// One arm on one family at one reach.
pub struct Curve<'a> {
    pub arm: &'a Arm<'a>,
    /// With the reach and the conditions, where the family has several.
    pub family: String,
    /// The solved instances by their nodes, ascending. There are at least two sizes.
    sizes: Vec<(usize, Vec<usize>)>,
}

pub fn curves<'a>(study: &'a Study<'a>) -> Vec<Curve<'a>> {
    let facts = &study.results.instances;
    let mut curves = Vec::new();
    for (family, instances) in study.families() {
        let several_reaches = instances.iter().any(|&at| facts[at].reach_km != facts[instances[0]].reach_km);
        let setting = |facts: &InstanceFacts| {
            let reach = several_reaches.then(|| format!(" at {} km", facts.reach_km));
            let conditions = facts.conditions.iter().map(|(key, value)| format!(" {key}={value}"));
            reach.into_iter().chain(conditions).collect::<String>()
        };
        for (at, instances) in
            &grouped(instances.iter().map(|&instance| (setting(&facts[instance]), instance)))
        {
            for arm in &study.arms {
                let solved = instances.iter().filter(|&&instance| arm.trials[instance].is_solved());
                let mut sizes = grouped(solved.map(|&instance| (facts[instance].nodes, instance)));
                sizes.sort_unstable();
                curves.extend((sizes.len() > 1).then(|| Curve {
                    arm,
                    family: format!("{family}{at}"),
                    sizes,
                }));
            }
        }
    }
    curves
}

impl Curve<'_> {
    /// Each instance with its nodes.
    pub fn instances(&self) -> impl Iterator<Item = (usize, usize)> {
        self.sizes.iter().flat_map(|(nodes, instances)| instances.iter().map(|&instance| (*nodes, instance)))
    }

    fn size(&self, size: Size, nodes: usize, instances: &[usize]) -> Option<f64> {
        match size {
            Size::Nodes => Some(nodes as f64),
            Size::Decisions => geometric_mean(self.arm.values(instances, DECISIONS)),
        }
    }

    pub fn exponent(&self, size: Size, metric: Metric) -> Option<f64> {
        let point = |(nodes, instance)| {
            Some((self.size(size, nodes, &[instance])?, self.arm.trials[instance].mean(metric)?))
        };
        growth_exponent(&self.instances().filter_map(point).collect::<Vec<_>>())
    }

    /// For each number of nodes, the size and the geometric mean of `metric`.
    pub fn points(&self, size: Size, metric: Metric) -> Vec<(f64, Estimate)> {
        let point = |(nodes, instances): &(usize, Vec<usize>)| {
            let values = self.arm.sample(instances, |_, record| metric(record));
            Some((self.size(size, *nodes, instances)?, Estimate::geometric(&values)?))
        };
        self.sizes.iter().filter_map(point).collect()
    }
}
