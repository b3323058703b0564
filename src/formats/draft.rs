//! What the files say, before the rules that all formats share make an instance of it.

use std::collections::BTreeSet;
use std::path::Path;

use super::choices::ColumnChoices;
use super::details::{Details, NamedLightpath, Risks};
use super::error::{Place, quoted, some_of};
use super::sites::Sites;
use super::units::{Converter, Measure, Unit, plain_number, split_amount};
use super::{FormatError, ImportOptions, limits};
use crate::network::{self, NodeId, Position};
use crate::text::count;

/// A reader adds faults and goes on, so that they are reported together. It stops only at a limit or at bad syntax.
pub(super) struct Draft<'a> {
    pub options: &'a ImportOptions,
    pub missing_lengths: MissingLengths,
    pub choices: ColumnChoices,
    pub name: String,
    pub wavelengths: Option<f64>,
    pub capacity_gbps: Option<f64>,
    pub reach_km: Option<f64>,
    pub sites: Sites,
    /// Whether the nodes are just the names that links gave, so that their order means nothing.
    pub nodes_are_implied: bool,
    /// The amplifier sites and splices among the nodes, which links only pass through.
    pub inline_sites: Vec<NodeId>,
    /// Only there do the `inline_sites` stop being nodes.
    pub is_gnpy_workbook: bool,
    /// Whether the file is read for its demands alone.
    pub for_demands: bool,
    pub frame: Frame,
    /// Whether any node was given coordinates.
    has_coordinates: bool,
    pub links: Connections,
    pub demands: Connections,
    pub risks: Risks,
    pub installed: Vec<NamedLightpath>,
    /// Whether a column gave taken channels.
    pub has_channels: bool,
    /// The file that is being read, if that is not the network's.
    pub file_beside: Option<&'a Path>,
    /// The columns or attributes of links that were not used, to be named if lengths turn out to be missing.
    pub unused_link_columns: Vec<String>,
    pub notes: Vec<String>,
    pub faults: FormatError,
}

/// What to do about links whose length nothing gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MissingLengths {
    Refuse,
    /// For an instance that is only described, never solved.
    CountAsZero,
}

/// What a file calls its coordinates. They are held as planar until `assemble` has settled what they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    /// Each position is final, and gives no length.
    ForDrawing,
    Degrees,
    Plane,
    Unstated,
}

/// The links or the demands.
pub(super) struct Connections {
    pub list: Vec<Connection>,
    pub directions: Directions,
    pub units: Converter,
}

/// A link or a demand.
#[derive(Clone)]
pub(super) struct Connection {
    pub place: Place,
    pub name: Option<String>,
    pub ends: [NodeId; 2],
    /// In km or Gbps, and not negative. Only a link may lack it.
    pub amount: Option<f64>,
    pub details: Option<Box<Details>>,
}

/// What it means that a file lists both A-B and B-A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directions {
    /// Two entries.
    Undirected,
    /// The two directions of one entry.
    Directed,
    /// The format does not say; the file is directed if nearly all its entries have an opposite.
    Unstated,
}

impl Connection {
    /// One without a name or details.
    pub fn new(place: Place, ends: [NodeId; 2], amount: Option<f64>) -> Self {
        Self { place, name: None, ends, amount, details: None }
    }

    /// The risks that a link's own row names, ascending.
    pub fn risks(&self) -> Vec<usize> {
        let risks: BTreeSet<usize> = self.details.iter().flat_map(|details| details.risks.clone()).collect();
        risks.into_iter().collect()
    }

    /// Takes over what is said of a link that becomes part of this one.
    pub fn absorb(&mut self, other: Self) {
        let (details, more) = (self.details.get_or_insert_default(), other.details.unwrap_or_default());
        details.taken.extend(more.taken);
        details.risks.extend(more.risks);
        details.aliases.extend(more.aliases.into_iter().chain(other.name));
    }
}

impl Connections {
    fn new(measure: Measure, options: &ImportOptions) -> Self {
        Self { list: Vec::new(), directions: Directions::Undirected, units: Converter::new(measure, options) }
    }
}

impl<'a> Draft<'a> {
    pub fn new(options: &'a ImportOptions, missing_lengths: MissingLengths) -> Result<Self, FormatError> {
        Ok(Self {
            options,
            missing_lengths,
            choices: ColumnChoices::parse(&options.columns)?,
            name: String::new(),
            wavelengths: None,
            capacity_gbps: None,
            reach_km: None,
            sites: Sites::default(),
            nodes_are_implied: false,
            inline_sites: Vec::new(),
            is_gnpy_workbook: false,
            for_demands: false,
            frame: Frame::Unstated,
            has_coordinates: false,
            links: Connections::new(Measure::Length, options),
            demands: Connections::new(Measure::Volume, options),
            risks: Risks::default(),
            installed: Vec::new(),
            has_channels: false,
            file_beside: None,
            unused_link_columns: Vec::new(),
            notes: Vec::new(),
            faults: FormatError::default(),
        })
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Names the `noun`s of `whole` that play no part, as in "2 columns of the links".
    pub fn note_unused<T: AsRef<str>>(&mut self, noun: &str, whole: &str, names: &[T]) {
        if !names.is_empty() {
            self.note(format!("{} of the {whole} not used: {}", count(names.len(), noun), some_of(names)));
        }
    }

    /// A link or a demand for a note, by its ends.
    pub fn ends_of(&self, connection: &Connection) -> String {
        connection.ends.map(|end| self.name_of(end)).join(" - ")
    }

    pub fn name_of(&self, node: NodeId) -> String {
        quoted(&self.sites.nodes[node.index()].name)
    }

    /// A place in the file that is being read, which names that file unless it is the network's.
    pub fn place_beside(&self, place: Place) -> Place {
        match self.file_beside {
            Some(path) => Place::Beside((path.to_owned(), place).into()),
            None => place,
        }
    }

    /// Adds a fault. Returns `None`, for a reader to give in place of the value that it could not read.
    pub fn fault<T>(&mut self, place: &Place, cause: impl FnOnce() -> String) -> Option<T> {
        self.faults.add(place, cause);
        None
    }

    pub fn connections(&mut self, measure: Measure) -> &mut Connections {
        if measure == Measure::Length { &mut self.links } else { &mut self.demands }
    }

    pub fn add_node(&mut self, place: &Place, name: &str) -> Result<Option<NodeId>, FormatError> {
        limits::check(self.sites.nodes.len() + 1, network::limits::NODES, "nodes")?;
        check_name(place, name)?;
        let repeated = || format!("the node {} is listed twice; give each node its own id", quoted(name));
        Ok(self.sites.add(name).or_else(|| self.fault(place, repeated)))
    }

    pub fn locate(&mut self, node: NodeId, [x, y]: [f64; 2]) {
        self.sites.nodes[node.index()].position = Some(Position::Planar { x, y });
        self.has_coordinates = true;
    }

    /// The node of exactly that name; a fault if there is none.
    pub fn find_node(&mut self, place: &Place, name: &str) -> Option<NodeId> {
        self.sites.exactly(name).or_else(|| self.unknown_node(place, name))
    }

    /// As [`Draft::find_node`], for a name that a person may have typed.
    pub fn find_typed_node(&mut self, place: &Place, name: &str) -> Option<NodeId> {
        self.sites.loosely(name).or_else(|| self.unknown_node(place, name))
    }

    fn unknown_node(&mut self, place: &Place, name: &str) -> Option<NodeId> {
        self.faults.add(place, || self.sites.unknown(name));
        None
    }

    /// Adds a link or a demand, as `measure` says.
    pub fn connect(&mut self, measure: Measure, connection: Connection) -> Result<(), FormatError> {
        check_name(&connection.place, connection.name.as_deref().unwrap_or_default())?;
        let list = &mut self.connections(measure).list;
        list.push(connection);
        match measure {
            // Each link may still merge with its opposite.
            Measure::Length => limits::check(list.len().div_ceil(2), network::limits::LINKS, "links"),
            Measure::Volume => limits::check(list.len(), network::limits::DEMANDS, "demands"),
        }
    }

    /// `value` in km or Gbps; a fault if it is negative.
    pub fn amount(&mut self, place: &Place, measure: Measure, value: f64, unit: Option<Unit>) -> Option<f64> {
        if value < 0.0 {
            return self
                .fault(place, || format!("the {} {value} is negative; give 0 or more", measure.noun()));
        }
        Some(self.connections(measure).units.convert(value, unit))
    }

    /// Reads an amount as a program writes it, with or without a unit of its own.
    pub fn parse_amount(
        &mut self,
        place: &Place,
        measure: Measure,
        text: &str,
        unit: Option<Unit>,
    ) -> Option<f64> {
        let (number, suffix) = split_amount(text);
        match (plain_number(number), measure.unit(suffix)) {
            (Some(value), own) if own.is_some() || suffix.is_empty() => {
                self.amount(place, measure, value, own.or(unit))
            }
            _ => self.fault(place, || no_amount(measure, text)),
        }
    }

    /// Whether a link without a length is sure to be refused.
    pub fn needs_stated_lengths(&self) -> bool {
        self.missing_lengths == MissingLengths::Refuse
            && self.options.default_length.is_none()
            && !self.has_coordinates
    }

    /// Makes way for the demands that `flag` brings.
    pub fn discard_demands(&mut self, flag: &str) {
        if !self.demands.list.is_empty() {
            self.note(format!(
                "{} of the network file replaced by those of {flag}",
                count(self.demands.list.len(), "demand")
            ));
        }
        self.clear_demands();
    }

    pub fn clear_demands(&mut self) {
        self.demands = Connections::new(Measure::Volume, self.options);
    }

    /// Takes the demands of another network, matching the nodes by name.
    pub fn take_demands_of(&mut self, mut other: Self) {
        for demand in &mut other.demands.list {
            demand.ends = demand.ends.map(|end| {
                self.find_typed_node(&demand.place, &other.sites.nodes[end.index()].name).unwrap_or_default()
            });
        }
        // A pin counts positions among the other file's lightpaths.
        let details = other.demands.list.iter_mut().filter_map(|demand| demand.details.as_mut());
        let pins = details.filter_map(|details| details.working.take()).count();
        if pins > 0 {
            self.note(format!(
                "{} of --demands not used: they belong to its network",
                count(pins, "pinned route")
            ));
        }
        self.demands = other.demands;
        self.notes.extend(other.notes);
    }
}

pub(super) fn no_amount(measure: Measure, text: &str) -> String {
    format!("{} is no {}; write a number, alone or with {}", quoted(text), measure.noun(), measure.examples())
}

pub(super) fn check_name(place: &Place, name: &str) -> Result<(), FormatError> {
    if name.len() <= limits::NAME_BYTES {
        return Ok(());
    }
    let cause = format!("the name {} is too long: the limit is {} bytes", quoted(name), limits::NAME_BYTES);
    Err(FormatError::at(place.clone(), cause))
}
