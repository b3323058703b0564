//! Notes on what is implausible in a network that was read without a fault. Nothing is changed.

use std::collections::{BTreeMap, HashMap};

use super::geometry::distance;
use crate::formats::draft::{Connection, Draft, Frame};
use crate::formats::error::few;
use crate::formats::spelling::skeleton;
use crate::network::{NodeId, unordered};
use crate::text::count;

/// Names with fewer letters differ by one of them all the time, and longer ones are not typed.
const TYPED_LETTERS: std::ops::RangeInclusive<usize> = 5..=40;
/// No fibre is shorter than the way on the map, but maps are rough; few are this many times as long.
const LENGTH_RATIOS: [f64; 2] = [0.85, 5.0];
const ROUGHNESS_KM: f64 = 10.0;
/// Half the way round the Earth.
const LONGEST_KM: f64 = 20_000.0;

/// To be called while the links have only the lengths that the file states.
pub(super) fn note(draft: &mut Draft) {
    let mut degrees = vec![0; draft.sites.nodes.len()];
    draft.links.list.iter().flat_map(|link| link.ends).for_each(|end| degrees[end.index()] += 1);
    let mut notes = vec![lone_nodes(draft, &degrees)];
    // An instance says just what it means.
    if draft.frame != Frame::ForDrawing {
        notes.extend([
            unplaced_nodes(draft),
            parallel_links(draft),
            near_names(draft, &degrees),
            odd_lengths(draft),
            lengths_off_the_map(draft),
        ]);
    }
    draft.notes.extend(notes.into_iter().flatten());
}

fn lone_nodes(draft: &Draft, degrees: &[usize]) -> Option<String> {
    let lone: Vec<NodeId> = NodeId::all(degrees.len()).filter(|node| degrees[node.index()] == 0).collect();
    let names = few(&lone, |&node| draft.name_of(node));
    (!lone.is_empty()).then(|| format!("{} without a link: {names}", count(lone.len(), "node")))
}

/// Where lengths are missing too, filling in their coordinates names them.
fn unplaced_nodes(draft: &Draft) -> Option<String> {
    let nodes = &draft.sites.nodes;
    let unplaced: Vec<NodeId> =
        NodeId::all(nodes.len()).filter(|node| nodes[node.index()].position.is_none()).collect();
    let has_lengths = draft.links.list.iter().all(|link| link.amount.is_some());
    let names = few(&unplaced, |&node| draft.name_of(node));
    (has_lengths && (1..nodes.len()).contains(&unplaced.len()))
        .then(|| format!("{} without coordinates: {names}", count(unplaced.len(), "node")))
}

fn parallel_links(draft: &Draft) -> Option<String> {
    let mut pairs: BTreeMap<[NodeId; 2], Vec<&Connection>> = BTreeMap::new();
    for link in &draft.links.list {
        pairs.entry(unordered(link.ends)).or_default().push(link);
    }
    let all = pairs.len();
    let parallel: Vec<Vec<&Connection>> = pairs.into_values().filter(|links| links.len() > 1).collect();
    let names = few(&parallel, |links| format!("{} ({})", draft.ends_of(links[0]), links.len()));
    let doubt = if all > 2 && 3 * parallel.len() > 2 * all {
        "; that is nearly all, so if they are the directions of one fibre, list each fibre once"
    } else {
        ""
    };
    (!parallel.is_empty()).then(|| {
        format!(
            "parallel links, which fail separately, join {} of nodes: {names}{doubt}",
            count(parallel.len(), "pair")
        )
    })
}

/// Names that differ only in spaces, marks or width, or by one letter where one of the two has few links.
fn near_names(draft: &Draft, degrees: &[usize]) -> Option<String> {
    let forms: Vec<String> = draft.sites.nodes.iter().map(|node| skeleton(&node.name)).collect();
    let rare = if draft.nodes_are_implied { 2 } else { 1 };
    // Two names within a letter of each other are the same once each has lost at most one.
    let (mut shortened, mut near) = (HashMap::new(), Vec::new());
    for (node, form) in forms.iter().enumerate().filter(|(_, form)| !form.is_empty()) {
        let is_typed = TYPED_LETTERS.contains(&form.chars().filter(|letter| letter.is_alphabetic()).count())
            && form.len() < 100;
        let cuts = form.char_indices().filter(|(_, letter)| is_typed && letter.is_alphabetic());
        let variants = cuts.map(|(at, letter)| [&form[..at], &form[at + letter.len_utf8()..]].concat());
        let others: Vec<usize> = [form.clone()]
            .into_iter()
            .chain(variants)
            .map(|variant| *shortened.entry(variant).or_insert(node))
            .collect();
        let is_slip = |&other: &usize| {
            let is_rare = degrees[node].min(degrees[other]) <= rare;
            let names = [node, other].map(|node| &*draft.sites.nodes[node].name);
            other != node
                && (forms[other] == *form
                    || (is_rare && strsim::osa_distance(form, &forms[other]) == 1 && !are_lettered(names)))
        };
        near.extend(others.into_iter().find(is_slip).map(|other| [other, node].map(NodeId::new)));
    }
    let names = few(&near, |pair| pair.map(|node| draft.name_of(node)).join(" beside "));
    (!near.is_empty()).then(|| {
        format!("nearly the same names count as different nodes: {names}; correct any that is a slip")
    })
}

/// Whether two names are of a series, as `Depot A` and `Depot B`, or `NodeA` and `NodeB`.
fn are_lettered(names: [&str; 2]) -> bool {
    names.iter().any(|name| {
        let mut letters = name.chars().rev();
        let (last, before) = (letters.next().unwrap_or(' '), letters.next().unwrap_or(' '));
        !before.is_alphanumeric() || (last.is_uppercase() && !before.is_uppercase())
    })
}

/// Lengths that are all a filler, or mostly too long for the Earth.
fn odd_lengths(draft: &Draft) -> Option<String> {
    let stated: Vec<f64> = draft.links.list.iter().filter_map(|link| link.amount).collect();
    let filler =
        [0.0, 1.0].into_iter().find(|&filler| stated.len() > 2 && stated.iter().all(|&km| km == filler));
    let too_long = 2 * stated.iter().filter(|&&km| km > LONGEST_KM).count() > stated.len();
    match filler {
        Some(km) => Some(format!(
            "every length is {km} km; if these are no lengths, pass --column length= and --default-length KM"
        )),
        None => too_long.then(|| {
            format!("most lengths are above {LONGEST_KM} km; if they are metres, pass --length-unit m")
        }),
    }
}

fn lengths_off_the_map(draft: &Draft) -> Option<String> {
    let measured = draft.links.list.iter().filter(|_| draft.frame == Frame::Degrees).filter_map(|link| {
        let [a, b] = link.ends.map(|end| draft.sites.nodes[end.index()].position);
        Some((link, link.amount?, distance(a?, b?)))
    });
    let [least, most] = LENGTH_RATIOS;
    let is_off = |&(_, km, direct): &(_, f64, f64)| {
        km < least * direct - ROUGHNESS_KM || (direct > 0.0 && km > most * (direct + ROUGHNESS_KM))
    };
    let off: Vec<_> = measured.filter(is_off).collect();
    let names =
        few(&off, |(link, km, direct)| format!("{} ({km:.1} km for {direct:.1})", draft.ends_of(link)));
    (!off.is_empty()).then(|| {
        format!(
            "{} far from the distance on the map: {names}; check the unit and the coordinates",
            count(off.len(), "length")
        )
    })
}
