//! What a file says beyond ends and amounts: shared risks, what is taken or installed, and what a demand asks for.

use std::collections::{BTreeMap, HashMap};

use super::FormatError;
use super::error::{Place, few, quoted};
use super::limits;
use super::spelling::{loose, respelled_note, skeleton};
use crate::network::{self, LightpathId, Metres};

/// The optional facts of one link or demand.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Details {
    /// Of a link: its taken wavelengths, in any order.
    pub taken: Vec<u32>,
    /// The positions in [`Risks`] of the risks that its own row names.
    pub risks: Vec<usize>,
    /// The ids of the links that were merged into it.
    pub aliases: Vec<String>,
    /// Of a demand: as in [`network::Demand`].
    pub survive: Option<u8>,
    pub max_length: Option<Metres>,
    pub max_working_length: Option<Metres>,
    pub working: Option<Vec<LightpathId>>,
}

impl Details {
    /// Most entries have none, and then take no room.
    pub fn boxed(self) -> Option<Box<Self>> {
        (self != Self::default()).then(|| Box::new(self))
    }
}

/// A link or a node as a risk names it. It is looked up once links are merged and have their final names.
pub(super) enum Member {
    Link(String),
    Node(String),
    /// The links between two nodes.
    Between([String; 2]),
    /// A cell that may list several, and may give a link by its ends.
    Typed(MemberKind, String),
}

/// What a column of members holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MemberKind {
    Link,
    Node,
    Either,
}

pub(super) struct NamedRisk {
    pub place: Place,
    pub name: String,
    pub members: Vec<(Place, Member)>,
    /// With the place that says so.
    pub alone: Option<(bool, Place)>,
}

/// The risks, in the order in which they were first named.
#[derive(Default)]
pub(super) struct Risks {
    pub list: Vec<NamedRisk>,
    positions: HashMap<String, usize>,
    /// The first risk of each [`loose`] form, and the other spellings that were taken for a risk.
    forms: HashMap<String, usize>,
    respelled: BTreeMap<String, usize>,
}

impl Risks {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The position of the risk of that name, which is added if it is new.
    pub fn named(&mut self, place: &Place, name: &str) -> Result<usize, FormatError> {
        if let Some(position) = self.find(name) {
            return Ok(position);
        }
        limits::check(self.list.len() + 1, network::limits::RISKS, "risks")?;
        super::draft::check_name(place, name)?;
        self.forms.entry(loose(name)).or_insert(self.list.len());
        self.positions.insert(name.to_owned(), self.list.len());
        self.list.push(NamedRisk {
            place: place.clone(),
            name: name.to_owned(),
            members: Vec::new(),
            alone: None,
        });
        Ok(self.list.len() - 1)
    }

    /// As [`Risks::named`], for a name that a person may have typed another way.
    pub fn typed(&mut self, place: &Place, name: &str) -> Result<usize, FormatError> {
        match self.forms.get(&loose(name)) {
            Some(&risk) if self.find(name).is_none() => {
                Ok(*self.respelled.entry(name.to_owned()).or_insert(risk))
            }
            _ => self.named(place, name),
        }
    }

    /// Notes on names that were taken for one risk, and on names that may be meant as one.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.note_respelled().into_iter().chain(self.note_lookalikes())
    }

    fn note_lookalikes(&self) -> Option<String> {
        let mut firsts = HashMap::new();
        let names = self.list.iter().map(|risk| &risk.name);
        let pairs = names.map(|name| [*firsts.entry(skeleton(name)).or_insert(name), name]);
        let pairs: Vec<_> = pairs.filter(|[first, name]| first != name).collect();
        let named = few(&pairs, |pair| pair.map(|name| quoted(name)).join(" beside "));
        (!pairs.is_empty()).then(|| format!("risks with nearly the same name fail separately: {named}"))
    }

    fn note_respelled(&self) -> Option<String> {
        let (spelling, &risk) = self.respelled.first_key_value()?;
        Some(respelled_note(self.respelled.len(), "risk", spelling, &self.list[risk].name))
    }
}

/// An installed lightpath, with its links by id.
pub(super) struct NamedLightpath {
    pub place: Place,
    pub wavelength: u32,
    pub links: Vec<String>,
}
