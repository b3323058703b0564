//! Cuts, and the demands that they expose, by the user's names.

use serde::Serialize;

use super::Cut;
use crate::network::{DemandId, EventId, Instance, NodeId};
use crate::text::{count, listed, printable};

/// Of some demands, or of the events on one side of a cut.
const NAMED: usize = 3;

/// Some demands: how many, and the first few.
#[derive(Clone, Debug, Default)]
pub struct Exposed {
    pub count: usize,
    /// Ascending.
    first: Vec<DemandId>,
}

impl Exposed {
    pub(super) fn one(demand: DemandId) -> Self {
        Self { count: 1, first: vec![demand] }
    }

    pub(super) fn first(&self) -> Option<DemandId> {
        self.first.first().copied()
    }

    /// Adds demands that are not among these yet.
    pub fn add(&mut self, other: &Self) {
        self.count += other.count;
        self.first.extend(&other.first);
        self.first.sort_unstable();
        self.first.truncate(NAMED);
    }

    /// As "5 demands: d0 (A to B), d1 (A to C), d4 (B to C) and 2 more".
    pub fn describe(&self, instance: &Instance) -> String {
        let named = self.first.iter().map(|demand| &instance.demands[demand.index()]);
        let mut names: Vec<String> =
            named.map(|demand| with_ends(instance, &demand.name, demand.terminals)).collect();
        names.extend((self.count > names.len()).then(|| format!("{} more", self.count - names.len())));
        let colon = if names.is_empty() { "" } else { ": " };
        format!("{}{colon}{}", count(self.count, "demand"), listed(&names, NAMED))
    }
}

/// A [`Cut`] by name.
#[derive(Clone, Debug, Serialize)]
pub struct NamedCut {
    any_of: Vec<String>,
    with_any_of: Vec<String>,
    demands: usize,
    /// The same in words, with the ends of the links and the first demands.
    #[serde(skip)]
    pub text: String,
}

impl NamedCut {
    pub fn new(cut: &Cut, instance: &Instance) -> Self {
        let names =
            |events: &[EventId]| events.iter().map(|&event| instance.event_name(event).into()).collect();
        let side = |events: &[EventId]| {
            let names: Vec<String> =
                events.iter().take(NAMED).map(|&event| describe_event(instance, event)).collect();
            match events.len() {
                1 => names.concat(),
                2..=NAMED => format!("any of [{}]", names.join(", ")),
                all => format!("any of [{} and {} more]", names.join(", "), all - NAMED),
            }
        };
        let partner = if cut.with.is_empty() { "alone".into() } else { format!("with {}", side(&cut.with)) };
        let text = format!("{} {partner} cuts off {}", side(&cut.events), cut.demands.describe(instance));
        Self {
            any_of: names(&cut.events),
            with_any_of: names(&cut.with),
            demands: cut.demands.count,
            text: printable(&text).into_owned(),
        }
    }
}

/// A link as "e4 (A to B)", and a risk by its name.
pub fn describe_event(instance: &Instance, event: EventId) -> String {
    let name = instance.event_name(event);
    instance.links.get(event.index()).map_or_else(|| name.into(), |link| with_ends(instance, name, link.ends))
}

fn with_ends(instance: &Instance, name: &str, ends: [NodeId; 2]) -> String {
    let [one, other] = ends.map(|end| &instance.nodes[end.index()].name);
    format!("{name} ({one} to {other})")
}
