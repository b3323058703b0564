//! The probability of each state in the long run. docs/availability.md derives the formulas.
//!
//! Small probabilities are sums of products throughout, and never what is left of 1, so they keep all their digits.

use super::Rate;
use crate::network::{EventId, Instance};

pub struct States {
    /// The probability of the plan's scenarios together, and that of all other states.
    pub planned: f64,
    pub unplanned: f64,
    /// That no event is down.
    working: f64,
    /// By event: its time down over its time up.
    odds: Vec<f64>,
    /// The same, but 0 for an event that is never one of two.
    paired_odds: Vec<f64>,
    /// By event: the sum of the `paired_odds` of all others.
    others: Vec<f64>,
    repair_hours: Vec<f64>,
}

impl States {
    pub fn new(instance: &Instance, rates: &[Rate]) -> Self {
        let odds: Vec<f64> = rates.iter().map(|rate| rate.mttr_hours / rate.mttf_hours).collect();
        let events = EventId::all(odds.len()).zip(&odds);
        let paired_odds: Vec<f64> =
            events.clone().map(|(event, &odds)| if instance.is_alone(event) { 0.0 } else { odds }).collect();
        // Among the events so far: none is down, one that can be joined by another, all that the plan allows, or more.
        let (mut none, mut one, mut full, mut unplanned) = (1.0, 0.0, 0.0, 0.0);
        for (event, odds) in events {
            let (up, down) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
            (none, one, full, unplanned) = if instance.is_alone(event) {
                (none * up, one * up, full * up + none * down, unplanned + (one + full) * down)
            } else {
                (none * up, one * up + none * down, full * up + one * down, unplanned + full * down)
            };
        }
        let planned = if unplanned < 0.5 { 1.0 - unplanned } else { none + one + full };
        let (others, repair_hours) =
            (sums_of_others(&paired_odds), rates.iter().map(|rate| rate.mttr_hours).collect());
        Self {
            planned,
            unplanned: unplanned.min(1.0),
            working: none,
            odds,
            paired_odds,
            others,
            repair_hours,
        }
    }

    /// That just these two are down, and failed in this order; 0 if that was not planned for. Of two repairs that are
    /// under way, the slower kind has more likely begun first.
    #[inline]
    pub fn double(&self, first: EventId, second: EventId) -> f64 {
        let (first, second) = (first.index(), second.index());
        let order = self.repair_hours[first] / (self.repair_hours[first] + self.repair_hours[second]);
        self.working * self.paired_odds[first] * self.paired_odds[second] * order
    }

    /// Of the planned states in which `event` is down.
    pub fn with(&self, event: EventId) -> f64 {
        self.with_any(&[event])
    }

    /// Of the planned states in which any of some distinct events is down.
    pub fn with_any(&self, events: &[EventId]) -> f64 {
        let (mut odds, mut counted) = (0.0, 0.0);
        for event in events.iter().map(|event| event.index()) {
            odds += self.odds[event] + self.paired_odds[event] * (self.others[event] - counted).max(0.0);
            counted += self.paired_odds[event];
        }
        self.working * odds
    }
}

/// For each number, the sum of all the others.
fn sums_of_others(numbers: &[f64]) -> Vec<f64> {
    let (mut sums, mut before, mut after) = (vec![0.0; numbers.len()], 0.0, 0.0);
    for (front, back) in (0..numbers.len()).zip((0..numbers.len()).rev()) {
        sums[front] += before;
        sums[back] += after;
        before += numbers[front];
        after += numbers[back];
    }
    sums
}
