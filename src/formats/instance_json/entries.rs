//! The nodes, links and demands of an instance file, one at a time.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt};

use super::missing;
use crate::formats::draft::{Connection, Draft};
use crate::formats::error::{Place, quoted};
use crate::formats::json::{Fields, Shallow};
use crate::formats::units::Measure;
use crate::formats::{FormatError, limits};
use crate::network::Position;

const NODE_FIELDS: [&str; 5] = ["id", "x", "y", "lon", "lat"];
const LINK_FIELDS: [&str; 5] = ["id", "source", "target", "length_km", "taken"];
const DEMAND_FIELDS: [&str; 8] =
    ["id", "source", "target", "gbps", "survive", "max_km", "max_working_km", "working"];
/// How many of the fields of a link, and of a demand, are in version 1.
const FIRST_FIELDS: usize = 4;

pub(super) struct Entries<'draft, 'options> {
    pub draft: &'draft mut Draft<'options>,
    is_version_2: bool,
    unknown_fields: BTreeSet<String>,
    /// The limit that was passed, after which nothing more is kept.
    refusal: Option<FormatError>,
}

impl<'draft, 'options> Entries<'draft, 'options> {
    pub fn new(draft: &'draft mut Draft<'options>, is_version_2: bool) -> Self {
        Self { draft, is_version_2, unknown_fields: BTreeSet::new(), refusal: None }
    }

    pub fn add(&mut self, list: &'static str, index: usize, fields: &Fields) {
        if self.refusal.is_none() {
            let place = Place::Entry(list, index);
            let outcome = match list {
                "nodes" => self.add_node(&place, fields),
                "links" => self.add_connection(place, fields, Measure::Length, LINK_FIELDS),
                "risks" => self.add_risk(place, index, fields),
                "installed" => return self.add_lightpath(place, fields),
                _ => self.add_connection(place, fields, Measure::Volume, DEMAND_FIELDS),
            };
            self.refusal = outcome.err();
        }
    }

    /// Reports all faults, repeated ids among them. Without any, gives the fields that were not used.
    pub fn finish(self) -> Result<BTreeSet<String>, FormatError> {
        self.refusal.map_or(Ok(()), Err)?;
        for list in [&self.draft.links.list, &self.draft.demands.list] {
            let mut places = HashMap::with_capacity(list.len());
            for (name, place) in list.iter().filter_map(|entry| Some((entry.name.as_deref()?, &entry.place)))
            {
                if let Some(Place::Entry(list, index)) = places.insert(name, place) {
                    let repeated = || {
                        format!("the id {} is also that of {list}[{index}]; give each its own", quoted(name))
                    };
                    self.draft.faults.add(place, repeated);
                }
            }
        }
        self.draft.faults.check().map(|()| self.unknown_fields)
    }

    /// The values of the `known` fields; `null` counts as left out.
    pub fn pick<'a, const N: usize>(
        &mut self,
        place: &Place,
        fields: &'a Fields,
        known: [&str; N],
    ) -> [Option<&'a Shallow<'a>>; N] {
        let mut values = [None; N];
        for (key, value) in fields.iter().filter(|(_, value)| !matches!(value, Shallow::Null)) {
            match known.iter().position(|field| field == key) {
                Some(at) if values[at].is_none() => values[at] = Some(value),
                Some(_) => self.draft.faults.add(place, || format!("`{key}` is given twice; keep one")),
                None if self.unknown_fields.len() < limits::FIELDS => {
                    self.unknown_fields.extend([key.to_string()])
                }
                None => {}
            }
        }
        values
    }

    pub fn number(&mut self, place: &Place, field: &str, value: Option<&Shallow>) -> Option<f64> {
        value?
            .number()
            .or_else(|| self.draft.fault(place, || format!("`{field}` must be a number, without quotes")))
    }

    fn add_node(&mut self, place: &Place, fields: &Fields) -> Result<(), FormatError> {
        let values = self.pick(place, fields, NODE_FIELDS);
        let Some(name) = values[0].and_then(Shallow::name) else {
            self.draft.faults.add(place, || no_name("id", values[0], fields, &NODE_FIELDS));
            return Ok(());
        };
        let position = match [1, 2, 3, 4].map(|at| self.number(place, NODE_FIELDS[at], values[at])) {
            [.., Some(longitude), Some(latitude)] => Some(Position::Geographic { longitude, latitude }),
            [Some(x), Some(y), ..] => Some(Position::Planar { x, y }),
            [None, None, None, None] => None,
            _ => self.draft.fault(place, || {
                format!("node {} needs both `x` and `y`, or both `lon` and `lat`", quoted(&name))
            }),
        };
        if let Some(node) = self.draft.add_node(place, &name)? {
            self.draft.sites.nodes[node.index()].position = position;
        }
        Ok(())
    }

    fn add_connection<const N: usize>(
        &mut self,
        place: Place,
        fields: &Fields,
        measure: Measure,
        known: [&str; N],
    ) -> Result<(), FormatError> {
        let mut values = self.pick(&place, fields, known);
        if !self.is_version_2 {
            let given = (FIRST_FIELDS..N).filter(|&at| values[at].take().is_some());
            self.unknown_fields.extend(given.map(|at| known[at].to_owned()));
        }
        let details = match values[FIRST_FIELDS..] {
            [taken @ Some(_)] => self.link_details(&place, taken).boxed(),
            [None, None, None, None] => None,
            [survive, any, working, route] => {
                self.demand_details(&place, [survive, any, working, route]).boxed()
            }
            _ => None,
        };
        let ends = [1, 2].map(|at| match values[at].and_then(Shallow::name) {
            Some(name) => self.draft.find_node(&place, &name),
            None => self.draft.fault(&place, || no_name(known[at], values[at], fields, &known)),
        });
        if measure == Measure::Volume && values[3].is_none() {
            self.draft.faults.add(&place, || missing(known[3], fields, &known));
        }
        let amount = self.number(&place, known[3], values[3]);
        let amount =
            amount.and_then(|value| self.draft.amount(&place, measure, value, Some(measure.standard())));
        let name = values[0].and_then(|id| {
            id.name().or_else(|| self.draft.fault(&place, || no_name("id", Some(id), fields, &known)))
        });
        let [Some(source), Some(target)] = ends else { return Ok(()) };
        self.draft.connect(
            measure,
            Connection { place, name: name.map(Into::into), ends: [source, target], amount, details },
        )
    }
}

pub(super) fn no_name(field: &str, value: Option<&Shallow>, fields: &Fields, known: &[&str]) -> String {
    match value {
        Some(_) => format!("`{field}` must be text or a number"),
        None => missing(field, fields, known),
    }
}
