//! An inspection as text for the terminal.

use std::fmt::{self, Display};

use super::{Cut, Inspection};
use crate::text::{count, printable};

/// How many cuts, and how many links of a list, the text names. The JSON has them all.
const NAMED: usize = 5;

impl Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lengths = match self.links_without_length {
            0 => format!("{:.1} km in all", self.total_km),
            missing => format!(
                "{missing} without a length: pass --default-length KM, or --nodes FILE with coordinates"
            ),
        };
        let traffic = match self.demands {
            0 => "0: pass --demands FILE, or --generate-demands uniform (or gravity)".to_owned(),
            demands => format!(
                "{demands}, {} Gbps in all, between {} of nodes",
                self.total_gbps,
                count(self.terminal_pairs, "pair")
            ),
        };
        let mut rows = vec![
            ("nodes", self.nodes.to_string()),
            ("links", format!("{}, {lengths}", self.links)),
            ("demands", traffic),
            (
                "equipment",
                format!(
                    "{} of {} Gbps, reach {} km",
                    count(self.wavelengths as usize, "wavelength"),
                    self.capacity_gbps,
                    self.reach_km
                ),
            ),
            (
                "scenarios",
                format!("{}: no failure, each link, and each ordered pair of links", self.scenarios),
            ),
            (
                "beyond reach",
                match &self.beyond_reach.links[..] {
                    [] => "no link".to_owned(),
                    links => format!("{}: {}", count(links.len(), "link"), first_few(links)),
                },
            ),
            ("components", self.components.to_string()),
            ("1-link cuts", self.one_link_cuts.to_string()),
        ];
        rows.extend(self.worst_cuts(|links| links == 1));
        rows.push(("2-link cuts", self.two_link_cuts.to_string()));
        rows.extend(self.worst_cuts(|links| links > 1));
        if self.demands > 0 {
            rows.extend([
                (
                    "protectable",
                    format!("{} against every double failure", count(self.demands_protected, "demand")),
                ),
                (
                    "exposed",
                    format!(
                        "{} to one failure, {} more to two",
                        self.demands_exposed_to_one, self.demands_exposed_to_two
                    ),
                ),
                ("without a path", self.demands_unserved.to_string()),
                ("time to solve", format!("{} with `ch` on one thread", rough(self.estimated_seconds))),
            ]);
        }
        write!(out, "{}", printable(&self.name))?;
        rows.iter().try_for_each(|(label, value)| write!(out, "\n  {label:<15} {}", printable(value)))
    }
}

impl Inspection {
    fn worst_cuts(&self, of_size: fn(usize) -> bool) -> Vec<(&'static str, String)> {
        let line = |Cut { described: links, exposed, .. }: &Cut| {
            let cut = match &links[..] {
                [link] => link.clone(),
                [first, second] => format!("{first} with {second}"),
                _ => format!("any two of {}", first_few(links)),
            };
            if self.demands == 0 { format!("  {cut}") } else { format!("  {cut}: exposes {exposed}") }
        };
        let mut cuts = self.cuts.iter().filter(|cut| of_size(cut.links.len()));
        let mut lines: Vec<String> = cuts.by_ref().take(NAMED).map(line).collect();
        lines.extend(cuts.next().map(|_| "  --json lists the others".to_owned()));
        lines.into_iter().map(|line| ("", line)).collect()
    }
}

fn first_few(names: &[String]) -> String {
    match names.split_at_checked(NAMED) {
        Some((first, rest)) if !rest.is_empty() => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn rough(seconds: f64) -> String {
    match seconds {
        ..1.0 => "under a second".to_owned(),
        ..120.0 => format!("roughly {seconds:.0} s"),
        ..7200.0 => format!("roughly {:.0} minutes", seconds / 60.0),
        _ => format!("roughly {:.0} hours", seconds / 3600.0),
    }
}
