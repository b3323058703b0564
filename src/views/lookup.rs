//! Finds the links, risks and demands that a user names.
//!
//! A name is tried as it is, then in any letter case, then as nodes (`Aston-Corby`, or `Aston` for a site), then as a
//! position (`#12`).

use crate::network::{DemandId, EventId, Failure, Instance, NodeId};
use crate::text::{listed, nearest, printable};

/// Why a name does not lead to what was asked for.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(.0))]
pub struct LookupError(String);

/// The scenario in which the named links and risks fail, in order. One text may name two with a comma between them.
pub fn failure(instance: &Instance, texts: &[String]) -> Result<Failure, LookupError> {
    let links = instance.links.iter().map(|link| (&link.name, Place::Between(link.ends)));
    let risks = instance.risks.iter().map(|risk| match risk.nodes[..] {
        [site] => (&risk.name, Place::At(site)),
        _ => (&risk.name, Place::Scattered),
    });
    let (noun, nouns) =
        if instance.risks.is_empty() { ("link", "links") } else { ("link or risk", "links or risks") };
    let events = Catalogue::new(instance, noun, links.chain(risks));
    let mut failed = Vec::new();
    for name in texts.iter().flat_map(|text| events.split(text)) {
        match events.find(name).map_err(|unknown| no_site(instance, name).unwrap_or(unknown))?[..] {
            [event] => failed.push(EventId::new(event)),
            ref several => {
                let choices: Vec<_> =
                    several.iter().map(|&event| format!("{} (#{event})", events.items[event].0)).collect();
                return Err(LookupError(format!(
                    "`{name}` fits several {nouns}; choose from {}",
                    choices.join(", ")
                )));
            }
        }
    }
    match failed[..] {
        [] => Ok(Failure::None),
        [event] => Ok(Failure::Single(event)),
        [first, second] if first == second => {
            Err(LookupError(format!("{} cannot fail twice", instance.event_name(first))))
        }
        [first, second] => match failed.iter().find(|&&event| instance.is_alone(event)) {
            None => Ok(Failure::Double(first, second)),
            Some(&event) => Err(LookupError(format!(
                "the risk `{}` is marked `alone`, so the plan covers it only as the one failure, never as one of two",
                instance.event_name(event)
            ))),
        },
        _ => Err(LookupError(format!("a plan covers at most two failures, not {}", failed.len()))),
    }
}

/// Why `name` leads to no site, if it is that of a node.
fn no_site(instance: &Instance, name: &str) -> Option<LookupError> {
    let folded = name.trim().to_lowercase();
    let node = NodeId::new(instance.nodes.iter().position(|node| node.name.to_lowercase() == folded)?);
    let risks = instance.risks.iter().filter(|risk| risk.nodes.contains(&node));
    Some(LookupError(match Vec::from_iter(risks.map(|risk| format!("`{}`", risk.name))) {
        risks if risks.is_empty() => {
            format!(
                "`{name}` is a node, and the plan does not cover its failure: no risk of the instance holds it"
            )
        }
        risks => format!(
            "the node `{name}` fails only together with others, in {}; name that risk",
            listed(&risks, 3)
        ),
    }))
}

/// All demands that `name` fits. The name of a demand that was split fits its parts.
pub fn demands(instance: &Instance, name: &str) -> Result<Vec<DemandId>, LookupError> {
    let items = instance.demands.iter().map(|demand| (&demand.name, Place::Between(demand.terminals)));
    let demands = Catalogue::new(instance, "demand", items);
    let is_part = |whole: &str| {
        let number = whole.strip_prefix(name.trim()).and_then(|rest| rest.strip_prefix(PART_MARK));
        number.is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let found = demands.find(name).or_else(|unknown| {
        Some(demands.positions(|(name, _)| is_part(name))).filter(|parts| !parts.is_empty()).ok_or(unknown)
    })?;
    Ok(found.into_iter().map(DemandId::new).collect())
}

/// What the readers put between the name of a split demand and the number of a part.
const PART_MARK: char = '.';

/// The nodes by which a thing can be named.
#[derive(Clone, Copy)]
enum Place {
    Between([NodeId; 2]),
    At(NodeId),
    Scattered,
}

/// Things with a name and a place.
struct Catalogue<'a> {
    instance: &'a Instance,
    noun: &'static str,
    items: Vec<(&'a String, Place)>,
}

impl<'a> Catalogue<'a> {
    fn new(
        instance: &'a Instance,
        noun: &'static str,
        items: impl Iterator<Item = (&'a String, Place)>,
    ) -> Self {
        Self { instance, noun, items: items.collect() }
    }

    fn positions(&self, test: impl Fn(&(&String, Place)) -> bool) -> Vec<usize> {
        (0..self.items.len()).filter(|&position| test(&self.items[position])).collect()
    }

    /// The positions that `text` fits in the first way in which it fits any.
    fn fits(&self, text: &str) -> Vec<usize> {
        let folded = text.trim().to_lowercase();
        let node = |node: NodeId| self.instance.nodes[node.index()].name.to_lowercase();
        let joins = |a, b| format!("{}-{}", node(a), node(b)) == folded;
        let is_there = |place: Place| match place {
            Place::Between([a, b]) => joins(a, b) || joins(b, a),
            Place::At(site) => node(site) == folded,
            Place::Scattered => false,
        };
        let position =
            || folded.strip_prefix('#')?.parse().ok().filter(|&position| position < self.items.len());
        let ways: [&dyn Fn() -> Vec<usize>; 4] = [
            &|| self.positions(|(name, _)| *name == text),
            &|| self.positions(|(name, _)| name.to_lowercase() == folded),
            &|| self.positions(|&(_, place)| is_there(place)),
            &|| Vec::from_iter(position()),
        ];
        ways.iter().map(|way| way()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn find(&self, text: &str) -> Result<Vec<usize>, LookupError> {
        let found = self.fits(text);
        if !found.is_empty() {
            return Ok(found);
        }
        let hint = match (nearest(text, self.items.iter().map(|(name, _)| name.as_str())), self.items.first())
        {
            (Some(name), _) => format!("did you mean `{name}`?"),
            (None, Some((name, _))) => {
                format!("give a name such as `{name}`, two nodes as `A-B`, or a position as `#0`")
            }
            (None, None) => "it has none".into(),
        };
        Err(LookupError(format!("the plan has no {} `{text}`; {hint}", self.noun)))
    }

    /// The names in `text`. Names may hold commas themselves, so a reading in which all are known comes first.
    fn split<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let halves = text.match_indices(',').map(|(comma, _)| vec![&text[..comma], &text[comma + 1..]]);
        let mut readings = [vec![text]].into_iter().chain(halves);
        let known = readings.find(|names| names.iter().all(|name| !self.fits(name).is_empty()));
        known.unwrap_or_else(|| text.split(',').collect())
    }
}
