//! Scenario ordering: which failure is planned first, and so gets to decide where lightpaths are lit.

use rayon::prelude::*;

use super::Fault;
use crate::network::{EventId, Failure, LinkId, Scenario};

super::built_in! {
    most_unplanned,
    fewest_unplanned,
    link_order,
    random,
    by_second_link,
}

/// Orders scenarios.
pub trait Ordering: Send {
    /// Rearranges `scenarios` into the order of planning, and neither adds nor drops one.
    ///
    /// A construction calls it once for level 1 and once for level 2. Improvement makes a new state for each of its
    /// full passes over level 2. The scenarios arrive sorted by the link that fails last, and then by the first.
    ///
    /// With `level2=rows` it orders the rows, shown as single failures, and then each round's scenarios that need a new
    /// lightpath.
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault>;
}

/// A failure scenario in which some groups need a route.
///
/// Where the instance has risks, ask for [`Pending::failure`]: the other methods show a risk as a link after the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pending {
    /// The same as `last` at level 1.
    first: u16,
    last: u16,
    unplanned: u32,
}

impl Pending {
    /// At level 1, `first` and `last` are the same event.
    #[inline]
    pub(crate) fn new(first: EventId, last: EventId, unplanned: u32) -> Self {
        Self { first: first.0 as u16, last: last.0 as u16, unplanned }
    }

    /// The first event and the last.
    #[inline]
    pub(crate) fn events(self) -> [EventId; 2] {
        [EventId(self.first.into()), EventId(self.last.into())]
    }

    /// The events.
    #[inline]
    pub fn failure(self) -> Failure {
        let [first, last] = self.events();
        if first == last { Failure::Single(last) } else { Failure::Double(first, last) }
    }

    /// A hash whose sum over a list tells whether it still holds the same scenarios.
    #[inline]
    pub(crate) fn scramble(self) -> u64 {
        let bits = u64::from(self.first) | u64::from(self.last) << 16 | u64::from(self.unplanned) << 32;
        let product = u128::from(bits) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    }

    /// The link that fails first.
    #[inline]
    pub fn first(self) -> LinkId {
        LinkId(self.first.into())
    }

    /// The link that fails last: at level 1, the only one.
    #[inline]
    pub fn last(self) -> LinkId {
        LinkId(self.last.into())
    }

    /// The scenario.
    #[inline]
    pub fn scenario(self) -> Scenario {
        if self.first == self.last {
            Scenario::Single(self.last())
        } else {
            Scenario::Double(self.first(), self.last())
        }
    }

    /// The number of groups that need a route.
    #[inline]
    pub fn unplanned(self) -> u32 {
        self.unplanned
    }
}

/// Fewer scenarios than this are not worth waking another thread.
const MANY: usize = 1 << 14;

/// A stable counting sort by a key that is at most `largest`: there are millions of scenarios and few keys.
fn sort_by_count(scenarios: &mut Vec<Pending>, largest: u32, key: impl Fn(Pending) -> u32 + Sync) {
    if scenarios.len() < MANY {
        return scenarios.sort_by_key(|&scenario| key(scenario));
    }
    let parts: Vec<&[Pending]> =
        scenarios.chunks(scenarios.len() / rayon::current_num_threads() + 1).collect();
    let same_key = |a: &Pending, b: &Pending| key(*a) == key(*b);
    let count = |part: &&[Pending]| {
        let mut counts = vec![0; largest as usize + 1];
        part.chunk_by(same_key).for_each(|run| counts[key(run[0]) as usize] += run.len());
        counts
    };
    let counts: Vec<Vec<usize>> = parts.par_iter().map(count).collect();
    let mut sorted: Vec<Pending> = rayon::iter::repeat_n(Pending::default(), scenarios.len()).collect();
    // By part and then key: where its scenarios go.
    let mut places: Vec<Vec<&mut [Pending]>> = parts.iter().map(|_| Vec::new()).collect();
    let mut rest = &mut sorted[..];
    for key in 0..=largest as usize {
        places
            .iter_mut()
            .zip(&counts)
            .for_each(|(places, counts)| places.extend(rest.split_off_mut(..counts[key])));
    }
    parts.into_par_iter().zip(places).for_each(|(part, mut places)| {
        for run in part.chunk_by(same_key) {
            let place = places[key(run[0]) as usize].split_off_mut(..run.len());
            place.expect("each scenario was counted").copy_from_slice(run);
        }
    });
    *scenarios = sorted;
}

fn most_unplanned_in(scenarios: &[Pending]) -> u32 {
    scenarios.par_iter().with_min_len(MANY).map(|scenario| scenario.unplanned).max().unwrap_or(0)
}
