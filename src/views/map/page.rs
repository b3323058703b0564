//! The web page: the map, the summary, the plan's routes and a script, all in one file.

use super::legend::{Key, legend};
use super::places::WIDTH;
use super::svg::Network;
use super::{Map, embedded, markup};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("scenario.js"),
    include_str!("viewport.js"),
    include_str!("overlay.js"),
    include_str!("panel.js")
);

/// The page, and what it leaves out.
pub fn render(map: &Map, budget: usize) -> (String, Option<String>) {
    let (data, left_out) = embedded::embed(map.plan, &map.summary.cut_marks, budget);
    let notes = left_out.iter().chain(map.notes()).map(|note| format!("Note: {note}."));
    let warnings = map.summary.warnings().into_iter().map(|warning| format!("Warning: {warning}."));
    let notes: String =
        notes.chain(warnings).map(|note| format!("<p class=\"note\">{}</p>", markup(&note))).collect();
    let summary = map.summary.lines().into_iter().map(|(label, text)| match label {
        "" => format!("<dd>{}</dd>", markup(&text)),
        _ => format!("<dt>{label}</dt><dd>{}</dd>", markup(&text)),
    });
    let slots = [
        ("name", markup(&map.plan.instance.name)),
        ("headline", map.headline()),
        ("notes", notes),
        ("summary", summary.collect()),
        ("size", format!("{WIDTH} {}", map.places.height)),
        ("network", Network { map, interactive: true }.to_string()),
        ("legend", legend(map).iter().map(|(title, keys)| legend_row(title, keys)).collect()),
        // In JSON, `<` occurs only within strings. Without it, no name can end the script element.
        ("data", data.replace('<', "\\u003c")),
        ("style", STYLE.into()),
        ("script", SCRIPT.into()),
    ];
    // One pass over the template, so that a name which looks like a slot stays a name.
    let fill = |piece| slots.iter().find(|(slot, _)| *slot == piece).map_or(piece, |(_, text)| text.as_str());
    (TEMPLATE.split("@@").map(fill).collect(), left_out)
}

fn legend_row(title: &str, keys: &[Key]) -> String {
    let key = |Key { sample, text }: &Key| {
        format!(r#"<span><svg width="32" height="16">{sample}</svg>{text}</span>"#)
    };
    format!("<div><b>{title}</b>{}</div>", keys.iter().map(key).collect::<String>())
}
