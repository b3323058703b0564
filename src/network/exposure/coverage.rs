//! What an instance is planned for.

use std::fmt;

use serde::Serialize;

use crate::network::Instance;
use crate::text::{count, listed};

/// The things that can fail. A risk that takes down a node counts as a site, and any other as a shared risk.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Coverage {
    links: usize,
    risks: usize,
    /// Of `risks`, those that are never one of two failures.
    risks_alone: usize,
    sites: usize,
    sites_alone: usize,
    /// The highest protection class.
    most_events: u8,
    #[serde(skip)]
    least_events: u8,
}

impl Coverage {
    pub fn of(instance: &Instance) -> Self {
        let risks =
            |is_site: bool| instance.risks.iter().filter(move |risk| risk.nodes.is_empty() != is_site);
        let classes = instance.demands.iter().map(|demand| demand.survive);
        Self {
            links: instance.links.len(),
            risks: risks(false).count(),
            risks_alone: risks(false).filter(|risk| risk.alone).count(),
            sites: risks(true).count(),
            sites_alone: risks(true).filter(|risk| risk.alone).count(),
            most_events: classes.clone().max().unwrap_or(2),
            least_events: classes.min().unwrap_or(2),
        }
    }

    pub fn has_risks(self) -> bool {
        self.risks + self.sites > 0
    }

    /// Whether some demand need not survive two events.
    pub fn has_classes(self) -> bool {
        self.least_events < 2
    }

    /// What a protected demand survives, to follow "survive" or "against".
    pub fn promise(self) -> &'static str {
        match self.has_risks() || self.has_classes() {
            false => "every double link failure",
            true => "the failures planned for",
        }
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { links, risks, risks_alone, sites, sites_alone, most_events, .. } = *self;
        let things = |numbers: [usize; 3]| {
            let kinds = numbers.into_iter().zip(["link", "shared risk", "site"]);
            let named = kinds.filter(|&(number, _)| number > 0).map(|(number, noun)| count(number, noun));
            listed(&Vec::from_iter(named), 3)
        };
        match most_events {
            0 => return out.write_str("no failure, since every demand has survive = 0"),
            _ if links == 0 => return out.write_str("no failure, since there are no links"),
            1 => write!(out, "failures of {}, one at a time", things([links, risks, sites]))?,
            _ => {
                let paired = things([links, risks - risks_alone, sites - sites_alone]);
                write!(out, "failures of {paired}, one or two at a time")?;
                if risks_alone + sites_alone > 0 {
                    write!(out, "; of {}, only alone", things([0, risks_alone, sites_alone]))?;
                }
            }
        }
        out.write_str(match (risks, sites) {
            (0, 0) => "; no shared risks or sites",
            (0, _) => "; no shared risks",
            (_, 0) => "; no sites",
            _ => "",
        })
    }
}
