//! The paper's averages. Each of its tables has a convention of its own.

use super::dataset::{Dataset, Method, ROUTING_ABLATIONS, Row, WITHOUT_AGGREGATION};
use crate::report::statistics::{harmonic_mean, mean};
use crate::report::table::{Cell, Table};

/// A figure that sets a method against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ratio {
    ImpB,
    TrB,
    ImpC,
    TrC,
    Tr1,
}

impl Ratio {
    /// The value on one instance, if both methods solved it.
    pub fn on(self, row: &Row, method: Method) -> Option<f64> {
        let base = match self {
            Self::ImpB | Self::TrB => Method::Benchmark,
            Self::ImpC | Self::TrC => Method::Base,
            Self::Tr1 => Method::Threads(1),
        };
        let (base, own) = (row.entries.get(&base)?, row.entries.get(&method)?);
        let saving = base.lightpaths? - own.lightpaths?;
        Some(match self {
            Self::ImpC if ROUTING_ABLATIONS.contains(&method) => saving / own.lightpaths?.max(1.0),
            Self::ImpB | Self::ImpC => saving / base.lightpaths?.max(1.0),
            Self::TrB | Self::TrC => own.seconds? / base.seconds?,
            Self::Tr1 => base.level2_seconds? / own.level2_seconds?,
        })
    }

    /// The average over the instances that both methods solved, and their number.
    pub fn average(self, dataset: &Dataset, method: Method) -> (Cell, usize) {
        let values: Vec<f64> = dataset.rows.iter().filter_map(|row| self.on(row, method)).collect();
        let count = values.len();
        (self.cell(if self == Self::TrB { harmonic_mean(values) } else { mean(values) }), count)
    }

    pub fn cell(self, value: Option<f64>) -> Cell {
        match self {
            Self::ImpB | Self::ImpC => Cell::percent(value),
            Self::TrB => Cell::decimals(value, 3),
            Self::TrC | Self::Tr1 => Cell::decimals(value, 1),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::ImpB => "Imp_B",
            Self::TrB => "TR_B",
            Self::ImpC => "Imp_C",
            Self::TrC => "TR_C",
            Self::Tr1 => "TR_1",
        }
    }
}

/// Every average that can be measured, beside the published one.
pub fn table(published: &Dataset, measured: &Dataset) -> Table {
    let mut table =
        Table::new("paper-averages", "The paper's averages, published and measured", &["Variant", "Average"])
            .numbers("Published", &["value", "instances"])
            .numbers("Measured", &["value", "instances"]);
    let methods = &published.methods() | &measured.methods();
    let parallel = methods.into_iter().filter(|method| matches!(method, Method::Threads(2..)));
    let ablations = [WITHOUT_AGGREGATION].into_iter().chain(ROUTING_ABLATIONS.into_iter().rev());
    let ablations = ablations.flat_map(|method| [(method, Ratio::ImpC), (method, Ratio::TrC)]);
    for (method, ratio) in parallel.map(|method| (method, Ratio::Tr1)).chain(ablations) {
        let mut row = vec![Cell::text(method.to_string()), Cell::text(ratio.symbol())];
        for (average, count) in [published, measured].map(|dataset| ratio.average(dataset, method)) {
            row.extend([average, Cell::whole(count)]);
        }
        table.rows.push(row);
    }
    table.note(format!(
        "Each average follows the convention of the paper's table for it. Ablations are set against CH-{} \
         (published) and CH-{} (measured).",
        published.workers, measured.workers
    ));
    table
}
