//! What a dominance rule sees. All of it is read in place, and paths are walked only when asked for.

use std::slice;

use crate::{Cost, Network, Request, abi};

/// The search that is under way.
#[repr(transparent)]
pub struct Search(pub(crate) abi::Search);

impl Search {
    /// The instance.
    #[inline]
    pub fn network(&self) -> &Network {
        // SAFETY: a search points to its context, of which `Network` is a transparent wrapper.
        unsafe { &*self.0.context.cast() }
    }

    /// The group that needs a route, and the scenario.
    #[inline]
    pub fn request(&self) -> &Request {
        &self.0.request
    }

    /// Whether new lightpaths may be lit. If not, as for a parallel worker, all labels are on the logical layer.
    #[inline]
    pub fn may_light(&self) -> bool {
        self.0.may_light != 0
    }

    /// The wavelengths that are neither lit nor taken on `link`, laid out as in [`Label::wavelengths`]. None beyond the reach.
    #[inline]
    pub fn free_wavelengths(&self, link: u32) -> &[u64] {
        let words = self.network().words();
        assert!(link < self.network().0.link_count, "there is no such link");
        // SAFETY: `free` holds `words` words for each link.
        unsafe { slice::from_raw_parts(self.0.free.add(link as usize * words), words) }
    }

    /// [`Search::free_wavelengths`] for each link in turn, which is quicker than asking link by link.
    #[inline]
    pub fn free_by_link(&self) -> impl Iterator<Item = &[u64]> {
        let (words, links) = (self.network().words(), self.network().links().len());
        // SAFETY: `free` holds `words` words for each link.
        unsafe { slice::from_raw_parts(self.0.free, links * words) }.chunks_exact(words)
    }

    /// # Safety
    /// `id` must be a label of this search.
    #[inline(always)]
    pub(crate) unsafe fn label(&self, id: u32) -> Label<'_> {
        // SAFETY: the caller's promise.
        Label { search: self, id, record: unsafe { &*self.0.labels.add(id as usize) } }
    }
}

/// One of the two copies of the network that the search walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Between lightpaths: the arcs are those already lit.
    Logical,
    /// Inside a lightpath that is yet to be lit: the arcs are links.
    Physical,
}

/// A partial path from the source.
#[derive(Clone, Copy)]
pub struct Label<'a> {
    search: &'a Search,
    pub(crate) id: u32,
    record: &'a abi::Label,
}

impl<'a> Label<'a> {
    /// Where it ends.
    #[inline]
    pub fn node(self) -> u32 {
        self.record.node
    }

    /// The layer on which it ends.
    #[inline]
    pub fn layer(self) -> Layer {
        if self.record.layer == abi::LAYER_LOGICAL { Layer::Logical } else { Layer::Physical }
    }

    /// Its cost. The bound is left out, being the same for all labels at a node.
    #[inline]
    pub fn cost(self) -> Cost {
        self.record.cost
    }

    /// The length of the lightpath under way; 0 on the logical layer.
    #[inline]
    pub fn segment(self) -> u64 {
        self.record.segment
    }

    /// The wavelengths on which the lightpath under way may go on: wavelength `w` is bit `w % 64` of word `w / 64`.
    #[inline]
    pub fn wavelengths(self) -> &'a [u64] {
        let words = self.search.network().words();
        // SAFETY: `wavelengths` holds `words` words for each label.
        unsafe { slice::from_raw_parts(self.search.0.wavelengths.add(self.id as usize * words), words) }
    }

    /// The label that this one extends, unless it is the start.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        // SAFETY: the parent of any label but the start is a label of the same search.
        (self.record.step != abi::STEP_START).then(|| unsafe { self.search.label(self.record.parent) })
    }

    /// The links of its new lightpaths, the last first. Each call walks the path.
    #[inline]
    pub fn used_links(self) -> impl Iterator<Item = u32> + 'a {
        self.ancestry().filter_map(|label| label.arc(abi::STEP_LINK))
    }

    /// The nodes that it meets, also inside lightpaths, in no order and some twice. Each call walks the path.
    #[inline]
    pub fn visited_nodes(self) -> impl Iterator<Item = u32> + 'a {
        self.ancestry().flat_map(|label| label.nodes_of_step().iter().copied())
    }

    #[inline]
    fn ancestry(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |label| label.parent())
    }

    /// The link or lightpath of its last step, if that is of the kind `step`.
    #[inline]
    fn arc(self, step: u32) -> Option<u32> {
        // SAFETY: the callers ask for the two kinds of step that have an arc.
        (self.record.step == step).then(|| unsafe { self.record.arc.assume_init() })
    }

    #[inline]
    fn nodes_of_step(self) -> &'a [u32] {
        let Some(lightpath) = self.arc(abi::STEP_LIGHTPATH) else {
            return slice::from_ref(&self.record.node);
        };
        let mut count = 0;
        // SAFETY: the host gives an array and its length, which last for the call.
        unsafe {
            let nodes = (self.search.0.lightpath_nodes)(&self.search.0, lightpath, &mut count);
            slice::from_raw_parts(nodes, count)
        }
    }
}

/// A new label, and the labels that were at its node and layer before it.
#[derive(Clone, Copy)]
pub struct Bucket<'a> {
    pub(crate) newcomer: Label<'a>,
    pub(crate) rivals: &'a [u32],
}

impl<'a> Bucket<'a> {
    /// The new label.
    #[inline]
    pub fn newcomer(self) -> Label<'a> {
        self.newcomer
    }

    /// The others that no rule has removed, settled ones too.
    #[inline]
    pub fn rivals(self) -> impl Iterator<Item = Label<'a>> {
        // SAFETY: the rivals are labels of the newcomer's search.
        let all = self.rivals.iter().map(move |&id| unsafe { self.newcomer.search.label(id) });
        all.filter(|rival| rival.record.removed == 0)
    }
}
