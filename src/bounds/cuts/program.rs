//! A first-order solver for linear programs: primal-dual hybrid gradient with diagonal steps and Halpern's anchor.
//!
//! It only suggests prices, so its accuracy decides how high the bound is, never whether it is true.

use std::ops::Range;

use super::Work;

/// Amounts are larger than prices, so they take steps larger by this factor, and prices smaller.
const BALANCE: f64 = 4.0;
const ITERATIONS: u32 = 60;

/// Minimises the cost of amounts that are not negative, cover each row's need, and keep within their blocks' limits.
#[derive(Default)]
pub(super) struct Program {
    pub needs: Vec<f64>,
    pub prices: Vec<f64>,
    pub amounts: Vec<f64>,
    /// Columns, and the most that their amounts may add up to.
    pub blocks: Vec<(Range<usize>, f64)>,
    costs: Vec<f64>,
    columns: Vec<Range<usize>>,
    entries: Vec<(u32, f32)>,
}

impl Program {
    pub fn add_column(&mut self, cost: f64, amount: f64, entries: impl IntoIterator<Item = (u32, f32)>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.columns.push(start..self.entries.len());
        self.costs.push(cost);
        self.amounts.push(amount);
    }

    /// Moves the amounts and prices towards the optimum.
    pub fn iterate(&mut self, work: &mut Work) {
        let (amount_steps, price_steps) = self.steps();
        let (amount_anchor, price_anchor) = (self.amounts.clone(), self.prices.clone());
        let (mut amounts, mut prices) = (self.amounts.clone(), self.prices.clone());
        let mut shortfalls = self.needs.clone();
        for iteration in 0..ITERATIONS {
            for (column, span) in self.columns.iter().enumerate() {
                let entries = self.entries[span.clone()].iter();
                let earning: f64 = entries.map(|&(row, entry)| prices[row as usize] * f64::from(entry)).sum();
                self.amounts[column] =
                    (amounts[column] + amount_steps[column] * (earning - self.costs[column])).max(0.0);
            }
            for (block, limit) in &self.blocks {
                shrink_to(*limit, &mut self.amounts[block.clone()], &amount_steps[block.clone()]);
            }
            let pull = 1.0 / f64::from(iteration + 2);
            shortfalls.copy_from_slice(&self.needs);
            for (column, span) in self.columns.iter().enumerate() {
                let reflected = 2.0 * self.amounts[column] - amounts[column];
                amounts[column] = reflected + pull * (amount_anchor[column] - reflected);
                if reflected != 0.0 {
                    for &(row, entry) in &self.entries[span.clone()] {
                        shortfalls[row as usize] -= reflected * f64::from(entry);
                    }
                }
            }
            for (row, price) in prices.iter_mut().enumerate() {
                self.prices[row] = (*price + price_steps[row] * shortfalls[row]).max(0.0);
                let reflected = 2.0 * self.prices[row] - *price;
                *price = reflected + pull * (price_anchor[row] - reflected);
            }
        }
        work.spend(
            ITERATIONS as usize * (self.entries.len() + 10 * self.columns.len() + 2 * self.needs.len()),
        );
    }

    /// Pock and Chambolle's step sizes, for the amounts and for the prices.
    fn steps(&self) -> (Vec<f64>, Vec<f64>) {
        let mut row_sizes = vec![0.0; self.needs.len()];
        self.entries.iter().for_each(|&(row, entry)| row_sizes[row as usize] += f64::from(entry.abs()));
        let size = |span: &Range<usize>| {
            self.entries[span.clone()].iter().map(|entry| f64::from(entry.1.abs())).sum::<f64>()
        };
        (
            self.columns.iter().map(|span| BALANCE / size(span).max(1.0)).collect(),
            row_sizes.iter().map(|size| 1.0 / BALANCE / size.max(1.0)).collect(),
        )
    }
}

/// Projects amounts onto those with a sum of at most `limit`, in the norm of their steps.
fn shrink_to(limit: f64, amounts: &mut [f64], steps: &[f64]) {
    for _ in 0..amounts.len() {
        let excess = amounts.iter().sum::<f64>() - limit;
        if excess <= 1e-12 {
            return;
        }
        let moving: f64 =
            amounts.iter().zip(steps).filter(|(amount, _)| **amount > 0.0).map(|(_, step)| step).sum();
        amounts
            .iter_mut()
            .zip(steps)
            .for_each(|(amount, step)| *amount = (*amount - excess * step / moving).max(0.0));
    }
}
