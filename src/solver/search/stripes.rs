//! Rule 2 without a call: at each physical node, its labels side by side with a copy of their wavelengths.
//!
//! A node keeps a front for each wavelength, so many times the labels that rule 3 keeps.

use super::buckets::Buckets;
use crate::network::Metres;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Tally};

/// The most words of wavelength bits that a stripe holds.
pub const MOST_WORDS: usize = 2;

#[derive(Clone, Copy)]
struct Stripe {
    wavelengths: u128,
    segment: Metres,
    cost: Cost,
    id: LabelId,
}

impl Stripe {
    #[inline(always)]
    fn of(labels: &Labels, id: LabelId) -> Self {
        let wavelengths = labels.wavelengths(id).iter().rfold(0, |high, &word| high << 64 | u128::from(word));
        Self { wavelengths, segment: labels[id].segment, cost: labels[id].cost, id }
    }

    /// The wavelengths that it takes from `weak`.
    #[inline(always)]
    fn takes(&self, weak: &Self) -> u128 {
        let is_stronger = (self.cost <= weak.cost) & (self.segment <= weak.segment);
        self.wavelengths & weak.wavelengths & u128::from(is_stronger).wrapping_neg()
    }
}

#[derive(Default)]
pub struct Stripes {
    /// By node, the oldest first.
    stripes: Buckets<Stripe>,
    /// What the rule would have counted.
    pub tally: Tally,
}

impl Stripes {
    pub fn reset(&mut self, nodes: usize) {
        self.stripes.reset(nodes);
        self.tally = Tally::default();
    }

    /// Lets the labels at its node take their wavelengths from `id`, and says whether it has any left.
    #[inline(always)]
    pub fn screen(&mut self, labels: &mut Labels, id: LabelId, label: &Label) -> bool {
        let (rivals, own) = (&self.stripes[label.node.index()], Stripe::of(labels, id));
        let mut lost = 0;
        let last = rivals.iter().position(|rival| {
            lost |= rival.takes(&own);
            lost == own.wavelengths
        });
        self.tally.comparisons += last.map_or(rivals.len(), |place| place + 1) as u64;
        strike(labels, id, lost, &mut self.tally);
        last.is_none()
    }

    /// Lets `id` take its wavelengths from the labels at its node, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (rivals, own) = (self.stripes.fill(label.node.index()), Stripe::of(labels, id));
        self.tally.comparisons += rivals.len() as u64;
        rivals.retain_mut(|rival| {
            let lost = own.takes(rival);
            lost == 0 || {
                strike(labels, rival.id, lost, &mut self.tally);
                rival.wavelengths &= !lost;
                rival.wavelengths != 0
            }
        });
        rivals.push(own);
    }
}

#[inline(always)]
fn strike(labels: &mut Labels, id: LabelId, lost: u128, tally: &mut Tally) {
    tally.struck += labels.strike(id, &[lost as u64, (lost >> 64) as u64]);
    tally.removed += u64::from(labels[id].removed);
}
