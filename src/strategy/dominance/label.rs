//! The labels of one search. Each is a partial path, kept as its last step and a parent.

use std::ops::Index;

use super::LabelView;
use crate::network::ids::id;
use crate::network::{LinkId, Metres, NodeId};
use crate::plan::LightpathId;
use crate::strategy::Cost;

id!(
    /// A position among the labels of a search. The start label is 0.
    LabelId
);

/// One of the two copies of the network that the search walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Layer {
    /// Between lightpaths: the arcs are those already lit.
    Logical = 0,
    /// Inside a lightpath that is yet to be lit: the arcs are links.
    Physical = 1,
}

/// The arc by which a label was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, u32)]
pub enum Step {
    Start = 0,
    Lightpath(LightpathId) = 1,
    Transmitter = 2,
    Link(LinkId) = 3,
    Receiver = 4,
}

/// The paper's label, but for its wavelengths, which [`Labels`] keeps, and its sets, which follow from its parents.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Label {
    /// The length of the lightpath under way; 0 on the logical layer.
    pub segment: Metres,
    /// The cost so far, without the bound.
    pub cost: Cost,
    pub node: NodeId,
    pub step: Step,
    pub parent: LabelId,
    pub layer: Layer,
    pub removed: bool,
}

impl Label {
    /// How many of `labels` lie on the physical layer.
    pub fn count_physical(labels: &[Self]) -> u64 {
        labels.iter().filter(|label| label.layer == Layer::Physical).count() as u64
    }

    /// A number for its node and layer, below twice the number of nodes.
    #[inline(always)]
    pub fn bucket(&self) -> usize {
        2 * self.node.index() + self.layer as usize
    }

    /// The empty path at `node`.
    pub fn start(node: NodeId) -> Self {
        Self {
            segment: Metres(0),
            cost: 0,
            node,
            step: Step::Start,
            parent: LabelId(0),
            layer: Layer::Logical,
            removed: false,
        }
    }
}

/// All labels made in a search. Label `i` has words `i * words..(i + 1) * words` of the wavelength bits.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    labels: Vec<Label>,
    /// Never shrinks, so that it may be longer than the labels need.
    wavelengths: Vec<u64>,
    words: usize,
}

impl Index<LabelId> for Labels {
    type Output = Label;

    #[inline(always)]
    fn index(&self, id: LabelId) -> &Label {
        &self.labels[id.index()]
    }
}

impl Labels {
    /// Forgets all labels. The next ones have `words` words of wavelength bits.
    pub fn reset(&mut self, words: usize) {
        self.labels.clear();
        self.words = words;
    }

    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// The labels and their wavelength bits, as flat arrays.
    #[inline]
    pub fn as_slices(&self) -> (&[Label], &[u64]) {
        (&self.labels, &self.wavelengths)
    }

    #[inline(always)]
    pub fn view(&self, id: LabelId) -> LabelView<'_> {
        LabelView { labels: self, id }
    }

    #[inline(always)]
    pub fn wavelengths(&self, id: LabelId) -> &[u64] {
        &self.wavelengths[id.index() * self.words..][..self.words]
    }

    /// Adds a label in a search that looks at no wavelengths.
    #[inline(always)]
    pub fn push_plain(&mut self, label: Label) -> LabelId {
        self.labels.push(label);
        LabelId::new(self.labels.len() - 1)
    }

    /// Adds a label, and returns where its wavelength bits go.
    #[inline(always)]
    fn push_bare(&mut self, label: Label) -> usize {
        let start = self.labels.len() * self.words;
        if self.wavelengths.len() < start + self.words {
            self.wavelengths.resize(2 * (start + self.words), 0);
        }
        self.labels.push(label);
        start
    }

    /// Adds a label with the given wavelengths.
    #[inline(always)]
    pub fn push(&mut self, label: Label, wavelengths: &[u64]) -> LabelId {
        let start = self.push_bare(label);
        match wavelengths {
            // The usual width gets a copy of fixed size, not a call.
            &[low, high] => self.wavelengths[start..start + 2].copy_from_slice(&[low, high]),
            _ => self.wavelengths[start..][..self.words].copy_from_slice(wavelengths),
        }
        LabelId::new(self.labels.len() - 1)
    }

    /// Adds a label with those of its parent's wavelengths that are also `free`, unless there are none.
    #[inline(always)]
    pub fn push_continuing(&mut self, label: Label, free: &[u64]) -> Option<LabelId> {
        let start = self.push_bare(label);
        let (earlier, own) = self.wavelengths.split_at_mut(start);
        let mut any = 0;
        for ((own, parent), free) in
            own.iter_mut().zip(&earlier[label.parent.index() * self.words..]).zip(free)
        {
            *own = parent & free;
            any |= *own;
        }
        self.keep_if(any != 0)
    }

    /// The id of the newest label if it `is_kept`. Otherwise that label is forgotten.
    #[inline(always)]
    pub fn keep_if(&mut self, is_kept: bool) -> Option<LabelId> {
        if !is_kept {
            self.labels.pop();
        }
        is_kept.then(|| LabelId::new(self.labels.len() - 1))
    }

    #[inline(always)]
    pub fn remove(&mut self, id: LabelId) {
        self.labels[id.index()].removed = true;
    }

    /// Takes `wavelengths` from a label, removes it if none are left, and returns how many it lost.
    pub fn strike(&mut self, id: LabelId, wavelengths: &[u64]) -> u64 {
        self.strike_by(id, |_, word| wavelengths.get(word).copied().unwrap_or(0))
    }

    /// As [`Labels::strike`], with the wavelengths of `strong`.
    #[inline]
    pub fn strike_shared(&mut self, id: LabelId, strong: LabelId) -> u64 {
        self.strike_by(id, |labels, word| labels.wavelengths[strong.index() * labels.words + word])
    }

    #[inline(always)]
    fn strike_by(&mut self, id: LabelId, struck: impl Fn(&Self, usize) -> u64) -> u64 {
        let (mut lost, mut left) = (0, 0);
        for word in 0..self.words {
            let struck = struck(self, word);
            let own = &mut self.wavelengths[id.index() * self.words + word];
            lost += u64::from((*own & struck).count_ones());
            *own &= !struck;
            left |= *own;
        }
        self.labels[id.index()].removed |= left == 0;
        lost
    }

    /// The label and its parents, back to the start label.
    #[inline]
    pub fn ancestry(&self, id: LabelId) -> impl Iterator<Item = &Label> {
        std::iter::successors(Some(&self[id]), |label| {
            (label.step != Step::Start).then(|| &self[label.parent])
        })
    }
}
