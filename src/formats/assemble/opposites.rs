//! Files that list both directions, for a problem whose links and demands are bidirectional.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashSet};

use super::{directions, remove};
use crate::formats::Opposites;
use crate::formats::draft::{Connection, Connections, Directions, Draft};
use crate::formats::error::few;
use crate::network::{NodeId, unordered};
use crate::text::count;

/// For one pair of nodes, the positions of the entries in the direction met first, and of those in the other.
type Sides = [Vec<usize>; 2];

/// By what share the two directions of a fibre may differ in length: where they have names of their own, and where not.
const NAMED_SLACK: f64 = 0.1;
const SLACK: f64 = 0.25;

/// A merged link keeps its first name, its greater length, and the risks and taken wavelengths of both.
pub(super) fn merge_links(draft: &mut Draft) {
    let Some((pairs, directions)) = opposed(&draft.links, draft.options.opposite_links) else { return };
    let links = &draft.links.list;
    let mut twins: Vec<[usize; 2]> = pairs.into_iter().flat_map(|sides| match_up(sides, links)).collect();
    let is_directed = directions == Directions::Directed || lists_both_ways(&twins, links);
    let is_one_link = |&[a, b]: &[usize; 2]| {
        links[a].name.is_some() && (&links[a].name, links[a].amount) == (&links[b].name, links[b].amount)
    };
    let kept: Vec<_> = twins.extract_if(.., |twin| !is_directed && !is_one_link(twin)).collect();
    let notes = merge_notes(draft, &twins, &kept, is_directed);
    draft.notes.extend(notes);
    let links = &mut draft.links.list;
    let mut dropped = vec![false; links.len()];
    for [a, b] in twins {
        links[a.min(b)].amount = [links[a].amount, links[b].amount].into_iter().flatten().reduce(f64::max);
        let back = links[a.max(b)].clone();
        links[a.min(b)].absorb(back);
        dropped[a.max(b)] = true;
    }
    remove(links, &dropped);
}

/// Notes on the `twins` that are about to be merged, and on those that are `kept` as two links.
fn merge_notes(draft: &Draft, twins: &[[usize; 2]], kept: &[[usize; 2]], is_directed: bool) -> Vec<String> {
    let (links, mut notes) = (&draft.links.list, Vec::new());
    let ends = |twins: &[[usize; 2]]| few(twins, |&[first, _]| draft.ends_of(&links[first]));
    if !kept.is_empty() {
        let (links, ends) = (count(kept.len(), "link"), ends(kept));
        notes.push(format!(
            "{links} with an opposite kept as parallel links: {ends}; --opposite-links merge makes one of each pair"
        ));
    }
    if !twins.is_empty() {
        let differ = |&[a, b]: &[usize; 2]| {
            links[a].amount.zip(links[b].amount).is_some_and(|(there, back)| (there - back).abs() >= 0.0005)
        };
        let unequal: Vec<[usize; 2]> = twins.iter().copied().filter(differ).collect();
        let lengths = match unequal.len() {
            0 => String::new(),
            number => format!(" ({number} of unequal lengths, where the longer counts: {})", ends(&unequal)),
        };
        let which =
            if is_directed { String::new() } else { format!(" for their shared id ({})", ends(twins)) };
        let merged = count(twins.len(), "pair");
        notes.push(format!(
            "{merged} of opposite links merged{which}{lengths}; --opposite-links keep keeps both"
        ));
    }
    let paired: HashSet<usize> = twins.iter().flatten().copied().collect();
    let lone: Vec<usize> = (0..links.len()).filter(|link| is_directed && !paired.contains(link)).collect();
    if !lone.is_empty() {
        let named = few(&lone, |&at| format!("{} ({})", draft.ends_of(&links[at]), links[at].place.name()));
        let lone = count(lone.len(), "link");
        notes.push(format!("{lone} without an opposite read as going both ways too: {named}"));
    }
    let apart: Vec<[usize; 2]> =
        twins.iter().copied().filter(|twin| differ_in_details(twin.map(|link| &links[link]))).collect();
    if !apart.is_empty() {
        let named = few(&apart, |&[a, b]| {
            format!("{} ({} and {})", draft.ends_of(&links[a]), links[a].place.name(), links[b].place.name())
        });
        let merged = count(apart.len(), "merged link");
        notes.push(format!(
            "{merged} with other risks or taken channels in each direction, where those of both count: {named}"
        ));
    }
    notes
}

/// Whether the two directions state different risks, or different taken wavelengths.
fn differ_in_details(twin: [&Connection; 2]) -> bool {
    fn differ<T: PartialEq>([there, back]: [Vec<T>; 2]) -> bool {
        !there.is_empty() && !back.is_empty() && there != back
    }
    let taken =
        |link: &Connection| link.details.as_ref().map(|details| details.taken.clone()).unwrap_or_default();
    differ(twin.map(Connection::risks)) || differ(twin.map(taken))
}

/// Whether over two thirds of the links have an opposite, and at least half of those one of about their length.
fn lists_both_ways(twins: &[[usize; 2]], links: &[Connection]) -> bool {
    let are_alike = |twin: &&[usize; 2]| {
        let [a, b] = twin.map(|link| &links[link]);
        let slack = if a.name == b.name { SLACK } else { NAMED_SLACK };
        a.amount.zip(b.amount).is_none_or(|(there, back)| (there - back).abs() <= slack * there.max(back))
    };
    3 * twins.len() > links.len() && 2 * twins.iter().filter(are_alike).count() >= twins.len()
}

/// Pairs opposite links: first those of equal length and risks, then the rest by their order of length.
fn match_up(mut sides: Sides, links: &[Connection]) -> Vec<[usize; 2]> {
    let by_length = |a: &usize, b: &usize| {
        let [one, other] = [a, b].map(|&index| links[index].amount.unwrap_or(f64::INFINITY));
        one.total_cmp(&other).then_with(|| links[*a].risks().cmp(&links[*b].risks()))
    };
    sides.iter_mut().for_each(|side| side.sort_by(by_length));
    let [mut there, mut back] = sides.map(|side| side.into_iter().peekable());
    let (mut matched, mut odd_there, mut odd_back) = (Vec::new(), Vec::new(), Vec::new());
    while let (Some(a), Some(b)) = (there.peek(), back.peek()) {
        match by_length(a, b) {
            Ordering::Less => odd_there.extend(there.next()),
            Ordering::Greater => odd_back.extend(back.next()),
            Ordering::Equal => matched.extend(there.next().zip(back.next())),
        }
    }
    matched.extend(odd_there.into_iter().chain(there).zip(odd_back.into_iter().chain(back)));
    matched.into_iter().map(Into::into).collect()
}

/// Keeps, for each pair of nodes, the demands of the direction with more traffic.
pub(super) fn merge_demands(draft: &mut Draft) {
    let Some((pairs, directions)) = opposed(&draft.demands, draft.options.opposite_demands) else { return };
    let two_way: Vec<&Sides> = pairs.iter().filter(|[_, back]| !back.is_empty()).collect();
    let (twins, ends) = (
        count(two_way.len(), "pair"),
        few(&two_way, |[there, _]| draft.ends_of(&draft.demands.list[there[0]])),
    );
    // A matrix written as a list may lack a few entries. Demands drawn at random have no such order.
    let is_matrix = 5 * two_way.len() >= 4 * pairs.len() && pairs.iter().flatten().all(|side| side.len() < 2);
    if directions == Directions::Unstated && two_way.len() < pairs.len() && !is_matrix {
        return draft.note(format!(
            "{twins} of nodes with demands in both directions: all count ({ends}); \
             --opposite-demands merge counts the larger direction"
        ));
    }
    let demands = &mut draft.demands.list;
    let mut dropped = vec![false; demands.len()];
    for sides in &pairs {
        directions::lesser(sides, demands, &mut draft.faults)
            .into_iter()
            .for_each(|index| dropped[index] = true);
    }
    remove(demands, &dropped);
    draft.note(format!(
        "{twins} of nodes with demands in both directions: the larger direction counts ({ends}); \
         --opposite-demands keep counts both"
    ));
}

/// The pairs of nodes, and what their directions mean. `None` where there is nothing to do and nothing to note.
fn opposed(entries: &Connections, chosen: Option<Opposites>) -> Option<(Vec<Sides>, Directions)> {
    let directions = match chosen {
        Some(Opposites::Keep) => Directions::Undirected,
        Some(Opposites::Merge) => Directions::Directed,
        None => entries.directions,
    };
    if directions == Directions::Undirected {
        return None;
    }
    let mut pairs: BTreeMap<[NodeId; 2], Sides> = BTreeMap::new();
    for (index, entry) in entries.list.iter().enumerate() {
        let sides = pairs.entry(unordered(entry.ends)).or_default();
        let is_back = sides[0].first().is_some_and(|&first| entries.list[first].ends != entry.ends);
        sides[usize::from(is_back)].push(index);
    }
    let pairs: Vec<Sides> = pairs.into_values().collect();
    pairs.iter().any(|[_, back]| !back.is_empty()).then_some((pairs, directions))
}
