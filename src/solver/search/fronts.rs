//! Rule 3 without a call: at each physical node, the labels of which none is both cheaper and shorter than another.

use super::buckets::Buckets;
use crate::network::Metres;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Tally};

#[derive(Clone, Copy)]
struct Point {
    segment: Metres,
    cost: Cost,
    id: LabelId,
}

#[derive(Default)]
pub struct Fronts {
    /// By node, the oldest first.
    points: Buckets<Point>,
    /// What the rule would have counted.
    pub tally: Tally,
    /// The comparisons that it would have left to each later rule.
    pub passed_on: u64,
}

impl Fronts {
    pub fn reset(&mut self, nodes: usize) {
        self.points.reset(nodes);
        (self.tally, self.passed_on) = Default::default();
    }

    /// Whether no label at its node is as cheap and as short as `label`.
    #[inline(always)]
    pub fn screen(&mut self, label: &Label) -> bool {
        let points = &self.points[label.node.index()];
        let stronger =
            points.iter().position(|point| (point.cost <= label.cost) & (point.segment <= label.segment));
        self.tally.comparisons += stronger.map_or(points.len(), |place| place + 1) as u64;
        match stronger {
            Some(_) => self.tally.removed += 1,
            None => self.passed_on += points.len() as u64,
        }
        stronger.is_none()
    }

    /// Removes the labels that are no cheaper and no shorter than `label`, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let points = self.points.fill(label.node.index());
        let is_weaker = |point: &Point| (label.cost <= point.cost) & (label.segment <= point.segment);
        let before = points.len();
        if points.iter().fold(false, |any, point| any | is_weaker(point)) {
            points.extract_if(.., |point| is_weaker(point)).for_each(|point| labels.remove(point.id));
        }
        self.tally.comparisons += before as u64;
        self.tally.removed += (before - points.len()) as u64;
        self.passed_on += points.len() as u64;
        points.push(Point { segment: label.segment, cost: label.cost, id });
    }
}
