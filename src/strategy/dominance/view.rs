//! What a dominance rule can see.

use super::{LabelId, Labels, Layer, Step};
use crate::network::{Instance, LinkId, Metres, NodeId};
use crate::strategy::Cost;
use crate::strategy::reuse::Request;

/// The search that is under way.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Search<'a> {
    /// The network.
    pub instance: &'a Instance,
    /// The group, and the scenario.
    pub request: Request,
    /// Whether new lightpaths may be lit. If not, as for a worker, all labels are on the logical layer.
    pub may_light: bool,
    /// The paper's condition (v): lightpaths may be lit, and some wavelength is free on every link that is neither failed
    /// nor full.
    pub has_common_wavelength: bool,
    /// The set of all wavelengths.
    pub(crate) spectrum: &'a [u64],
    /// By link, a set of wavelengths. A link beyond the reach has no free wavelength.
    pub(crate) free: &'a [u64],
    /// By lightpath, its nodes from one end to the other.
    pub(crate) lightpath_nodes: &'a [Vec<NodeId>],
}

impl<'a> Search<'a> {
    /// The wavelengths that no lightpath uses on `link`, in the layout of [`LabelView::wavelengths`].
    #[inline]
    pub fn free_wavelengths(&self, link: LinkId) -> &'a [u64] {
        &self.free[link.index() * self.words()..][..self.words()]
    }

    /// The number of words in a set of wavelengths.
    #[inline]
    pub(crate) fn words(&self) -> usize {
        self.spectrum.len()
    }
}

/// A partial path from the source.
#[derive(Clone, Copy)]
pub struct LabelView<'a> {
    pub(super) labels: &'a Labels,
    pub(super) id: LabelId,
}

impl<'a> LabelView<'a> {
    /// Where it ends.
    #[inline]
    pub fn node(self) -> NodeId {
        self.labels[self.id].node
    }

    /// The layer on which it ends.
    #[inline]
    pub fn layer(self) -> Layer {
        self.labels[self.id].layer
    }

    /// Its cost. The bound is left out, being the same for all labels at a node.
    #[inline]
    pub fn cost(self) -> Cost {
        self.labels[self.id].cost
    }

    /// The length of the lightpath under way; 0 on the logical layer.
    #[inline]
    pub fn segment(self) -> Metres {
        self.labels[self.id].segment
    }

    /// The wavelengths on which the lightpath under way may go on: wavelength `w` is bit `w % 64` of word `w / 64`.
    #[inline]
    pub fn wavelengths(self) -> &'a [u64] {
        self.labels.wavelengths(self.id)
    }

    /// The links of its new lightpaths, the last first. Each call walks the path.
    pub fn used_links(self) -> impl Iterator<Item = LinkId> + 'a {
        self.labels
            .ancestry(self.id)
            .filter_map(|label| if let Step::Link(link) = label.step { Some(link) } else { None })
    }

    /// The nodes that it meets, also inside lightpaths, in no order and some twice. Each call walks the path.
    pub fn visited_nodes(self, search: &Search<'a>) -> impl Iterator<Item = NodeId> + use<'a> {
        let lightpath_nodes = search.lightpath_nodes;
        self.labels.ancestry(self.id).flat_map(move |label| match label.step {
            Step::Lightpath(lightpath) => lightpath_nodes[lightpath.index()].iter().copied(),
            _ => std::slice::from_ref(&label.node).iter().copied(),
        })
    }
}
