//! What the search keeps at each node for `Promise::Shares`, the paper's rule 2.
//!
//! Labels that have the same wavelength form a Pareto front of cost and length, so a node keeps hundreds of them. They
//! are stored field by field in blocks, and a new label meets a whole block in a few vector instructions.

use crate::engine::search::buckets::Buckets;
use crate::engine::vector::{Bits, Vectors};
use crate::network::Metres;
use crate::strategy::Cost;
use crate::strategy::dominance::{Label, LabelId, Labels, Tally};

/// The labels in a block.
const BLOCK: usize = 16;

/// A number for each label of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Column([u32; BLOCK]);

/// The columns of a block: the costs, the lengths, and then the low and the high half of each word of wavelengths.
const COST: usize = 0;
const SEGMENT: usize = 1;
const WAVELENGTHS: usize = 2;

/// By node: the physical labels that have a wavelength left, in no order, with a copy of their wavelengths.
#[derive(Default)]
pub struct WavelengthFronts {
    ids: Buckets<LabelId>,
    /// Block after block. The places after the last label have no wavelengths.
    columns: Buckets<Column>,
    /// The columns of a block.
    width: usize,
    /// Memory for one step: a set of wavelengths, and the places of the labels that lose some.
    lost: Vec<u64>,
    weaker: Vec<usize>,
    vectors: Vectors,
    pub tally: Tally,
}

impl WavelengthFronts {
    /// The longest reach that it can compare.
    pub const LONGEST: Metres = Metres(u32::MAX as u64);

    pub fn reset(&mut self, nodes: usize, words: usize) {
        self.ids.reset(nodes);
        self.columns.reset(nodes);
        self.width = WAVELENGTHS + 2 * words;
        self.lost.resize(words, 0);
        self.tally = Tally::default();
    }

    /// Lets the labels at its node take their wavelengths from `label`, and says whether it has any left.
    #[inline(always)]
    pub fn screen(&mut self, labels: &mut Labels, id: LabelId, label: &Label) -> bool {
        let (columns, width, lost) = (&self.columns[label.node.index()], self.width, &mut self.lost);
        if columns.is_empty() {
            return true;
        }
        let (own, point) = (labels.wavelengths(id), (label.cost, label.segment.0 as u32));
        self.vectors.run(
            #[inline(always)]
            || {
                for (word, (lost, &own)) in lost.iter_mut().zip(own).enumerate() {
                    *lost = if own == 0 { 0 } else { held_by_stronger(columns, width, word, point) };
                }
            },
        );
        self.tally.comparisons += self.ids[label.node.index()].len() as u64;
        self.tally.struck += labels.strike(id, &self.lost);
        self.tally.removed += u64::from(labels[id].removed);
        !labels[id].removed
    }

    /// Lets `label` take its wavelengths from the labels at its node, and enters it.
    #[inline(always)]
    pub fn enter(&mut self, labels: &mut Labels, id: LabelId, label: &Label) {
        let (node, width, point) = (label.node.index(), self.width, (label.cost, label.segment.0 as u32));
        let (ids, columns, weaker) = (self.ids.fill(node), self.columns.fill(node), &mut self.weaker);
        self.tally.comparisons += ids.len() as u64;
        let own = labels.wavelengths(id);
        self.vectors.run(
            #[inline(always)]
            || {
                for (word, &own) in own.iter().enumerate().filter(|(_, own)| **own != 0) {
                    list_weaker(columns, width, (word, own), point, weaker);
                }
            },
        );
        weaker.sort_unstable();
        weaker.dedup();
        // From the back, so that the label which fills a gap has had its turn.
        while let Some(place) = weaker.pop() {
            self.tally.struck += labels.strike_shared(ids[place], id);
            set_wavelengths(columns, width, place, labels.wavelengths(ids[place]));
            if labels[ids[place]].removed {
                self.tally.removed += 1;
                ids.swap_remove(place);
                for column in 0..width {
                    let last = std::mem::take(cell(columns, width, ids.len(), column));
                    *cell(columns, width, place, column) = if place < ids.len() { last } else { 0 };
                }
            }
        }
        let place = ids.len();
        ids.push(id);
        if columns.len() < (place / BLOCK + 1) * width {
            columns.resize(columns.len() + width, Column::default());
        }
        *cell(columns, width, place, COST) = point.0;
        *cell(columns, width, place, SEGMENT) = point.1;
        set_wavelengths(columns, width, place, labels.wavelengths(id));
    }
}

#[inline(always)]
fn cell(columns: &mut [Column], width: usize, place: usize, column: usize) -> &mut u32 {
    &mut columns[place / BLOCK * width + column].0[place % BLOCK]
}

#[inline(always)]
fn set_wavelengths(columns: &mut [Column], width: usize, place: usize, wavelengths: &[u64]) {
    for (word, &bits) in wavelengths.iter().enumerate() {
        *cell(columns, width, place, WAVELENGTHS + 2 * word) = bits as u32;
        *cell(columns, width, place, WAVELENGTHS + 2 * word + 1) = (bits >> 32) as u32;
    }
}

/// One word of the wavelengths of all labels that are no dearer and no longer.
#[inline(always)]
fn held_by_stronger(mut columns: &[Column], width: usize, word: usize, (cost, segment): (Cost, u32)) -> u64 {
    let (mut low, mut high) = ([0; BLOCK], [0; BLOCK]);
    while let Some(block) = columns.split_off(..width) {
        let [costs, segments] = [&block[COST].0, &block[SEGMENT].0];
        let [lows, highs] = [&block[WAVELENGTHS + 2 * word].0, &block[WAVELENGTHS + 2 * word + 1].0];
        for place in 0..BLOCK {
            let is_stronger = u32::from((costs[place] <= cost) & (segments[place] <= segment)).wrapping_neg();
            low[place] |= lows[place] & is_stronger;
            high[place] |= highs[place] & is_stronger;
        }
    }
    // Without this fence the compiler mixes the two sums, and then takes the labels one by one.
    let [low, high] = std::hint::black_box([low, high]);
    u64::from(low.iter().fold(0, |all, bits| all | bits))
        | u64::from(high.iter().fold(0, |all, bits| all | bits)) << 32
}

/// Adds the places of the labels that are no cheaper and no shorter, and have one of the `wavelengths` of a word.
#[inline(always)]
fn list_weaker(
    mut columns: &[Column],
    width: usize,
    (word, wavelengths): (usize, u64),
    (cost, segment): (Cost, u32),
    weaker: &mut Vec<usize>,
) {
    let (low, high, mut first_block) = (wavelengths as u32, (wavelengths >> 32) as u32, 0);
    while !columns.is_empty() {
        // By place: a bit for each of up to 32 blocks.
        let (mut blocks, mut bit) = ([0; BLOCK], 1u32);
        while bit != 0
            && let Some(block) = columns.split_off(..width)
        {
            let [costs, segments] = [&block[COST].0, &block[SEGMENT].0];
            let [lows, highs] = [&block[WAVELENGTHS + 2 * word].0, &block[WAVELENGTHS + 2 * word + 1].0];
            for place in 0..BLOCK {
                let shares = lows[place] & low | highs[place] & high != 0;
                blocks[place] |= u32::from((cost <= costs[place]) & (segment <= segments[place]) & shares)
                    .wrapping_neg()
                    & bit;
            }
            bit <<= 1;
        }
        let blocks = std::hint::black_box(blocks);
        let filled = (0..BLOCK).fold(0, |filled, place| filled | u64::from(blocks[place] != 0) << place);
        for place in Bits(filled) {
            weaker.extend(Bits(blocks[place].into()).map(|block| (first_block + block) * BLOCK + place));
        }
        first_block += u32::BITS as usize;
    }
}

#[test]
fn with_any_instructions_and_spectrum_labels_lose_what_rule_2_takes_pair_by_pair() {
    use rand::{RngExt, SeedableRng};
    for (vectors, words) in Vectors::all().flat_map(|vectors| [1, 2, 3, 16].map(|words| (vectors, words))) {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(words as u64);
        let (mut fronts, mut labels) =
            (WavelengthFronts { vectors, ..Default::default() }, Labels::default());
        fronts.reset(1, words);
        labels.reset(words);
        let mut plain: Vec<(Cost, Metres, Vec<u64>)> = Vec::new();
        for _ in 0..400 {
            let (cost, segment) = (random.random_range(0..30), Metres(random.random_range(0..30) << 27));
            let mut own: Vec<u64> =
                (0..words).map(|_| (0..4).fold(!0, |bits, _| bits & random.random::<u64>())).collect();
            let label = Label { cost, segment, ..Label::start(crate::network::NodeId(0)) };
            let id = labels.push(label, &own);
            if fronts.screen(&mut labels, id, &label) {
                fronts.enter(&mut labels, id, &label);
            }
            let take =
                |weak: &mut [u64], strong: &[u64]| weak.iter_mut().zip(strong).for_each(|(a, b)| *a &= !b);
            plain
                .iter()
                .filter(|it| it.0 <= cost && it.1 <= segment)
                .for_each(|strong| take(&mut own, &strong.2));
            plain
                .iter_mut()
                .filter(|it| cost <= it.0 && segment <= it.1)
                .for_each(|weak| take(&mut weak.2, &own));
            plain.push((cost, segment, own));
        }
        assert!(fronts.ids[0].len() > BLOCK && fronts.tally.removed > 0);
        assert!(
            LabelId::all(plain.len()).all(|id| labels.wavelengths(id) == plain[id.index()].2),
            "{vectors:?}"
        );
    }
}
