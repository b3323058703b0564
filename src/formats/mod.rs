//! Reads the files that users have their networks in, and writes instances.
//!
//! `recognise` tells a file's format by its content. That format's reader fills a `Draft` with what the file says, and
//! `assemble` turns the draft into an instance by rules that all formats share.

mod assemble;
mod choices;
mod decode;
mod details;
mod draft;
mod envelope;
mod error;
mod gnpy;
mod graph;
mod header;
pub mod inspection;
pub mod instance_json;
mod items;
mod json;
pub mod limits;
mod lines;
mod options;
mod prose;
mod recognise;
mod sites;
mod sndlib;
mod spelling;
mod table;
mod units;
mod xml;

use std::borrow::Cow;
use std::path::Path;

pub use error::FormatError;
pub use options::{Coordinates, DecimalMark, ImportOptions, LengthUnit, Opposites, VolumeUnit};
pub use table::rates::{StatedTimes, TIMES_IN_HOURS, read_rates};

use crate::network::Instance;
use draft::{Draft, MissingLengths};
use recognise::Content;
use table::Purpose;

/// A row of a table that starts with one of these may be a comment.
pub(crate) const COMMENT_MARKS: [char; 3] = ['#', '%', '/'];

/// An instance, and what was assumed or changed on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// A valid instance. It may have no demands.
    pub instance: Instance,
    /// One short sentence for each kind of assumption or change.
    pub notes: Vec<String>,
    #[doc(hidden)]
    pub ids: GivenIds,
}

/// Whether the files gave every link, and every demand, an id of its own. A name that the readers make up may mean
/// another one once a row is inserted.
#[derive(Clone, Copy, Debug)]
pub struct GivenIds {
    pub links: bool,
    pub demands: bool,
}

impl GivenIds {
    pub const ALL: Self = Self { links: true, demands: true };
}

/// Reads a network file of any format, and the files that `options` name.
pub fn load(path: &Path, options: &ImportOptions) -> Result<Loaded, FormatError> {
    read_files(path, options, MissingLengths::Refuse).map(|(loaded, _)| loaded)
}

/// The instance, and the number of links whose length nothing gives.
fn read_files(
    path: &Path,
    options: &ImportOptions,
    missing: MissingLengths,
) -> Result<(Loaded, usize), FormatError> {
    options.check()?;
    let mut draft = Draft::new(options, missing)?;
    draft.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let content = recognise::open(path, &mut draft)?;
    // A table of links is checked against the nodes; any other format declares its nodes itself.
    if matches!(content, Content::Tables(_)) {
        read_nodes(&mut draft)?;
        read_network(content, &mut draft).map_err(|error| error.in_file(path))?;
    } else {
        read_network(content, &mut draft).map_err(|error| error.in_file(path))?;
        read_nodes(&mut draft)?;
    }
    if let Some(path) = &options.demands {
        draft.discard_demands("--demands");
        read_beside(path, Purpose::Demands, &mut draft)?;
        if draft.demands.list.is_empty() {
            return Err(FormatError::new("the file holds no demands").in_file(path));
        }
    }
    if let Some(path) = &options.risks {
        read_beside(path, Purpose::Risks, &mut draft)?;
    }
    if options.first_channel.is_some() && !draft.has_channels {
        draft.note("--first-channel was not used: no column or attribute holds taken channels".to_owned());
    }
    draft.choices.check_all_found()?;
    draft.notes.extend(draft.choices.notes());
    assemble::assemble(draft).map_err(|error| error.in_file(path))
}

fn read_nodes(draft: &mut Draft) -> Result<(), FormatError> {
    draft.options.nodes.as_ref().map_or(Ok(()), |path| read_beside(path, Purpose::Nodes, draft))
}

fn read_network(content: Content, draft: &mut Draft) -> Result<(), FormatError> {
    match content {
        Content::Json(text) => read_json(&text, draft)?,
        Content::Xml(text) => read_xml(&text, draft)?,
        Content::Gml(text) => graph::gml::parse(&text)?.add_to(draft)?,
        Content::EdgeList(text) => graph::edge_list::parse(&text)?.add_to(draft)?,
        Content::Sndlib(text) => sndlib::native::read(&text, draft)?,
        Content::Tables(tables) => table::read_network(&tables, draft)?,
    }
    draft.faults.check()?;
    if draft.sites.nodes.is_empty() {
        return Err(FormatError::new("the file holds no nodes and no links"));
    }
    Ok(())
}

/// Sound JSON with an object at its top. A bare list becomes that object's `list`.
fn as_object<'a>(text: &'a str, list: &str) -> Cow<'a, str> {
    let text = json::without_python_constants(text);
    if text.trim_start().starts_with('[') { format!("{{\"{list}\":{text}}}").into() } else { text }
}

fn read_json(text: &str, draft: &mut Draft) -> Result<(), FormatError> {
    let text = as_object(text, if draft.for_demands { "demands" } else { "links" });
    let outline = json::Outline::of(&text)?;
    if instance_json::recognises(&outline) {
        instance_json::add_to(&text, &outline, draft)
    } else {
        envelope::read(&outline.tree(&text)?, draft)
    }
}

fn read_xml(text: &str, draft: &mut Draft) -> Result<(), FormatError> {
    let document = xml::parse(text)?;
    match document.root_element().tag_name().name() {
        "graphml" => graph::graphml::parse(&document)?.add_to(draft),
        "network" if graph::net2plan::recognises(document.root_element()) => {
            graph::net2plan::read(&document, draft)
        }
        "network" => sndlib::xml::read(&document, draft),
        other => Err(FormatError::new(format_args!(
            "this XML starts with {}, where GraphML has `graphml` and SNDlib and Net2Plan have `network`",
            error::quoted(other)
        ))),
    }
}

/// Reads the file of `--nodes`, `--demands` or `--risks`.
fn read_beside<'a>(path: &'a Path, purpose: Purpose, draft: &mut Draft<'a>) -> Result<(), FormatError> {
    draft.file_beside = Some(path);
    let outcome = match (recognise::open(path, draft)?, purpose) {
        (Content::Tables(tables), _) => table::read_one(&tables, purpose, draft),
        (content, Purpose::Demands) => {
            Draft::new(draft.options, MissingLengths::CountAsZero).and_then(|mut other| {
                other.for_demands = true;
                std::mem::swap(&mut other.choices, &mut draft.choices);
                read_network(content, &mut other)?;
                std::mem::swap(&mut other.choices, &mut draft.choices);
                draft.take_demands_of(other);
                Ok(())
            })
        }
        (Content::Json(text), Purpose::Risks) => {
            let text = as_object(&text, "risks");
            json::Outline::of(&text)
                .and_then(|outline| graph::node_link::read_risks_alone(&outline.tree(&text)?, draft))
        }
        (_, Purpose::Risks) => {
            Err(FormatError::new("--risks takes a table (CSV, TSV or XLSX), or a list in JSON"))
        }
        _ => Err(FormatError::new("--nodes takes a table: CSV, TSV or XLSX")),
    };
    // Only demands with details can contradict each other later.
    if purpose == Purpose::Demands && draft.demands.list.iter().any(|demand| demand.details.is_some()) {
        for at in 0..draft.demands.list.len() {
            draft.demands.list[at].place = draft.place_beside(draft.demands.list[at].place.clone());
        }
    }
    draft.file_beside = None;
    outcome.and_then(|()| draft.faults.check()).map_err(|error| error.in_file(path))
}
