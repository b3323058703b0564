//! Chooses where the names of nodes go, so that none covers another name or a node.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::places::{Places, WIDTH};
use super::{Point, shortened};
use crate::network::Instance;

pub const FONT_SIZE: f64 = 12.0;
/// Names appear at magnifications 1, 2, 4 and so on, in this many levels.
pub const LEVELS: u32 = 7;
const LONGEST: usize = 24;
/// The side of the squares in which taken room is noted.
const CELL: f64 = 3.0;
/// More names than this in a drawing's worth of room would hide the links.
const MOST_IN_VIEW: usize = 80;

pub struct Label {
    pub text: String,
    /// From the node to the middle of the text.
    pub offset: Point,
    /// It has room from a magnification of 2 to this power.
    pub level: u32,
}

/// By node: its label, if there is room at any level. Nodes with more links choose first.
pub fn place(instance: &Instance, places: &Places, radius: f64) -> Vec<Option<Label>> {
    let mut degrees = vec![0; instance.nodes.len()];
    instance.links.iter().flat_map(|link| link.ends).for_each(|end| degrees[end.index()] += 1);
    let mut waiting: Vec<usize> = (0..degrees.len()).collect();
    waiting.sort_by_key(|&node| Reverse(degrees[node]));
    let mut labels: Vec<Option<Label>> = degrees.iter().map(|_| None).collect();
    for level in 0..LEVELS {
        let zoom = f64::from(1 << level);
        let at =
            |node: usize, offset: Point| [0, 1].map(|axis| places.points[node][axis] * zoom + offset[axis]);
        let mut taken = HashSet::new();
        for (node, label) in labels.iter().enumerate() {
            taken.extend(cells(at(node, [0.0; 2]), [radius; 2]));
            taken
                .extend(label.iter().flat_map(|label| cells(at(node, label.offset), half_size(&label.text))));
        }
        let mut allowed = (MOST_IN_VIEW << (2 * level)).saturating_sub(labels.len() - waiting.len());
        waiting.retain(|&node| {
            let text = shortened(&instance.nodes[node].name, LONGEST).into_owned();
            let half = half_size(&text);
            let [across, up] = half.map(|half| half + radius + CELL);
            let fits = |&offset: &Point| {
                let middle = at(node, offset);
                (half[0]..WIDTH * zoom - half[0]).contains(&middle[0])
                    && cells(middle, half).all(|cell| !taken.contains(&cell))
            };
            let sides = [[0.0, -up], [0.0, up], [across, 0.0], [-across, 0.0]];
            let Some(offset) = sides.into_iter().filter(|_| allowed > 0).find(fits) else { return true };
            taken.extend(cells(at(node, offset), half));
            labels[node] = Some(Label { text, offset, level });
            allowed -= 1;
            false
        });
        if waiting.is_empty() {
            break;
        }
    }
    labels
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
