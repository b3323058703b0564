//! Finds the links and demands that a user names.
//!
//! A name is tried as it is, then in any letter case, then as two nodes (`Aston-Corby`), then as a position (`#12`).

use crate::network::{DemandId, Instance, LinkId, NodeId, Scenario};
use crate::text::{nearest, printable};

/// Why a name does not lead to what was asked for.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(.0))]
pub struct LookupError(String);

/// The scenario in which the named links fail, in order. One text may name two links with a comma between them.
pub fn scenario(instance: &Instance, texts: &[String]) -> Result<Scenario, LookupError> {
    let links = Catalogue::new(instance, "link", instance.links.iter().map(|link| (&link.name, link.ends)));
    let mut failed = Vec::new();
    for name in texts.iter().flat_map(|text| links.split(text)) {
        match links.find(name)?[..] {
            [link] => failed.push(LinkId::new(link)),
            ref several => {
                let choices: Vec<_> =
                    several.iter().map(|&link| format!("{} (#{link})", links.items[link].0)).collect();
                return Err(LookupError(format!(
                    "`{name}` fits several links; choose from {}",
                    choices.join(", ")
                )));
            }
        }
    }
    match failed[..] {
        [] => Ok(Scenario::Working),
        [link] => Ok(Scenario::Single(link)),
        [first, second] if first != second => Ok(Scenario::Double(first, second)),
        [link, _] => Err(LookupError(format!("link {} cannot fail twice", links.items[link.index()].0))),
        _ => Err(LookupError(format!("a plan covers at most two failed links, not {}", failed.len()))),
    }
}

/// All demands that `name` fits. The name of a demand that was split fits its parts.
pub fn demands(instance: &Instance, name: &str) -> Result<Vec<DemandId>, LookupError> {
    let items = instance.demands.iter().map(|demand| (&demand.name, demand.terminals));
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

/// Things with a name and two ends.
struct Catalogue<'a> {
    instance: &'a Instance,
    noun: &'static str,
    items: Vec<(&'a String, [NodeId; 2])>,
}

impl<'a> Catalogue<'a> {
    fn new(
        instance: &'a Instance,
        noun: &'static str,
        items: impl Iterator<Item = (&'a String, [NodeId; 2])>,
    ) -> Self {
        Self { instance, noun, items: items.collect() }
    }

    fn positions(&self, test: impl Fn(&(&String, [NodeId; 2])) -> bool) -> Vec<usize> {
        (0..self.items.len()).filter(|&position| test(&self.items[position])).collect()
    }

    /// The positions that `text` fits in the first way in which it fits any.
    fn fits(&self, text: &str) -> Vec<usize> {
        let folded = text.trim().to_lowercase();
        let node = |node: NodeId| self.instance.nodes[node.index()].name.to_lowercase();
        let joins = |a, b| format!("{}-{}", node(a), node(b)) == folded;
        let position =
            || folded.strip_prefix('#')?.parse().ok().filter(|&position| position < self.items.len());
        let ways: [&dyn Fn() -> Vec<usize>; 4] = [
            &|| self.positions(|(name, _)| *name == text),
            &|| self.positions(|(name, _)| name.to_lowercase() == folded),
            &|| self.positions(|&(_, [a, b])| joins(a, b) || joins(b, a)),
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
