//! A network as points on a plane, before it has names and whole lengths.

use crate::network::{Link, Metres, Node, NodeId, Position};

/// A place, in km.
pub(super) type Point = [f64; 2];

pub(super) struct Layout {
    pub points: Vec<Point>,
    pub edges: Vec<[usize; 2]>,
    /// Demands run between the first this many points.
    pub terminals: usize,
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    let (across, up) = (a[0] - b[0], a[1] - b[1]);
    (across * across + up * up).sqrt()
}

/// The number of ways to choose two of `count`.
pub(super) fn pairs_among(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}

impl Layout {
    pub fn nodes(&self) -> Vec<Node> {
        let tenths = |km: f64| (km * 10.0).round() / 10.0;
        let node = |(index, &[x, y]): (usize, &Point)| Node {
            name: format!("n{index}"),
            position: Some(Position::Planar { x: tenths(x), y: tenths(y) }),
        };
        self.points.iter().enumerate().map(node).collect()
    }

    /// The links, with straight-line lengths to the nearest 100 m, and none above `longest`.
    pub fn links(&self, longest: Metres) -> Vec<Link> {
        let link = |(index, &[a, b]): (usize, &[usize; 2])| {
            let length = Metres((distance(self.points[a], self.points[b]) * 10.0).round() as u64 * 100);
            Link::new(format!("e{index}"), [a, b].map(NodeId::new), length.min(longest))
        };
        self.edges.iter().enumerate().map(link).collect()
    }
}
