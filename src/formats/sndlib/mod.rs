//! SNDlib's networks, in its native format and in XML. Capacities, costs and admissible paths are not used.

pub(super) mod native;
pub(super) mod xml;

use super::FormatError;
use super::draft::{Connection, Directions, Draft, Frame};
use super::error::{Place, quoted, some_of};
use super::units::{Measure, Unit, plain_number};
use crate::text::count;

/// What both forms of a file state, added to a draft in the same way.
struct Network<'draft, 'options> {
    draft: &'draft mut Draft<'options>,
    unit: Option<Unit>,
    /// The demands that limit the hops of their paths.
    limited: Vec<String>,
}

impl<'draft, 'options> Network<'draft, 'options> {
    fn new(draft: &'draft mut Draft<'options>) -> Self {
        // Whether links are directed is part of an SNDlib model, which is another file.
        draft.links.directions = Directions::Unstated;
        draft.demands.directions = Directions::Directed;
        draft.frame = Frame::Degrees;
        Self { draft, unit: None, limited: Vec::new() }
    }

    fn limit_hops(&mut self, demand: &str, hops: &str) {
        if plain_number(hops).is_some() {
            self.limited.push(demand.to_owned());
        }
    }

    /// Says what the file states and a plan will not keep to.
    fn finish(self, has_paths: bool) {
        if !self.draft.links.list.is_empty() && !self.draft.for_demands {
            self.draft.note("the capacities and costs of the links not used".to_owned());
        }
        if has_paths {
            self.draft.note("the admissible paths not used: a demand may take any".to_owned());
        }
        if !self.limited.is_empty() {
            let (demands, names) = (count(self.limited.len(), "demand"), some_of(&self.limited));
            self.draft.note(format!("the hop limits (max path length) of {demands} not kept: {names}"));
        }
    }

    fn set_unit(&mut self, place: &Place, word: &str) {
        self.unit = Measure::Volume.unit(word);
        if self.unit.is_none() && !word.is_empty() && self.draft.options.demand_unit.is_none() {
            self.draft
                .faults
                .add(place, || format!("the unit {} is not known; pass --demand-unit", quoted(word)));
        }
    }

    fn add_node(
        &mut self,
        place: &Place,
        name: &str,
        coordinates: Option<[&str; 2]>,
    ) -> Result<(), FormatError> {
        match (self.draft.add_node(place, name)?, coordinates.map(|pair| pair.map(plain_number))) {
            (Some(node), Some([Some(x), Some(y)])) => self.draft.locate(node, [x, y]),
            (Some(_), Some(_)) => self
                .draft
                .faults
                .add(place, || format!("the coordinates of {} must be two numbers", quoted(name))),
            _ => {}
        }
        Ok(())
    }

    /// Adds a demand if there is a `volume`, and else a link.
    fn connect(
        &mut self,
        place: Place,
        name: Option<&str>,
        ends: [&str; 2],
        volume: Option<&str>,
    ) -> Result<(), FormatError> {
        let ends = ends.map(|end| self.draft.find_node(&place, end));
        let amount =
            volume.and_then(|text| self.draft.parse_amount(&place, Measure::Volume, text, self.unit));
        let [Some(source), Some(target)] = ends else { return Ok(()) };
        let measure = if volume.is_some() { Measure::Volume } else { Measure::Length };
        let name = name.map(str::to_owned);
        self.draft.connect(measure, Connection { name, ..Connection::new(place, [source, target], amount) })
    }
}
