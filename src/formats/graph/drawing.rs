//! The geometry of lines on a map: where a line ends, and which site lies there.

use std::collections::HashMap;

use crate::formats::assemble::geometry::distance;
use crate::network::Position;

pub(super) type Point = [f64; 2];

/// How far a line drawn by hand may miss its site, in degrees and in metres; and at most as a share of its length.
const MISS_DEGREES: f64 = 0.001;
const MISS_METRES: f64 = 100.0;
const MISS_SHARE: f64 = 0.02;

/// The lines of one feature; there is at least one, of at least two points.
pub(super) struct Polyline(pub Vec<Vec<Point>>);

fn gap(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Polyline {
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flatten().copied()
    }

    /// Where it starts and stops. Its lines may come in any order.
    pub fn ends(&self) -> [Point; 2] {
        let tips: Vec<Point> = self.0.iter().flat_map(|line| [line[0], line[line.len() - 1]]).collect();
        let mut meeting: HashMap<_, usize> = HashMap::new();
        tips.iter().for_each(|tip| *meeting.entry(tip.map(f64::to_bits)).or_default() += 1);
        let loose: Vec<Point> =
            tips.iter().copied().filter(|tip| meeting[&tip.map(f64::to_bits)] == 1).collect();
        loose.try_into().unwrap_or([tips[0], tips[tips.len() - 1]])
    }

    fn length(&self, step: impl Fn(Point, Point) -> f64) -> f64 {
        self.0.iter().flat_map(|line| line.windows(2)).map(|pair| step(pair[0], pair[1])).sum()
    }

    /// Coordinates that are no degrees are taken for metres, as in nearly all projections.
    pub fn km(&self, in_degrees: bool) -> f64 {
        let on_earth = |[longitude, latitude]: Point| Position::Geographic { longitude, latitude };
        self.length(|a, b| if in_degrees { distance(on_earth(a), on_earth(b)) } else { gap(a, b) / 1000.0 })
    }

    /// How far its ends may lie from their sites.
    pub fn tolerance(&self) -> f64 {
        (MISS_SHARE * self.length(gap)).max(1e-5)
    }
}

/// Sites by place, in the squares of a grid.
pub(super) struct SiteMap {
    side: f64,
    squares: HashMap<[i64; 2], Vec<(Point, usize)>>,
}

impl SiteMap {
    pub fn new(in_degrees: bool) -> Self {
        Self { side: if in_degrees { MISS_DEGREES } else { MISS_METRES }, squares: HashMap::new() }
    }

    fn square(&self, point: Point) -> [i64; 2] {
        point.map(|axis| i64::from((axis / self.side).floor() as i32))
    }

    pub fn add(&mut self, point: Point, site: usize) {
        self.squares.entry(self.square(point)).or_default().push((point, site));
    }

    /// The nearest site within `tolerance`, and whether it lies just there.
    pub fn near(&self, point: Point, tolerance: f64) -> Option<(usize, bool)> {
        let [x, y] = self.square(point);
        let around = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| [x, y]));
        let sites = around.filter_map(|square| self.squares.get(&square)).flatten();
        let (gap, site) =
            sites.map(|&(spot, site)| (gap(spot, point), site)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        (gap <= tolerance.min(self.side)).then_some((site, gap <= self.side / 100.0))
    }
}
