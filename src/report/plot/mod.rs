//! A figure as data. It is laid out for a page or for a paper's column, and then drawn as SVG, PNG or PDF.

mod font;
mod layout;
mod look;
mod panel;
mod print;
mod render;
mod scale;
mod scene;

pub use render::DrawError;

/// A figure of one or more panels under one legend.
pub struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    /// What the marks mean, and which runs they cover.
    pub caption: String,
    /// Names, each with the look of its series.
    pub legend: Vec<(String, usize)>,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn new(name: &str, title: impl Into<String>, caption: impl Into<String>, panels: Vec<Panel>) -> Self {
        Self { name: name.into(), title: title.into(), caption: caption.into(), legend: Vec::new(), panels }
    }

    pub fn with_legend(self, legend: Vec<(String, usize)>) -> Self {
        Self { legend, ..self }
    }

    /// The figure without its empty panels, unless none is left.
    pub fn filled(mut self) -> Option<Self> {
        self.panels.retain(|panel| {
            let mut data = panel
                .series
                .iter()
                .filter(|series| !matches!(series.mark, Mark::Guide | Mark::Extent | Mark::Band));
            data.any(|series| series.points.iter().any(|&point| panel.can_show(point)))
        });
        (!self.panels.is_empty()).then_some(self)
    }
}

/// One pair of axes.
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, series: Vec::new() }
    }

    pub fn add(&mut self, mark: Mark, look: usize, points: impl IntoIterator<Item = (f64, f64)>) {
        self.series.push(Series { mark, look, points: points.into_iter().collect() });
    }

    fn can_show(&self, (x, y): (f64, f64)) -> bool {
        self.x.can_show(x) && self.y.can_show(y)
    }
}

/// An axis. Its range follows from the data.
#[derive(Clone, Debug)]
pub struct Axis {
    /// With the unit.
    pub label: String,
    pub kind: Kind,
    ticks: Vec<f64>,
}

/// How an axis places values.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    Logarithmic,
    /// Ratios on a logarithmic scale, labelled as changes in per cent.
    Change,
    /// Named rows at 0, 1, 2 and so on, from the top. For the vertical axis only, where long names have room.
    /// What follows a line break in a name is a remark, set small below it.
    Rows(Vec<String>),
}

impl Kind {
    fn is_logarithmic(&self) -> bool {
        matches!(self, Self::Logarithmic | Self::Change)
    }
}

impl Axis {
    fn new(label: impl Into<String>, kind: Kind) -> Self {
        Self { label: label.into(), kind, ticks: Vec::new() }
    }

    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Linear)
    }

    pub fn whole(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Whole)
    }

    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self::new(label.into() + ", log scale", Kind::Logarithmic)
    }

    pub fn change(label: impl Into<String>) -> Self {
        Self::new(label, Kind::Change)
    }

    pub fn rows(label: impl Into<String>, names: Vec<String>) -> Self {
        Self::new(label, Kind::Rows(names))
    }

    /// Asks for ticks at `values`. A horizontal axis takes them if their labels have room.
    pub fn with_ticks(self, values: impl IntoIterator<Item = f64>) -> Self {
        let mut ticks: Vec<f64> = values.into_iter().filter(|&value| self.can_show(value)).collect();
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        Self { ticks, ..self }
    }

    fn can_show(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.kind.is_logarithmic())
    }
}

/// Points that are drawn alike. Those that an axis cannot show are left out.
pub struct Series {
    pub mark: Mark,
    /// Picks the colour and the marker.
    pub look: usize,
    pub points: Vec<(f64, f64)>,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Markers,
    /// Small and pale: the data behind an average.
    Dots,
    /// Markers joined by a line.
    Line,
    /// A line that keeps its height until the next point, with a few markers.
    Steps,
    /// A bare line: an interval.
    Span,
    /// A bar on a row, from the first point to the second.
    Bar,
    /// A grey dashed line to compare with. Through a single point, it is upright.
    Guide,
    /// A pale strip over the panel's whole height, from the first point to the second.
    Band,
    /// Nothing is drawn: the axes only reach this far.
    Extent,
}
