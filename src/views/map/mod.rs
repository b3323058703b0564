//! A plan on a map: an SVG picture, and a web page around the same picture that needs no network.

mod embedded;
mod labels;
mod layout;
mod legend;
mod page;
mod places;
mod style;
mod svg;

use std::borrow::Cow;

use super::usage::{LightpathCount, Usage};
use super::{Shown, Summary};
use crate::plan::Plan;
use crate::text::{count, printable};
use places::Places;

/// A place on the drawing, in pixels to the right and down.
type Point = [f64; 2];

/// A plan laid out for drawing.
pub struct Map<'a> {
    plan: &'a Plan,
    verified: bool,
    summary: Summary,
    places: Places,
    /// By link.
    lit: Vec<LightpathCount>,
}

impl<'a> Map<'a> {
    pub fn new(shown: &Shown<'a>) -> Self {
        let plan = shown.plan;
        Self {
            plan,
            verified: shown.verified,
            summary: shown.summary(),
            places: Places::new(&plan.instance),
            lit: Usage::new(plan).links,
        }
    }

    /// Which places on the map are made up.
    pub fn notes(&self) -> &[String] {
        self.places.note.as_slice()
    }

    /// The map with its title and legend.
    pub fn svg(&self) -> String {
        svg::Picture(self).to_string()
    }

    /// The web page with at most `budget` bytes of routes, and what that leaves out.
    pub fn html(&self, budget: usize) -> (String, Option<String>) {
        page::render(self, budget)
    }

    fn headline(&self) -> String {
        let lightpaths = count(self.plan.lightpaths.len(), "lightpath");
        match self.verified {
            true => format!(
                "{lightpaths}, verified in {}",
                count(self.plan.instance.scenario_count() as usize, "scenario")
            ),
            false => format!("{lightpaths}, UNVERIFIED"),
        }
    }
}

/// A user's text as the content of an HTML or XML element.
fn markup(text: &str) -> String {
    // XML forbids these two characters, and the control characters that `printable` spells out.
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    html_escape::encode_text(&text).into_owned()
}

/// The first `most` characters of a name, with a sign if there are more.
fn shortened(name: &str, most: usize) -> Cow<'_, str> {
    match printable(name) {
        name if name.chars().count() <= most => name,
        name => name.chars().take(most - 1).chain(['…']).collect(),
    }
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
