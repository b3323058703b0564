//! Availability for the terminal.

use std::fmt;

use super::{Availability, Cost, DemandAvailability, MINUTES_A_YEAR};
use crate::report::table::{Cell, Table};
use crate::text::count;

/// Availabilities are shown in per cent with this many decimals, which resolves a third of a second a year.
const DECIMALS: usize = 6;

impl fmt::Display for Availability<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of_all =
            |figure: fn(&DemandAvailability) -> f64| self.demands.iter().map(figure).fold(1.0, f64::min);
        let [lower, upper] = percent(of_all(|demand| demand.lower), of_all(|demand| demand.upper));
        writeln!(
            out,
            "{}; the worst is available {lower} to {upper} of the time",
            count(self.demands.len(), "demand")
        )?;
        write!(
            out,
            "States that were not planned for take {} minutes a year. The lower figures count them as down, the upper as up.",
            Cell::measured(MINUTES_A_YEAR * self.unplanned).shown
        )?;
        if self.worst.is_empty() && self.demands.iter().all(|demand| demand.least_downtime_minutes == 0.0) {
            write!(out, "\nNo demand is down in any other state.")?;
        }
        let tables = [
            self.worst_demands(),
            costs("Events that cost most", "event", &self.events),
            costs("Pairs that cost most, beyond what either event takes down alone", "events", &self.pairs),
        ];
        let mut filled = tables.into_iter().filter_map(Table::filled);
        filled.try_for_each(|table| write!(out, "\n\n{}\n{}", table.title, table.terminal()))
    }
}

impl Availability<'_> {
    fn worst_demands(&self) -> Table {
        let mut table = Table::new("", "Worst demands", &["demand", "source", "target"])
            .numbers("", &["survives"])
            .numbers("availability", &["lower", "upper"])
            .numbers("minutes down a year", &["least", "most"]);
        for demand in self.worst.iter().map(|&position| &self.demands[position]) {
            let [lower, upper] = percent(demand.lower, demand.upper);
            let words =
                [demand.id, demand.source, demand.target, &demand.survive.to_string(), &lower, &upper]
                    .map(Cell::text);
            let minutes = [demand.least_downtime_minutes, demand.most_downtime_minutes].map(Cell::measured);
            table.rows.push(words.into_iter().chain(minutes).collect());
        }
        table
    }
}

fn costs(title: &str, heading: &str, costs: &[Cost]) -> Table {
    let mut table =
        Table::new("", title, &[heading]).numbers("", &["Gbps down", "minutes a year", "Gbps-minutes"]);
    for cost in costs {
        let figures = [cost.gbps, cost.minutes, cost.gbps_minutes].map(Cell::measured);
        table.rows.push([Cell::text(cost.failed.join(" and "))].into_iter().chain(figures).collect());
    }
    table
}

/// The ends of an interval, rounded outwards so that they stay bounds.
fn percent(lower: f64, upper: f64) -> [String; 2] {
    let steps = 10f64.powi(DECIMALS as i32);
    [(100.0 * steps * lower).floor(), (100.0 * steps * upper).ceil()]
        .map(|end| format!("{:.DECIMALS$}%", end / steps))
}
