//! The colours and marks of the map, as attributes of SVG elements.

use super::Map;
use crate::network::{Instance, Risk};

/// From few lit wavelengths to many. They grow darker, so they also read in grey and with colour blindness.
const LOAD_COLOURS: [&str; 5] = ["#8fd0c9", "#4aaec4", "#2a7fb8", "#27499c", "#101c54"];
const UNLIT_COLOUR: &str = "#b9bec6";
/// For links in cuts of one link and of two.
const CUT_COLOURS: [&str; 2] = ["#e4572e", "#ffd166"];
const INSTALLED_COLOUR: &str = "#c9a7eb";
pub const INK: &str = "#1c2330";

pub fn line(colour: &str, width: f64) -> String {
    format!(r#"stroke="{colour}" stroke-width="{width:.1}""#)
}

pub fn casing(cut_size: u8, weight: f64) -> String {
    line(CUT_COLOURS[usize::from(cut_size) - 1], 11.0 * weight)
}

pub fn installed(weight: f64) -> String {
    line(INSTALLED_COLOUR, 20.0 * weight) + r#" stroke-opacity="0.6""#
}

/// For the links of a shared risk that cuts demands off by itself.
pub fn weak_risk(weight: f64) -> String {
    casing(1, weight) + r#" stroke-dasharray="3 4" stroke-linecap="butt""#
}

/// The fill of a node whose site can fail.
pub fn site(is_weak: bool) -> &'static str {
    if is_weak { CUT_COLOURS[0] } else { INK }
}

/// The risks that cut demands off by themselves.
pub fn weak_risks<'a>(map: &'a Map) -> impl Iterator<Item = &'a Risk> {
    let Instance { links, risks, .. } = &map.plan.instance;
    let marked = risks.iter().zip(&map.summary.cut_marks[links.len()..]);
    marked.filter(|(_, mark)| **mark == Some(1)).map(|(risk, _)| risk)
}

pub fn beyond_reach() -> String {
    line("#7b8491", 1.2) + r#" stroke-dasharray="4 5""#
}

/// Equal ranges of lit wavelengths, up to those of the fullest link.
pub struct LoadScale {
    pub most: usize,
    pub step: usize,
}

impl LoadScale {
    pub fn new(map: &Map) -> Self {
        let most = map.lit.iter().map(|lit| lit.total()).max().unwrap_or(0);
        Self { most, step: most.div_ceil(LOAD_COLOURS.len()).max(1) }
    }

    pub fn look(&self, lit: usize, weight: f64) -> String {
        let Some(range) = lit.checked_sub(1).map(|lit| lit / self.step) else {
            return line(UNLIT_COLOUR, 1.5 * weight);
        };
        // With fewer ranges than colours, the fullest links still get the darkest.
        let ranges = self.most.div_ceil(self.step);
        let shade = (range + 1) * LOAD_COLOURS.len() / ranges - 1;
        line(LOAD_COLOURS[shade], (2.2 + 0.7 * shade as f64) * weight)
    }
}
