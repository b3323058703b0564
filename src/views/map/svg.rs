//! The map as SVG. Looks are attributes and not style sheets, so that drawing programs and LaTeX keep them.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::labels::{self, FONT_SIZE};
use super::places::WIDTH;
use super::{Map, distance, markup, shortened};
use crate::network::{Link, NodeId};
use crate::views::itinerary::names;

/// From few lit wavelengths to many. They grow darker, so they also read in grey and with colour blindness.
const LOAD_COLOURS: [&str; 5] = ["#8fd0c9", "#4aaec4", "#2a7fb8", "#27499c", "#101c54"];
const UNLIT_COLOUR: &str = "#b9bec6";
/// For links in cuts of one link and of two.
const CUT_COLOURS: [&str; 2] = ["#e4572e", "#ffd166"];
const INK: &str = "#1c2330";
const FONT: &str = "Helvetica, Arial, 'DejaVu Sans', sans-serif";
const HEADER_HEIGHT: f64 = 64.0;
const LEGEND_HEIGHT: f64 = 84.0;
/// Between the middles of parallel links.
const PARALLEL_GAP: f64 = 9.0;

/// The SVG file: title, network and legend.
pub struct Picture<'a>(pub &'a Map<'a>);

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let map = self.0;
        let height = HEADER_HEIGHT + map.places.height + LEGEND_HEIGHT;
        let (name, headline) = (markup(&shortened(&map.plan.instance.name, 70)), map.headline());
        let survival = map.summary.survival_line();
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="{FONT}" font-size="13" fill="{INK}">
<title>{name}</title>
<rect width="{WIDTH}" height="{height}" fill="white"/>
<text x="24" y="32" font-size="20" font-weight="bold">{name}</text>
<text x="24" y="54">{headline}. Demands: {survival}.</text>
<g transform="translate(0 {HEADER_HEIGHT})">
{}</g>"#,
            Network { map, interactive: false }
        )?;
        let mut y = HEADER_HEIGHT + map.places.height + 14.0;
        for (title, keys) in legend(map) {
            writeln!(out, r#"<text x="24" y="{y}" font-weight="bold">{title}</text>"#)?;
            let mut x = 150;
            for Key { sample, text } in keys {
                writeln!(
                    out,
                    r#"<g transform="translate({x} {})">{sample}<text x="38" y="12">{text}</text></g>"#,
                    y - 12.0
                )?;
                x += 64 + 7 * text.len();
            }
            y += 24.0;
        }
        for note in map.notes() {
            writeln!(out, r#"<text x="24" y="{y}" font-style="italic">Note: {note}.</text>"#)?;
        }
        writeln!(out, "</svg>")
    }
}

/// One entry of the legend. The sample is SVG of 32 by 16 pixels.
pub struct Key {
    pub sample: String,
    pub text: String,
}

/// The rows of the legend, each with its title. It has only what the map shows.
pub fn legend(map: &Map) -> Vec<(&'static str, Vec<Key>)> {
    let instance = &map.plan.instance;
    let key = |look: String, text: String| Key { sample: format!(r#"<path d="M2 8H30" {look}/>"#), text };
    let scale = LoadScale::new(map);
    let mut loads = vec![key(line(UNLIT_COLOUR, 1.5), "0".into())];
    for least in (1..=scale.most).step_by(scale.step) {
        let most = (least + scale.step - 1).min(scale.most);
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        let of_all =
            if most == scale.most { format!(" (of {})", instance.wavelengths) } else { String::new() };
        loads.push(key(scale.look(least, 1.0), range + &of_all));
    }
    let mut marks = Vec::new();
    for (size, text) in [(1, "alone cuts off demands"), (2, "cuts off demands with a second link")] {
        if map.summary.cut_marks.contains(&Some(size)) {
            marks.push(key(casing(size, 1.0), text.into()));
        }
    }
    if instance.links.iter().any(|link| link.length > instance.reach) {
        marks.push(key(beyond_reach(), format!("beyond the reach of {}", instance.reach)));
    }
    [("Lit wavelengths", loads), ("Weak links", marks)]
        .into_iter()
        .filter(|(_, keys)| !keys.is_empty())
        .collect()
}

fn line(colour: &str, width: f64) -> String {
    format!(r#"stroke="{colour}" stroke-width="{width:.1}""#)
}

fn casing(cut_size: u8, weight: f64) -> String {
    line(CUT_COLOURS[usize::from(cut_size) - 1], 11.0 * weight)
}

fn beyond_reach() -> String {
    line("#7b8491", 1.2) + r#" stroke-dasharray="4 5""#
}

/// Equal ranges of lit wavelengths, up to those of the fullest link.
struct LoadScale {
    most: usize,
    step: usize,
}

impl LoadScale {
    fn new(map: &Map) -> Self {
        let most = map.lit.iter().map(|lit| lit.total()).max().unwrap_or(0);
        Self { most, step: most.div_ceil(LOAD_COLOURS.len()).max(1) }
    }

    fn look(&self, lit: usize, weight: f64) -> String {
        let Some(range) = lit.checked_sub(1).map(|lit| lit / self.step) else {
            return line(UNLIT_COLOUR, 1.5 * weight);
        };
        // With fewer ranges than colours, the fullest links still get the darkest.
        let ranges = self.most.div_ceil(self.step);
        let shade = (range + 1) * LOAD_COLOURS.len() / ranges - 1;
        line(LOAD_COLOURS[shade], (2.2 + 0.7 * shade as f64) * weight)
    }
}

/// The links and nodes. The interactive form has the layers and hidden names that the page's script works with.
pub struct Network<'a> {
    pub map: &'a Map<'a>,
    pub interactive: bool,
}

impl Display for Network<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (map, instance) = (self.map, &self.map.plan.instance);
        // Lines and dots get finer as a network grows.
        let weight = (12.0 / (instance.nodes.len() as f64).sqrt()).clamp(0.4, 1.0);
        let (curves, scale) = (self.curves(), LoadScale::new(map));
        writeln!(out, r#"<g id="cuts" fill="none" stroke-linecap="round">"#)?;
        for size in [2, 1] {
            for (curve, _) in
                curves.iter().zip(&map.summary.cut_marks).filter(|(_, mark)| **mark == Some(size))
            {
                writeln!(out, r#"<path d="{curve}" {}/>"#, casing(size, weight))?;
            }
        }
        writeln!(out, "</g>\n<g id=\"links\" fill=\"none\" stroke-linecap=\"round\">")?;
        for ((link, curve), lit) in instance.links.iter().zip(&curves).zip(&map.lit) {
            let look =
                if link.length > instance.reach { beyond_reach() } else { scale.look(lit.total(), weight) };
            let ([one, other], Link { name, length, .. }) = (names(instance, link.ends), link);
            let title = format!(
                "{name}: {one} to {other}, {length}, {} of {} wavelengths lit",
                lit.total(),
                instance.wavelengths
            );
            writeln!(out, r#"<path d="{curve}" {look}><title>{}</title></path>"#, markup(&title))?;
        }
        writeln!(out, "</g>{}", if self.interactive { r#"<g id="overlay"></g>"# } else { "" })?;
        self.write_nodes(4.5 * weight, out)
    }
}

impl Network<'_> {
    /// By link: its path. Parallel links bend away from each other.
    fn curves(&self) -> Vec<String> {
        let (links, points) = (&self.map.plan.instance.links, &self.map.places.points);
        let pair = |link: &Link| [link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1])];
        let mut bundles: HashMap<[NodeId; 2], [f64; 2]> = HashMap::new();
        links.iter().for_each(|link| bundles.entry(pair(link)).or_default()[0] += 1.0);
        let curve = |link: &Link| {
            let [size, drawn] = bundles.entry(pair(link)).or_default();
            let [from @ [x, y], to @ [end_x, end_y]] = pair(link).map(|end| points[end.index()]);
            if *size == 1.0 {
                return format!("M{x:.2} {y:.2}L{end_x:.2} {end_y:.2}");
            }
            let bend =
                (2.0 * *drawn + 1.0 - *size) * PARALLEL_GAP / distance(from, to).max(2.0 * PARALLEL_GAP);
            *drawn += 1.0;
            let (middle_x, middle_y) =
                (x.midpoint(end_x) + bend * (end_y - y), y.midpoint(end_y) - bend * (end_x - x));
            format!("M{x:.2} {y:.2}Q{middle_x:.2} {middle_y:.2} {end_x:.2} {end_y:.2}")
        };
        links.iter().map(curve).collect()
    }

    fn write_nodes(&self, radius: f64, out: &mut Formatter) -> fmt::Result {
        let (instance, places) = (&self.map.plan.instance, &self.map.places);
        writeln!(out, r#"<g id="nodes" fill="white" {}>"#, line(INK, radius / 3.0))?;
        for (node, [x, y]) in instance.nodes.iter().zip(&places.points) {
            let dot = format!(r#"<circle r="{radius:.1}"><title>{}</title></circle>"#, markup(&node.name));
            writeln!(out, r#"<g transform="translate({x:.2} {y:.2})">{dot}</g>"#)?;
        }
        let halo = r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
        writeln!(out, "</g>\n<g id=\"names\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\" {halo}>")?;
        for (label, [x, y]) in labels::place(instance, places, radius).iter().zip(&places.points) {
            if let Some(label) = label.as_ref().filter(|label| self.interactive || label.level == 0) {
                let (across, baseline) = (label.offset[0], label.offset[1] + 0.35 * FONT_SIZE);
                let text =
                    format!(r#"<text x="{across:.1}" y="{baseline:.1}">{}</text>"#, markup(&label.text));
                writeln!(
                    out,
                    r#"<g transform="translate({x:.2} {y:.2})" data-level="{}">{text}</g>"#,
                    label.level
                )?;
            }
        }
        writeln!(out, "</g>")
    }
}
