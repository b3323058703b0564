//! The colours and marks of the map, and the legend that explains them.

use super::Map;
use crate::network::{Instance, Risk};

/// From few lit wavelengths to many. They grow darker, so they also read in grey and with colour blindness.
const LOAD_COLOURS: [&str; 5] = ["#8fd0c9", "#4aaec4", "#2a7fb8", "#27499c", "#101c54"];
const UNLIT_COLOUR: &str = "#b9bec6";
/// For links in cuts of one link and of two.
const CUT_COLOURS: [&str; 2] = ["#e4572e", "#ffd166"];
const INSTALLED_COLOUR: &str = "#c9a7eb";
pub const INK: &str = "#1c2330";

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
    let partner = if instance.risks.is_empty() { "link" } else { "failure" };
    for (size, text) in
        [(1, "alone cuts off demands".into()), (2, format!("cuts off demands with a second {partner}"))]
    {
        if map.summary.cut_marks[..instance.links.len()].contains(&Some(size)) {
            marks.push(key(casing(size, 1.0), text));
        }
    }
    if instance.links.iter().any(|link| link.length > instance.reach) {
        marks.push(key(beyond_reach(), format!("beyond the reach of {}", instance.reach)));
    }
    let dot = |is_weak: bool, text: &str| Key {
        sample: format!(r#"<circle cx="22" cy="8" r="4.5" fill="{}" {}/>"#, site(is_weak), line(INK, 1.5)),
        text: text.into(),
    };
    let risks = [
        instance.risks.iter().any(|risk| !risk.nodes.is_empty()).then(|| dot(false, "site that can fail")),
        weak_risks(map)
            .any(|risk| !risk.nodes.is_empty())
            .then(|| dot(true, "site that cuts off others' demands")),
        weak_risks(map)
            .any(|risk| !risk.links.is_empty())
            .then(|| key(weak_risk(1.0), "shared risk that alone cuts off demands".into())),
    ];
    let old =
        (!instance.installed.is_empty()).then(|| key(installed(0.8), "carries installed lightpaths".into()));
    [
        ("Lit wavelengths", loads),
        ("Weak links", marks),
        ("Risks", risks.into_iter().flatten().collect()),
        ("Installed", Vec::from_iter(old)),
    ]
    .into_iter()
    .filter(|(_, keys)| !keys.is_empty())
    .collect()
}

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
    most: usize,
    step: usize,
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
