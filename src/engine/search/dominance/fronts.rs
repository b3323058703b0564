//! What the search keeps at each node in place of calling a rule that has made a promise.
//!
//! Each of these does just what the promise says, and counts the comparisons that it makes itself.

use crate::engine::search::buckets::Buckets;
use crate::engine::search::graph::CLOSED;
use crate::network::Metres;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Tally};

/// For the logical layer: by node, the cost from which new labels are turned away.
#[derive(Default)]
pub struct Cutoffs {
    cutoffs: Vec<Cost>,
    removed: u64,
}

impl Cutoffs {
    pub fn reset(&mut self, nodes: usize) {
        self.cutoffs.clear();
        self.cutoffs.resize(nodes, CLOSED);
        self.removed = 0;
    }

    /// A closed arc fails this test too, so one branch serves both cases.
    #[inline(always)]
    pub fn screen(&mut self, label: &Label) -> bool {
        let is_too_dear = label.cost >= self.cutoffs[label.node.index()];
        self.removed += u64::from(is_too_dear & (label.cost != CLOSED));
        !is_too_dear
    }

    /// Turns away from now on what costs `slack` more than `label`.
    #[inline(always)]
    pub fn lower(&mut self, label: &Label, slack: Cost) {
        let cutoff = &mut self.cutoffs[label.node.index()];
        *cutoff = label.cost.saturating_add(slack).min(*cutoff);
    }

    /// Makes `label` the one label of its node. The one before it is dropped when it leaves the queue.
    #[inline(always)]
    pub fn replace(&mut self, label: &Label) {
        let before = std::mem::replace(&mut self.cutoffs[label.node.index()], label.cost);
        self.removed += u64::from(before != CLOSED);
    }

    #[inline(always)]
    pub fn is_replaced(&self, label: &Label) -> bool {
        label.cost > self.cutoffs[label.node.index()]
    }

    pub fn tally(&self) -> Tally {
        Tally { comparisons: self.removed, removed: self.removed, ..Tally::default() }
    }
}

/// What a promise compares of a physical label.
#[derive(Clone, Copy)]
struct Point {
    segment: Metres,
    cost: Cost,
    id: LabelId,
}

impl Point {
    #[inline(always)]
    fn of(id: LabelId, label: &Label) -> Self {
        Self { segment: label.segment, cost: label.cost, id }
    }

    #[inline(always)]
    fn is_no_worse_than(&self, other: &Self) -> bool {
        (self.cost <= other.cost) & (self.segment <= other.segment)
    }
}

/// For `Promise::Removes`: by node, the physical labels of which none is as cheap and as short as another.
#[derive(Default)]
pub struct ParetoFronts {
    points: Buckets<Point>,
    pub tally: Tally,
}

impl ParetoFronts {
    pub fn reset(&mut self, nodes: usize) {
        self.points.reset(nodes);
        self.tally = Tally::default();
    }

    /// Whether no label at its node is as cheap and as short as `label`.
    #[inline(always)]
    pub fn screen(&mut self, label: &Label) -> bool {
        let (rivals, own) = (&self.points[label.node.index()], Point::of(LabelId(0), label));
        let stronger = rivals.iter().position(|rival| rival.is_no_worse_than(&own));
        self.tally.comparisons += stronger.map_or(rivals.len(), |place| place + 1) as u64;
        self.tally.removed += u64::from(stronger.is_some());
        stronger.is_none()
    }

    /// Removes the labels that are no cheaper and no shorter than `label`, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (rivals, own) = (self.points.fill(label.node.index()), Point::of(id, label));
        let before = rivals.len();
        if rivals.iter().fold(false, |any, rival| any | own.is_no_worse_than(rival)) {
            rivals
                .extract_if(.., |rival| own.is_no_worse_than(rival))
                .for_each(|rival| labels.remove(rival.id));
        }
        self.tally.comparisons += before as u64;
        self.tally.removed += (before - rivals.len()) as u64;
        rivals.push(own);
    }
}

/// For `Promise::Shares`: by node, the physical labels with a copy of their wavelengths. Those that have the same
/// wavelength form a Pareto front, so a node keeps many more than under [`ParetoFronts`].
#[derive(Default)]
pub struct WavelengthFronts {
    points: Buckets<(Point, u128)>,
    pub tally: Tally,
}

impl WavelengthFronts {
    /// The widest spectrum that it holds.
    pub const MOST_WORDS: usize = 2;

    pub fn reset(&mut self, nodes: usize) {
        self.points.reset(nodes);
        self.tally = Tally::default();
    }

    /// Lets the labels at its node take their wavelengths from `label`, and says whether it has any left.
    #[inline(always)]
    pub fn screen(&mut self, labels: &mut Labels, id: LabelId, label: &Label) -> bool {
        let (rivals, own) = (&self.points[label.node.index()], with_wavelengths(labels, id, label));
        let mut lost = 0;
        let last = rivals.iter().position(|rival| {
            lost |= taken(rival, &own);
            lost == own.1
        });
        self.tally.comparisons += last.map_or(rivals.len(), |place| place + 1) as u64;
        strike(labels, id, lost, &mut self.tally);
        last.is_none()
    }

    /// Lets `label` take its wavelengths from the labels at its node, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (rivals, own) = (self.points.fill(label.node.index()), with_wavelengths(labels, id, label));
        self.tally.comparisons += rivals.len() as u64;
        rivals.retain_mut(|rival| {
            let lost = taken(&own, rival);
            if lost != 0 {
                strike(labels, rival.0.id, lost, &mut self.tally);
                rival.1 &= !lost;
            }
            rival.1 != 0
        });
        rivals.push(own);
    }
}

#[inline(always)]
fn with_wavelengths(labels: &Labels, id: LabelId, label: &Label) -> (Point, u128) {
    (
        Point::of(id, label),
        labels.wavelengths(id).iter().rfold(0, |high, &word| high << 64 | u128::from(word)),
    )
}

/// The wavelengths that `strong` takes from `weak`.
#[inline(always)]
fn taken(strong: &(Point, u128), weak: &(Point, u128)) -> u128 {
    strong.1 & weak.1 & u128::from(strong.0.is_no_worse_than(&weak.0)).wrapping_neg()
}

#[inline(always)]
fn strike(labels: &mut Labels, id: LabelId, lost: u128, tally: &mut Tally) {
    tally.struck += labels.strike(id, &[lost as u64, (lost >> 64) as u64]);
    tally.removed += u64::from(labels[id].removed);
}
