//! Which links are down.

use super::{Instance, LinkId};
use crate::text::printable;

/// A state of the network in which every demand needs a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scenario {
    /// Nothing has failed.
    Working,
    /// One link has failed: level 1.
    Single(LinkId),
    /// The first link has failed, and then the second, a different one: level 2.
    Double(LinkId, LinkId),
}

impl Scenario {
    /// The links that are down, in the order in which they failed.
    pub fn failed(self) -> impl Iterator<Item = LinkId> + Clone {
        let links = match self {
            Self::Working => [None, None],
            Self::Single(link) => [Some(link), None],
            Self::Double(first, second) => [Some(first), Some(second)],
        };
        links.into_iter().flatten()
    }

    /// The scenario by the user's names, to follow a verb: "with no failure", "when e1 and then e7 fail".
    pub(crate) fn describe(self, instance: &Instance) -> String {
        let name = |link: LinkId| printable(&instance.links[link.index()].name);
        match self {
            Self::Working => "with no failure".into(),
            Self::Single(link) => format!("when {} fails", name(link)),
            Self::Double(first, second) => format!("when {} and then {} fail", name(first), name(second)),
        }
    }
}
