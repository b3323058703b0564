//! SNDlib's networks, in its native format and in XML. Capacities, costs and admissible paths are not used.

pub(super) mod native;
pub(super) mod xml;

use super::FormatError;
use super::draft::{Connection, Directions, Draft, Frame};
use super::error::{Place, quoted};
use super::units::{Measure, Unit, plain_number};

/// What both forms of a file state, added to a draft in the same way.
struct Network<'draft, 'options> {
    draft: &'draft mut Draft<'options>,
    unit: Option<Unit>,
}

impl<'draft, 'options> Network<'draft, 'options> {
    fn new(draft: &'draft mut Draft<'options>) -> Self {
        // Whether links are directed is part of an SNDlib model, which is another file.
        draft.links.directions = Directions::Unstated;
        draft.demands.directions = Directions::Directed;
        draft.frame = Frame::Degrees;
        Self { draft, unit: None }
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
        self.draft.connect(
            measure,
            Connection { place, name: name.map(str::to_owned), ends: [source, target], amount },
        )
    }
}
