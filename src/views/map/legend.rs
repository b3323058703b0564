//! The legend, which explains the colours and marks of the map.

use super::Map;
use super::style::{INK, LoadScale, beyond_reach, casing, installed, line, site, weak_risk, weak_risks};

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
    let mut loads = vec![key(scale.look(0, 1.0), "0".into())];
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
