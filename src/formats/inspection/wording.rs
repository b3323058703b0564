//! An inspection as text for the terminal.

use std::fmt::{self, Display};

use super::{Cut, Inspection};
use crate::text::{count, printable};

/// How many cuts, and how many links of a list, the text names. The JSON has them all.
const NAMED: usize = 5;
const OTHERS: &str = "  --json lists the others";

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
        ];
        rows.extend(self.conditions());
        let kinds = match self.planned_for.has_risks() {
            true => "each link or risk, and each ordered pair of those that do not fail alone",
            false => "each link, and each ordered pair of links",
        };
        rows.extend([
            ("planned for", self.planned_for.to_string()),
            ("scenarios", format!("{}: no failure, {kinds}", self.scenarios)),
            (
                "beyond reach",
                match &self.beyond_reach.links[..] {
                    [] => "no link".to_owned(),
                    links => format!("{}: {}", count(links.len(), "link"), first_few(links)),
                },
            ),
            ("components", self.components.to_string()),
            ("1-link cuts", self.one_link_cuts.to_string()),
        ]);
        rows.extend(self.worst_cuts(|links| links == 1));
        rows.push(("2-link cuts", self.two_link_cuts.to_string()));
        rows.extend(self.worst_cuts(|links| links > 1));
        if self.demands > 0 {
            rows.extend(self.worst_risk_cuts());
            rows.extend([
                (
                    "protectable",
                    format!(
                        "{} against {}",
                        count(self.demands_protected, "demand"),
                        self.planned_for.promise()
                    ),
                ),
                (
                    "exposed",
                    format!(
                        "{} to one failure, {} more to two",
                        self.demands_exposed_to_one, self.demands_exposed_to_two
                    ),
                ),
                ("without a path", self.demands_unserved.to_string()),
            ]);
            if self.demands_ending_at_sites > 0 {
                let demands = count(self.demands_ending_at_sites, "demand");
                rows.push(("unavoidable", format!("{demands} lost while the site at either end is down")));
            }
            rows.push((
                "time to solve",
                format!("{} with `ch` on one thread", rough(self.estimated_seconds)),
            ));
        }
        write!(out, "{}", printable(&self.name))?;
        rows.iter().try_for_each(|(label, value)| write!(out, "\n  {label:<15} {}", printable(value)))
    }
}

impl Inspection {
    /// What a plan must respect, as far as the instance has any of it.
    fn conditions(&self) -> impl Iterator<Item = (&'static str, String)> {
        let [none, one, two] = self.demands_by_class;
        let (limited, pinned) = (self.demands_with_length_limit, self.demands_pinned);
        let (installed, taken) = (self.installed_lightpaths, self.taken_wavelengths);
        let links = count(self.links_with_taken_wavelengths, "link");
        let rows = [
            (none + one, "classes", format!("{two} must survive two failures, {one} one, {none} none")),
            (limited, "length limits", format!("on {}", count(limited, "demand"))),
            (taken, "taken", format!("{} in all, on {links}", count(taken, "wavelength"))),
            (
                installed,
                "installed",
                format!("{}, with {} pinned", count(installed, "lightpath"), count(pinned, "demand")),
            ),
        ];
        rows.into_iter().filter(|&(number, ..)| number > 0).map(|(_, label, text)| (label, text))
    }

    fn worst_risk_cuts(&self) -> Vec<(&'static str, String)> {
        let total =
            self.planned_for.has_risks().then(|| ("cuts with risks", self.risk_cuts.len().to_string()));
        let worst = self.risk_cuts.iter().take(NAMED).map(|cut| ("", format!("  {}", cut.text)));
        let more = (self.risk_cuts.len() > NAMED).then(|| ("", OTHERS.to_owned()));
        total.into_iter().chain(worst).chain(more).collect()
    }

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
        lines.extend(cuts.next().map(|_| OTHERS.to_owned()));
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
