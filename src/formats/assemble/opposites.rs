//! Files that list both directions, for a problem whose links and demands are bidirectional.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::formats::Opposites;
use crate::formats::draft::{Connection, Connections, Directions, Draft};
use crate::network::NodeId;
use crate::text::count;

/// For one pair of nodes, the positions of the entries in the direction met first, and of those in the other.
type Sides = [Vec<usize>; 2];

/// A merged link keeps its first name and its greater length.
pub(super) fn merge_links(draft: &mut Draft) {
    let balanced = |[there, back]: &Sides| there.len() == back.len();
    let Some((pairs, merge)) = decide(&draft.links, draft.options.opposite_links, balanced) else { return };
    let twins: usize = pairs.iter().map(|[there, back]| there.len().min(back.len())).sum();
    if !merge {
        let twins = count(twins, "link");
        return draft.note(format!(
            "{twins} with an opposite kept as parallel links; --opposite-links merge makes one of each pair"
        ));
    }
    let links = &mut draft.links.list;
    let mut dropped = vec![false; links.len()];
    let mut unequal = 0;
    for sides in pairs {
        for [a, b] in match_up(sides, links) {
            let stated = [links[a].amount, links[b].amount];
            unequal +=
                usize::from(matches!(stated, [Some(there), Some(back)] if (there - back).abs() >= 0.0005));
            links[a.min(b)].amount = stated.into_iter().flatten().reduce(f64::max);
            dropped[a.max(b)] = true;
        }
    }
    remove(links, &dropped);
    let lengths = if unequal == 0 {
        String::new()
    } else {
        format!(" ({unequal} of unequal lengths: the longer counts)")
    };
    draft.note(format!(
        "{} of opposite links merged{lengths}; --opposite-links keep keeps both",
        count(twins, "pair")
    ));
}

/// Pairs opposite links: first those of equal length, then the rest by their order of length.
fn match_up(mut sides: Sides, links: &[Connection]) -> Vec<[usize; 2]> {
    let by_length = |a: &usize, b: &usize| {
        let [a, b] = [a, b].map(|&index| links[index].amount.unwrap_or(f64::INFINITY));
        a.total_cmp(&b)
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
    let both_ways = |[_, back]: &Sides| !back.is_empty();
    let Some((pairs, merge)) = decide(&draft.demands, draft.options.opposite_demands, both_ways) else {
        return;
    };
    let twins = count(pairs.iter().filter(|sides| both_ways(sides)).count(), "pair");
    if !merge {
        return draft.note(format!(
            "{twins} of nodes with demands in both directions: all count; \
             --opposite-demands merge counts the larger direction"
        ));
    }
    let demands = &mut draft.demands.list;
    let mut dropped = vec![false; demands.len()];
    for [there, back] in &pairs {
        let total = |side: &[usize]| side.iter().filter_map(|&index| demands[index].amount).sum::<f64>();
        let smaller = if total(back) > total(there) { there } else { back };
        smaller.iter().for_each(|&index| dropped[index] = true);
    }
    remove(demands, &dropped);
    draft.note(format!(
        "{twins} of nodes with demands in both directions: the larger direction counts; \
         --opposite-demands keep counts both"
    ));
}

/// The pairs of nodes, and whether to merge their directions. `None` where there is nothing to do and nothing to note.
fn decide(
    entries: &Connections,
    chosen: Option<Opposites>,
    mirrored: impl Fn(&Sides) -> bool,
) -> Option<(Vec<Sides>, bool)> {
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
        let [a, b] = entry.ends;
        let sides = pairs.entry([a.min(b), a.max(b)]).or_default();
        let is_back = sides[0].first().is_some_and(|&first| entries.list[first].ends != entry.ends);
        sides[usize::from(is_back)].push(index);
    }
    let pairs: Vec<Sides> = pairs.into_values().collect();
    let merge = directions == Directions::Directed || pairs.iter().all(mirrored);
    pairs.iter().any(|[_, back]| !back.is_empty()).then_some((pairs, merge))
}

fn remove(list: &mut Vec<Connection>, dropped: &[bool]) {
    let mut dropped = dropped.iter();
    list.retain(|_| dropped.next() == Some(&false));
}
