//! The map as SVG. Looks are attributes and not style sheets, so that drawing programs and LaTeX keep them.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::labels::{self, FONT_SIZE, Label};
use super::legend::{Key, legend};
use super::places::WIDTH;
use super::style::{self, INK, LoadScale, beyond_reach, casing, line, weak_risks};
use super::{Map, Point, distance, markup, shortened};
use crate::network::exposure::Coverage;
use crate::network::{Link, LinkId, NodeId};
use crate::views::itinerary::names;

const FONT: &str = "Helvetica, Arial, 'DejaVu Sans', sans-serif";
const HEADER_HEIGHT: f64 = 64.0;
const LEGEND_ROW_HEIGHT: f64 = 24.0;
/// Below the rows of the legend, for a note.
const NOTE_HEIGHT: f64 = 36.0;
const LINK_NAME_COLOUR: &str = "#5a6372";
/// Between the middles of parallel links.
const PARALLEL_GAP: f64 = 9.0;

/// The SVG file: title, network and legend.
pub struct Picture<'a>(pub &'a Map<'a>);

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let map = self.0;
        let legend = legend(map);
        let legend_height = (legend.len() + 1) as f64 * LEGEND_ROW_HEIGHT + NOTE_HEIGHT;
        let height = HEADER_HEIGHT + map.places.height + legend_height;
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
        for (title, keys) in legend {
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
            y += LEGEND_ROW_HEIGHT;
        }
        writeln!(out, r#"<text x="24" y="{y}" font-weight="bold">Planned for</text>"#)?;
        writeln!(out, r#"<text x="150" y="{y}">{}</text>"#, Coverage::of(&map.plan.instance))?;
        y += LEGEND_ROW_HEIGHT;
        for note in map.notes() {
            writeln!(out, r#"<text x="24" y="{y}" font-style="italic">Note: {}.</text>"#, markup(note))?;
        }
        writeln!(out, "</svg>")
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
        let ((curves, middles), scale) = (self.curves(), LoadScale::new(map));
        writeln!(out, r#"<g id="installed" fill="none" stroke-linecap="round">"#)?;
        for (curve, _) in curves.iter().zip(&map.lit).filter(|(_, lit)| lit.installed > 0) {
            writeln!(out, r#"<path d="{curve}" {}/>"#, style::installed(weight))?;
        }
        writeln!(out, "</g>")?;
        writeln!(out, r#"<g id="cuts" fill="none" stroke-linecap="round">"#)?;
        for size in [2, 1] {
            for (curve, _) in
                curves.iter().zip(&map.summary.cut_marks).filter(|(_, mark)| **mark == Some(size))
            {
                writeln!(out, r#"<path d="{curve}" {}/>"#, casing(size, weight))?;
            }
        }
        for link in weak_risks(map).flat_map(|risk| &risk.links) {
            writeln!(out, r#"<path d="{}" {}/>"#, curves[link.index()], style::weak_risk(weight))?;
        }
        writeln!(out, "</g>\n<g id=\"links\" fill=\"none\" stroke-linecap=\"round\">")?;
        for (id, curve) in LinkId::all(curves.len()).zip(&curves) {
            let (link, lit) = (&instance.links[id.index()], map.lit[id.index()]);
            let look =
                if link.length > instance.reach { beyond_reach() } else { scale.look(lit.total(), weight) };
            writeln!(
                out,
                r#"<path d="{curve}" {look}><title>{}</title></path>"#,
                markup(&self.link_title(id))
            )?;
        }
        writeln!(
            out,
            "</g>{}",
            if self.interactive { r#"<g id="highlight"></g><g id="overlay"></g>"# } else { "" }
        )?;
        self.write_nodes(4.5 * weight, out)?;
        self.write_names(4.5 * weight, &middles, out)
    }
}

impl Network<'_> {
    fn link_title(&self, id: LinkId) -> String {
        let (instance, lit) = (&self.map.plan.instance, self.map.lit[id.index()]);
        let Link { name, ends, length, taken } = &instance.links[id.index()];
        let ([one, other], all) = (names(instance, *ends), instance.wavelengths);
        let mut title =
            format!("{name}: {one} to {other}, {length}, {} of {all} wavelengths lit", lit.total());
        title.extend((lit.installed > 0).then(|| format!(" ({} installed)", lit.installed)));
        title.extend((!taken.is_empty()).then(|| format!(", {} more taken", taken.len())));
        let risks = instance.risks.iter().filter(|risk| risk.links.contains(&id));
        title.extend(risks.map(|risk| format!("; in {}", risk.name)));
        title
    }

    /// By link: its path, and the middle of that. Parallel links bend away from each other.
    fn curves(&self) -> (Vec<String>, Vec<Point>) {
        let (links, points) = (&self.map.plan.instance.links, &self.map.places.points);
        let pair = |link: &Link| [link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1])];
        let mut bundles: HashMap<[NodeId; 2], [f64; 2]> = HashMap::new();
        links.iter().for_each(|link| bundles.entry(pair(link)).or_default()[0] += 1.0);
        let curve = |link: &Link| {
            let [size, drawn] = bundles.entry(pair(link)).or_default();
            let [from @ [x, y], to @ [end_x, end_y]] = pair(link).map(|end| points[end.index()]);
            let halfway = [x.midpoint(end_x), y.midpoint(end_y)];
            if *size == 1.0 {
                return (format!("M{x:.2} {y:.2}L{end_x:.2} {end_y:.2}"), halfway);
            }
            let bend =
                (2.0 * *drawn + 1.0 - *size) * PARALLEL_GAP / distance(from, to).max(2.0 * PARALLEL_GAP);
            *drawn += 1.0;
            let (middle_x, middle_y) = (halfway[0] + bend * (end_y - y), halfway[1] - bend * (end_x - x));
            let path = format!("M{x:.2} {y:.2}Q{middle_x:.2} {middle_y:.2} {end_x:.2} {end_y:.2}");
            (path, [halfway[0].midpoint(middle_x), halfway[1].midpoint(middle_y)])
        };
        links.iter().map(curve).unzip()
    }

    fn write_nodes(&self, radius: f64, out: &mut Formatter) -> fmt::Result {
        let (instance, places) = (&self.map.plan.instance, &self.map.places);
        writeln!(out, r#"<g id="nodes" fill="white" {}>"#, line(INK, radius / 3.0))?;
        let mut fills = vec![None; instance.nodes.len()];
        let weak = weak_risks(self.map).map(|risk| (risk, true));
        for (risk, is_weak) in instance.risks.iter().map(|risk| (risk, false)).chain(weak) {
            risk.nodes.iter().for_each(|node| fills[node.index()] = Some(style::site(is_weak)));
        }
        for ((node, [x, y]), fill) in instance.nodes.iter().zip(&places.points).zip(fills) {
            let fill = fill.map(|colour| format!(r#" fill="{colour}""#)).unwrap_or_default();
            let dot =
                format!(r#"<circle r="{radius:.1}"{fill}><title>{}</title></circle>"#, markup(&node.name));
            writeln!(out, r#"<g transform="translate({x:.2} {y:.2})">{dot}</g>"#)?;
        }
        writeln!(out, "</g>")
    }

    fn write_names(&self, radius: f64, middles: &[Point], out: &mut Formatter) -> fmt::Result {
        let (instance, places) = (&self.map.plan.instance, &self.map.places);
        let labels = labels::place(instance, &places.points, middles, radius);
        let (of_nodes, of_links) = labels.split_at(instance.nodes.len());
        let halo = r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
        let link_look = format!(
            r#"id="link-names" font-size="{}" font-style="italic" fill="{LINK_NAME_COLOUR}""#,
            FONT_SIZE - 1.0
        );
        let node_look = format!(r#"id="names" font-size="{FONT_SIZE}""#);
        for (look, labels, points) in
            [(link_look, of_links, middles), (node_look, of_nodes, &places.points[..])]
        {
            writeln!(out, r#"<g {look} text-anchor="middle" {halo}>"#)?;
            for (label, [x, y]) in labels.iter().zip(points) {
                let shown = label.as_ref().filter(|label| self.interactive || label.level == 0);
                let Some(Label { text, offset: [across, down], level }) = shown else { continue };
                let baseline = down + 0.35 * FONT_SIZE;
                let text = format!(r#"<text x="{across:.1}" y="{baseline:.1}">{}</text>"#, markup(text));
                writeln!(out, r#"<g transform="translate({x:.2} {y:.2})" data-level="{level}">{text}</g>"#)?;
            }
            writeln!(out, "</g>")?;
        }
        // Above the names, for those that the script adds.
        out.write_str(if self.interactive { r#"<g id="captions"></g>"# } else { "" })
    }
}
