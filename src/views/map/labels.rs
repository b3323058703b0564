//! Chooses where the names of nodes and links go, so that none covers another name or a node.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::places::WIDTH;
use super::{Point, distance, shortened};
use crate::network::Instance;

pub const FONT_SIZE: f64 = 12.0;
/// Names appear at magnifications 1, 2, 4 and so on, in this many levels.
pub const LEVELS: u32 = 7;
const LONGEST: usize = 24;
/// The side of the squares in which taken room is noted.
const CELL: f64 = 3.0;
/// More names than this in a drawing's worth of room would hide the links.
const MOST_IN_VIEW: usize = 80;
/// A link that is shorter on the screen gets no name, since it would be unclear whose that is.
const SHORTEST_NAMED: f64 = 50.0;

pub struct Label {
    pub text: String,
    /// From the node, or the middle of the link, to the middle of the text.
    pub offset: Point,
    /// It has room from a magnification of 2 to this power.
    pub level: u32,
}

/// By node and then by link: its label, if there is room at any level. Nodes with more links choose first, and links last.
pub fn place(
    instance: &Instance,
    points: &[Point],
    link_middles: &[Point],
    radius: f64,
) -> Vec<Option<Label>> {
    let (nodes, anchors) = (points.len(), [points, link_middles].concat());
    let mut degrees = vec![0; anchors.len()];
    instance.links.iter().flat_map(|link| link.ends).for_each(|end| degrees[end.index()] += 1);
    let mut waiting: Vec<usize> = (0..anchors.len()).collect();
    waiting.sort_by_key(|&item| Reverse(degrees[item]));
    let mut labels: Vec<Option<Label>> = anchors.iter().map(|_| None).collect();
    for level in 0..LEVELS {
        let zoom = f64::from(1 << level);
        let at = |item: usize, offset: Point| [0, 1].map(|axis| anchors[item][axis] * zoom + offset[axis]);
        let mut taken: HashSet<_> =
            (0..nodes).flat_map(|node| cells(at(node, [0.0; 2]), [radius; 2])).collect();
        for (item, label) in labels.iter().enumerate() {
            taken
                .extend(label.iter().flat_map(|label| cells(at(item, label.offset), half_size(&label.text))));
        }
        let mut allowed = (MOST_IN_VIEW << (2 * level)).saturating_sub(labels.len() - waiting.len());
        waiting.retain(|&item| {
            let link = item.checked_sub(nodes).map(|link| &instance.links[link]);
            let ends = link.map(|link| link.ends.map(|end| points[end.index()]));
            if allowed == 0 || ends.is_some_and(|[a, b]| distance(a, b) * zoom < SHORTEST_NAMED) {
                return true;
            }
            let name = link.map_or_else(|| &instance.nodes[item].name, |link| &link.name);
            let text = shortened(name, LONGEST).into_owned();
            let half = half_size(&text);
            let [across, up] = half.map(|half| half + radius + CELL);
            let fits = |&offset: &Point| {
                let middle = at(item, offset);
                (half[0]..WIDTH * zoom - half[0]).contains(&middle[0])
                    && cells(middle, half).all(|cell| !taken.contains(&cell))
            };
            let sides = match ends {
                Some(ends) => beside(ends, anchors[item], half),
                None => vec![[0.0, -up], [0.0, up], [across, 0.0], [-across, 0.0]],
            };
            let Some(offset) = sides.into_iter().find(fits) else { return true };
            taken.extend(cells(at(item, offset), half));
            labels[item] = Some(Label { text, offset, level });
            allowed -= 1;
            false
        });
        if waiting.is_empty() {
            break;
        }
    }
    labels
}

/// The offsets at which a text of this size just clears a link. A bent link has its outer side first.
fn beside([from, to]: [Point; 2], middle: Point, half: Point) -> Vec<Point> {
    let length = distance(from, to);
    let normal = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
    let bend = normal[0] * (middle[0] - from[0]) + normal[1] * (middle[1] - from[1]);
    let gap = normal[0].abs() * half[0] + normal[1].abs() * half[1] + 2.0 * CELL;
    [gap.copysign(bend), -gap.copysign(bend)].map(|gap| normal.map(|share| share * gap)).into()
}

/// Half the width and height of a text, on the wide side, since the viewer chooses the font.
fn half_size(text: &str) -> Point {
    let ems = |letter: char| match letter {
        '\u{1100}'.. => 1.0,
        _ if letter.is_uppercase() => 0.75,
        _ => 0.6,
    };
    [text.chars().map(ems).sum::<f64>() * FONT_SIZE / 2.0 + 1.0, FONT_SIZE / 2.0]
}

fn cells(middle: Point, half: Point) -> impl Iterator<Item = [i32; 2]> {
    let cell = |coordinate: f64| (coordinate / CELL).floor() as i32;
    let [columns, rows] =
        [0, 1].map(|axis| cell(middle[axis] - half[axis])..=cell(middle[axis] + half[axis]));
    columns.flat_map(move |column| rows.clone().map(move |row| [column, row]))
}
