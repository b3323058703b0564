//! The cuts that the search watches, each as one bit of many words, with their slacks and prices.
//!
//! Invariant: a cut's slack here is what `Cut::slack` gives for the layout, as long as `PricedLayout` makes all changes.

use std::sync::Arc;

use rand::seq::{IndexedRandom, IteratorRandom};

use super::cut::Cut;
use super::grains::{ByGrain, WAVELENGTH};
use crate::engine::{Bits, Groups, Problem};
use crate::network::{Failure, LinkId, NodeId};
use crate::plan::GroupId;
use crate::strategy::improvement::Random;

/// A cut's price is what a shortage of one wavelength costs, with this for one lightpath.
const PRICE_UNIT: i64 = 64;
/// The cost of a lightpath, in which all others are given.
pub const LIGHTPATH: i64 = PRICE_UNIT * WAVELENGTH as i64;
/// The highest price, and the largest shortage that counts. With these, a word's penalties fit in 32 bits.
const MOST: i16 = 4096;

/// Some of the cuts: the words that have any, with their bits.
pub type CutSet = Vec<(u32, u64)>;

/// A number for each cut of a word.
type Numbers = [i16; 64];

/// What stays as it is until other cuts are watched, and is shared by all threads.
#[derive(Default)]
struct Watched {
    /// By word. Those of a word have the same grain.
    cuts: Vec<Vec<Cut>>,
    grains: Vec<usize>,
    prices: Vec<Numbers>,
    /// The cuts with two events.
    doubles: Vec<u64>,
    /// By node, and then by word: the cuts that have it inside.
    inside: Vec<u64>,
    /// By link, and then by word: the cuts whose failure takes it down.
    down: Vec<u64>,
    /// By group: the cuts whose failure cuts it off.
    exempt: Vec<CutSet>,
}

#[derive(Clone, Default)]
pub struct CutTable {
    watched: Arc<Watched>,
    /// By word.
    slacks: Vec<Numbers>,
    /// The words that have changed since the last commit, as they were then.
    saved: Vec<(usize, Numbers)>,
    is_saved: Vec<bool>,
    scratch: Vec<u64>,
}

#[inline(always)]
fn penalty(slacks: &Numbers, prices: &Numbers) -> i32 {
    let of = |(&slack, &price): (&i16, &i16)| -i32::from(slack.clamp(-MOST, 0)) * i32::from(price);
    slacks.iter().zip(prices).map(of).fold(0, i32::wrapping_add)
}

fn compressed(words: &[u64]) -> CutSet {
    let (mut set, mut count) = (vec![(0, 0); words.iter().filter(|&&bits| bits != 0).count() + 1], 0);
    for (word, &bits) in (0..).zip(words) {
        set[count] = (word, bits);
        count += usize::from(bits != 0);
    }
    set.truncate(count);
    set
}

impl CutTable {
    /// Cuts that follow each other in `cuts` should have nodes in common, so that a lightpath crosses those of few words.
    pub fn new(problem: &Problem<'_>, groups: &Groups, cuts: &[Cut]) -> Self {
        let by_word = cuts.chunk_by(|a, b| a.grain == b.grain).flat_map(|alike| alike.chunks(64));
        let cuts: Vec<Vec<Cut>> = by_word.map(<[Cut]>::to_vec).collect();
        let (words, instance) = (cuts.len(), problem.instance);
        let mut slacks = vec![[0; 64]; words];
        let mut table = Watched {
            grains: cuts.iter().map(|word| word[0].grain).collect(),
            prices: vec![[0; 64]; words],
            doubles: vec![0; words],
            inside: vec![0; instance.nodes.len() * words],
            down: vec![0; instance.links.len() * words],
            exempt: vec![Vec::new(); groups.count()],
            cuts: Vec::new(),
        };
        for (word, of_word) in cuts.iter().enumerate() {
            for (place, cut) in of_word.iter().enumerate() {
                let bit = 1 << place;
                slacks[word][place] = cut.slack as i16;
                table.prices[word][place] = ((cut.price * PRICE_UNIT as f32) as i16).min(MOST);
                table.doubles[word] |= if matches!(cut.failure, Failure::Double(..)) { bit } else { 0 };
                cut.nodes.iter().for_each(|node| table.inside[node.index() * words + word] |= bit);
                problem
                    .events
                    .down(cut.failure)
                    .for_each(|link| table.down[link.index() * words + word] |= bit);
                for group in cut.exempt.iter() {
                    match table.exempt[group.index()].last_mut() {
                        Some((last, bits)) if *last == word as u32 => *bits |= bit,
                        _ => table.exempt[group.index()].push((word as u32, bit)),
                    }
                }
            }
        }
        Self {
            watched: Arc::new(Watched { cuts, ..table }),
            slacks,
            is_saved: vec![false; words],
            ..Self::default()
        }
    }

    /// The cuts, with their present slacks.
    pub fn cuts(&self) -> impl Iterator<Item = Cut> + '_ {
        let with_slack = |(cut, &slack): (&Cut, &i16)| Cut { slack: slack.into(), ..cut.clone() };
        self.watched
            .cuts
            .iter()
            .zip(&self.slacks)
            .flat_map(move |(cuts, slacks)| cuts.iter().zip(slacks).map(with_slack))
    }

    /// The nodes of a random cut.
    pub fn any_nodes(&self, random: &mut Random) -> Option<&[NodeId]> {
        Some(&self.watched.cuts.choose(random)?.choose(random)?.nodes)
    }

    /// A node inside a cut that is short of room, if a random word has one.
    pub fn needy_node(&self, random: &mut Random) -> Option<NodeId> {
        let word = (0..self.slacks.len()).choose(random)?;
        let is_short = |place: usize| u64::from(self.slacks[word][place] < 0) << place;
        let has_any = self.slacks[word].iter().fold(0, |all, slack| all | slack) < 0;
        let short: u64 = (0..if has_any { 64 } else { 0 }).map(is_short).sum();
        let place = Bits(short).nth((0..short.count_ones() as usize).choose(random)?)?;
        self.watched.cuts[word][place].nodes.choose(random).copied()
    }

    fn row(table: &[u64], index: usize, words: usize) -> &[u64] {
        &table[index * words..][..words]
    }

    /// Sets `scratch` to the cuts that part two nodes.
    fn between(&mut self, ends: [NodeId; 2]) {
        let [one, other] = ends.map(|end| Self::row(&self.watched.inside, end.index(), self.slacks.len()));
        self.scratch.clear();
        self.scratch.extend(one.iter().zip(other).map(|(one, other)| one ^ other));
    }

    /// The cuts that a lightpath crosses, and whose failure leaves it up.
    pub fn served_by(&mut self, ends: [NodeId; 2], links: &[LinkId]) -> CutSet {
        self.between(ends);
        let mut set = compressed(&self.scratch);
        for link in links {
            let down = Self::row(&self.watched.down, link.index(), self.slacks.len());
            set.iter_mut().for_each(|(word, bits)| *bits &= !down[*word as usize]);
        }
        set
    }

    /// The cuts across which a group needs room, if its own lightpaths serve `own`.
    pub fn needed_by<'s>(
        &mut self,
        groups: &Groups,
        group: GroupId,
        own: impl Iterator<Item = &'s CutSet>,
    ) -> CutSet {
        self.between(groups[group].terminals);
        match groups[group].survive {
            0 => return Vec::new(),
            1 => self
                .scratch
                .iter_mut()
                .zip(&self.watched.doubles)
                .for_each(|(bits, doubles)| *bits &= !doubles),
            _ => {}
        }
        let mut leave_out =
            |set: &CutSet| set.iter().for_each(|&(word, bits)| self.scratch[word as usize] &= !bits);
        own.for_each(&mut leave_out);
        leave_out(&self.watched.exempt[group.index()]);
        compressed(&self.scratch)
    }

    /// Adds to the slack of each cut in `set` the amount for its grain.
    #[inline]
    pub fn add(&mut self, set: &CutSet, amounts: ByGrain) {
        const BITS: [u16; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
        for &(word, bits) in set {
            let (word, amount) = (word as usize, amounts[self.watched.grains[word as usize]]);
            if amount == 0 {
                continue;
            }
            if !std::mem::replace(&mut self.is_saved[word], true) {
                self.saved.push((word, self.slacks[word]));
            }
            for (part, slacks) in self.slacks[word].as_chunks_mut::<16>().0.iter_mut().enumerate() {
                let bits = (bits >> (16 * part)) as u16;
                for (slack, bit) in slacks.iter_mut().zip(BITS) {
                    *slack = slack.wrapping_add(amount & -i16::from(bits & bit == bit));
                }
            }
        }
    }

    /// Tells `visit` of each failure that a new lightpath between `ends` should survive, and what that is worth.
    pub fn worth_of_surviving(&mut self, ends: [NodeId; 2], mut visit: impl FnMut(Failure, i64)) {
        self.between(ends);
        for (word, &bits) in self.scratch.iter().enumerate().filter(|(_, bits)| **bits != 0) {
            let slacks = &self.slacks[word];
            if slacks.iter().fold(0, |all, slack| all | slack) < 0 {
                for place in Bits(bits).filter(|&place| slacks[place] < 0) {
                    let relieved = i64::from(-slacks[place].max(-WAVELENGTH));
                    visit(
                        self.watched.cuts[word][place].failure,
                        relieved * i64::from(self.watched.prices[word][place]),
                    );
                }
            }
        }
    }

    /// What the shortages cost more than at the last commit.
    pub fn added_penalty(&self) -> i64 {
        let of = |(word, before): &(usize, Numbers)| {
            i64::from(
                penalty(&self.slacks[*word], &self.watched.prices[*word])
                    - penalty(before, &self.watched.prices[*word]),
            )
        };
        self.saved.iter().map(of).sum()
    }

    pub fn commit(&mut self) {
        self.saved.drain(..).for_each(|(word, _)| self.is_saved[word] = false);
    }

    pub fn roll_back(&mut self) {
        self.saved.iter().for_each(|(word, before)| self.slacks[*word] = *before);
        self.commit();
    }
}
