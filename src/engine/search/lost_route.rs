//! Finds out why a search has missed a cheaper route, by making it again with each rule's strikes on record.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::dominance::DominanceChecker;
use super::graph::Graph;
use super::labeling::{Goal, Labeling, Outcome};
use crate::engine::error::Result;
use crate::network::NodeId;
use crate::strategy::dominance::{
    Dominance, Label, LabelId, LabelView, Labels, Layer, Scope, Search, Step, Strike, Tally,
};
use crate::strategy::{COST_UNIT, Cost, Factory, Family, Fault};
use crate::text::{count, printable};

/// A route that the reference found, and the search under the chosen rules did not.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LostRoute {
    /// The rule that cut it off. Without one, the search ended before it got there.
    pub rule: Option<String>,
    /// The search, both routes and both labels, in words.
    pub lines: Vec<String>,
}

/// A label with its parents, the start label first, and its wavelengths.
struct PartialPath {
    labels: Vec<Label>,
    wavelengths: Vec<u64>,
}

impl PartialPath {
    fn of(labels: &Labels, id: LabelId) -> Self {
        let mut path: Vec<Label> = labels.ancestry(id).copied().collect();
        path.reverse();
        Self { labels: path, wavelengths: labels.wavelengths(id).to_vec() }
    }

    fn last(&self) -> &Label {
        &self.labels[self.labels.len() - 1]
    }
}

/// A strike at a beginning of the lost route. The labels are as they were before it.
struct Hit {
    rule: String,
    strong: PartialPath,
    weak: PartialPath,
    /// The wavelengths that the weak label kept.
    kept: Vec<u64>,
}

/// The lost route, and the last strike at the longest of its beginnings.
struct Record {
    route: Vec<Label>,
    hit: Option<Hit>,
}

impl Record {
    fn begins_route(&self, labels: &Labels, id: LabelId) -> bool {
        let steps = |label: &Label| (label.step, label.node);
        let beginning = self.route.get(..labels.ancestry(id).count());
        beginning
            .is_some_and(|beginning| labels.ancestry(id).map(steps).eq(beginning.iter().rev().map(steps)))
    }

    /// Enters what `rule` has done to `weak`, if anything.
    fn note(&mut self, rule: &str, [before, after]: [&Labels; 2], strong: LabelId, weak: LabelId) {
        let is_farthest =
            self.hit.as_ref().is_none_or(|hit| hit.weak.labels.len() <= before.ancestry(weak).count());
        if is_farthest && kept(before, weak) != kept(after, weak) {
            let [strong, struck] = [strong, weak].map(|id| PartialPath::of(before, id));
            self.hit = Some(Hit { rule: rule.into(), strong, weak: struck, kept: kept(after, weak) });
        }
    }
}

fn kept(labels: &Labels, id: LabelId) -> Vec<u64> {
    labels.wavelengths(id).iter().map(|&word| if labels[id].removed { 0 } else { word }).collect()
}

fn lock(record: &Mutex<Record>) -> MutexGuard<'_, Record> {
    record.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A rule whose strikes at the lost route are recorded.
struct Recorded {
    name: String,
    rule: Box<dyn Dominance>,
    record: Arc<Mutex<Record>>,
}

impl Dominance for Recorded {
    fn begin(&mut self, search: &Search<'_>) -> Scope {
        self.rule.begin(search)
    }

    fn compare(&mut self, search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        self.rule.compare(search, strong, weak)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.rule.finish()
    }

    fn screen(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        new: LabelId,
        tally: &mut Tally,
    ) {
        let mut record = lock(&self.record);
        let before = record.begins_route(labels, new).then(|| labels.clone());
        self.rule.screen(search, labels, rivals, new, tally);
        let Some(before) = before.filter(|before| kept(before, new) != kept(labels, new)) else { return };
        // A rule is asked about all rivals at once. The strong one is the last of the fewest that have the same effect.
        let has_same_effect = |&last: &usize| {
            let mut tried = before.clone();
            self.rule.screen(search, &mut tried, &rivals[..=last], new, &mut Tally::default());
            kept(&tried, new) == kept(labels, new)
        };
        let strong = (0..rivals.len()).find(has_same_effect).unwrap_or(0);
        record.note(&self.name, [&before, labels], rivals[strong], new);
    }

    fn prune(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        new: LabelId,
        tally: &mut Tally,
    ) {
        let mut record = lock(&self.record);
        let watched = rivals.iter().find(|&&rival| record.begins_route(labels, rival));
        let before = watched.map(|&weak| (weak, labels.clone()));
        self.rule.prune(search, labels, rivals, new, tally);
        if let Some((weak, before)) = before {
            record.note(&self.name, [&before, labels], new, weak);
        }
    }
}

/// Makes the search for `goal` again, and follows the route that ends in the label `best` of the `reference`.
pub fn trace(graph: Graph<'_>, goal: Goal<'_>, reference: &Labels, best: LabelId) -> Result<LostRoute> {
    let problem = graph.query.state.problem;
    let mut route: Vec<Label> = reference.ancestry(best).copied().collect();
    route.reverse();
    let record = Arc::new(Mutex::new(Record { route, hit: None }));
    let (mut rules, mut labeling) = (DominanceChecker::plain(), Labeling::default());
    for name in problem.settings.names(Family::Dominance.key()) {
        let rule = problem.make(name, Factory::dominance)?;
        rules.add(name, Box::new(Recorded { name: name.clone(), rule, record: record.clone() }));
    }
    let outcome = rules.search(&mut labeling, graph, goal)?;

    let (record, labels) = (lock(&record), &labeling.labels);
    let beginnings = LabelId::all(labels.count()).filter(|&id| record.begins_route(labels, id));
    let reached = beginnings.map(|id| labels.ancestry(id).count()).max().unwrap_or(0);
    // A strike is harmless if the label had been extended already, or kept a wavelength for its next link.
    let is_fatal = |hit: &&Hit| {
        let next = record.route.get(hit.weak.labels.len()).map(|label| label.step);
        let needed = if let Some(Step::Link(link)) = next {
            graph.network.free_on(link)
        } else {
            graph.network.spectrum()
        };
        hit.weak.labels.len() >= reached
            && hit.kept.iter().zip(needed).all(|(kept, needed)| kept & needed == 0)
    };
    let hit = record.hit.as_ref().filter(is_fatal);
    let found =
        if let Outcome::Found(end) = outcome { Some(PartialPath::of(labels, end).labels) } else { None };
    Ok(LostRoute { rule: hit.map(|hit| hit.rule.clone()), lines: explain(graph, &record.route, found, hit) })
}

fn explain(graph: Graph<'_>, lost: &[Label], found: Option<Vec<Label>>, hit: Option<&Hit>) -> Vec<String> {
    let (query, instance) = (graph.query, graph.query.state.problem.instance);
    let route =
        |path: &[Label]| format!("cost {}: {}", in_units(path[path.len() - 1].cost), itinerary(graph, path));
    let mut lines = vec![
        format!(
            "in {}, for {} {}",
            printable(&instance.name),
            query.subject(),
            query.failure.describe(instance)
        ),
        format!("  lost    {}", route(lost)),
        format!("  found   {}", found.map_or("none, so safer rules took over".into(), |found| route(&found))),
    ];
    let Some(hit) = hit else {
        lines.push(
            "no rule cut it off: the search ended first, at the first route that it met or at label_limit"
                .into(),
        );
        return lines;
    };
    let what =
        if hit.kept.iter().all(|&word| word == 0) { "removed" } else { "took the needed wavelengths from" };
    let node = printable(&instance.nodes[hit.weak.last().node.index()].name);
    lines.push(format!("`{}` {what} its label at node {node}:", hit.rule));
    for (role, path) in [("weak  ", &hit.weak), ("strong", &hit.strong)] {
        let (label, wavelengths) =
            (path.last(), path.wavelengths.iter().map(|word| word.count_ones() as usize).sum());
        let layer = match label.layer {
            Layer::Logical => "logical".into(),
            Layer::Physical => {
                format!("physical, segment {}, {}", label.segment, count(wavelengths, "wavelength"))
            }
        };
        lines.push(format!(
            "  {role}  cost {}, {layer}: {}",
            in_units(label.cost),
            itinerary(graph, &path.labels)
        ));
    }
    lines
}

fn in_units(cost: Cost) -> String {
    format!("{:.2}", f64::from(cost) / f64::from(COST_UNIT))
}

/// Such as "lit A-B-C, new C-D".
fn itinerary(graph: Graph<'_>, path: &[Label]) -> String {
    let name = |node: &NodeId| printable(&graph.query.state.problem.instance.nodes[node.index()].name);
    let mut legs: Vec<(&str, Vec<NodeId>)> = Vec::new();
    for label in path {
        match label.step {
            Step::Lightpath(lightpath) => {
                let mut nodes = graph.network.nodes()[lightpath.index()].clone();
                if nodes[0] == label.node {
                    nodes.reverse();
                }
                legs.push(("lit", nodes));
            }
            Step::Transmitter => legs.push(("new", vec![label.node])),
            Step::Link(_) => legs.last_mut().into_iter().for_each(|leg| leg.1.push(label.node)),
            Step::Start | Step::Receiver => {}
        }
    }
    let legs = legs
        .iter()
        .map(|(kind, nodes)| format!("{kind} {}", nodes.iter().map(name).collect::<Vec<_>>().join("-")));
    if path.len() == 1 { "the start".into() } else { legs.collect::<Vec<_>>().join(", ") }
}
