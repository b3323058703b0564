//! Settles ahead of their turn, hundreds at a time, the level-2 scenarios that need no search.
//!
//! Routes are reused oldest first, and the pool only grows. So a scenario in which every group finds a route in today's
//! pool gets the same routes whenever it is planned, and changes nothing for the others.

mod lanes;
mod movers;
mod pass;
mod ranks;
mod rooms;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use self::lanes::Lanes;
use self::movers::Movers;
use self::pass::Pass;
use self::ranks::Ranks;
use self::rooms::{Scale, Singles};
use super::Draft;
use super::optical::Optical;
use super::pool::Pool;
use super::router::Router;
use super::sheet::Sheet;
use crate::network::LinkId;
use crate::plan::{GroupId, Row};
use crate::strategy::ordering::Pending;
use crate::strategy::reuse::Shortlist;

/// The most memory for the rooms of the lightpaths that level 1 has lit. Beyond it, desks plan every scenario.
const MOST_BYTES: usize = 1 << 30;

/// The scenarios that a desk plans in about the time of a pass, for each digit of the rooms.
const PATIENCE: usize = 48;

/// Past this many scenarios, sifting pauses at its next step, so that progress is shown and an interruption is noticed.
const MOST_SIFTED: usize = 1 << 20;

/// What all passes read.
struct Tables {
    shortlist: Shortlist,
    ranks: Ranks,
    singles: Singles,
    movers: Movers,
}

/// What has happened to the scenarios of one second link.
#[derive(Clone, Copy, Default)]
struct History {
    /// Those that desks have planned since the last pass; before the first, how often one has come up.
    met: u32,
    passed: bool,
    due: bool,
}

pub struct Sieve {
    tables: Tables,
    /// By second link and then by tile: the scenarios that are yet to be planned.
    open: Vec<Lanes>,
    /// By second link.
    histories: Vec<History>,
    patience: u32,
    passes: Vec<Pass>,
}

/// What is left of a list of scenarios after [`Sieve::sift`].
#[derive(Default)]
pub struct Sifted {
    /// The scenarios before this place are settled, or have been moved behind it.
    pub start: usize,
    /// Up to here, all need a desk.
    pub end: usize,
    /// The routing decisions of the settled ones.
    pub decisions: u64,
}

impl Sieve {
    /// None where it does not apply. The router's ledger holds the working routes.
    pub fn new(router: &Router<'_>, draft: &Draft, sheets: &[Sheet], scenarios: &[Pending]) -> Option<Self> {
        let (problem, shortlist, room) = (router.problem, router.shortlist, router.ledger.room());
        let (ranks, scale) = (Ranks::new(problem, &draft.twins), Scale::new(problem));
        let applies = problem.settings.switch("sieve")
            && matches!(shortlist, Shortlist::First | Shortlist::OwnThenFirst)
            && ranks.tiles() * room.len() * scale.digits * size_of::<Lanes>() <= MOST_BYTES
            && GroupId::all(problem.groups.len()).all(|group| draft.own(group).len() <= u64::BITS as usize);
        if !applies {
            return None;
        }
        let mut open = vec![Lanes::NONE; sheets.len() * ranks.tiles()];
        let ((singles, movers), ()) = rayon::join(
            || {
                (
                    Singles::new(scale, &ranks, draft, sheets, room),
                    Movers::new(draft, &problem.traffic, &ranks, scale),
                )
            },
            || mark(&mut open, &ranks, scenarios, true),
        );
        Some(Self {
            patience: (PATIENCE * scale.digits) as u32,
            tables: Tables { shortlist, ranks, singles, movers },
            open,
            histories: vec![History::default(); sheets.len()],
            passes: (0..rayon::current_num_threads()).map(|_| Pass::new(sheets.len())).collect(),
        })
    }

    #[inline(always)]
    fn is_open(&self, pending: Pending) -> bool {
        let (tile, lane) = self.tables.ranks.place(pending.first());
        self.open[pending.last().index() * self.tables.ranks.tiles() + tile].has(lane)
    }

    /// Enters the lightpaths that were lit since the last call.
    pub fn catch_up(&mut self, optical: &Optical) {
        self.tables.singles.extend(&self.tables.ranks, optical, &[]);
    }

    /// Notes that desks have planned `scenarios`.
    pub fn close(&mut self, scenarios: &[Pending]) {
        mark(&mut self.open, &self.tables.ranks, scenarios, false);
        scenarios.iter().for_each(|pending| self.histories[pending.last().index()].met += 1);
    }

    /// Settles what it can from the front of `scenarios`, until about `wanted` are left over. Those keep their order.
    pub fn sift(&mut self, pool: &Pool, scenarios: &mut [Pending], wanted: usize, at_once: usize) -> Sifted {
        let mut sifted = Sifted::default();
        while sifted.end - sifted.start < wanted && sifted.end < scenarios.len().min(MOST_SIFTED) {
            let (due, seen) =
                self.look_ahead(&scenarios[sifted.end..], wanted - (sifted.end - sifted.start), at_once);
            self.pass(pool, &due);
            let mut start = sifted.end + seen;
            for place in (sifted.start..start).rev() {
                let pending = scenarios[place];
                if self.is_open(pending) {
                    start -= 1;
                    scenarios[start] = pending;
                } else {
                    sifted.decisions += u64::from(pending.unplanned());
                }
            }
            (sifted.start, sifted.end) = (start, sifted.end + seen);
        }
        sifted
    }

    /// The second links that are worth a pass among the first scenarios, and the number of those scenarios.
    fn look_ahead(
        &mut self,
        scenarios: &[Pending],
        mut wanted: usize,
        at_once: usize,
    ) -> (Vec<LinkId>, usize) {
        let (mut due, mut fresh) = (Vec::new(), 0);
        for (seen, &pending) in scenarios.iter().enumerate() {
            let mut history = self.histories[pending.last().index()];
            if (history.due && !history.passed) || !self.is_open(pending) {
                continue;
            }
            if wanted == 0 || fresh == at_once {
                return (due, seen);
            }
            wanted -= usize::from(history.passed);
            history.met += u32::from(!history.passed);
            if history.met >= self.patience && !history.due {
                history.due = true;
                due.push(pending.last());
                fresh += usize::from(!history.passed);
            }
            self.histories[pending.last().index()] = history;
        }
        (due, scenarios.len())
    }

    fn pass(&mut self, pool: &Pool, due: &[LinkId]) {
        let (tables, open, next, tiles) =
            (&self.tables, &self.open, AtomicUsize::new(0), self.tables.ranks.tiles());
        // The tiles of a second link share their routes, so one thread takes them all unless others would be left idle.
        let at_once = if due.len() < 4 * (self.passes.len() - 1) { 1 } else { tiles };
        let work = |pass: &mut Pass| {
            let mut settled = Vec::new();
            let starts = std::iter::repeat_with(|| next.fetch_add(at_once, Relaxed));
            for (start, &second) in starts.map_while(|start| Some((start % tiles, due.get(start / tiles)?))) {
                Pass::expect(tables, pool, second);
                for (tile, place) in
                    (start..start + at_once).map(|tile| (tile, second.index() * tiles + tile))
                {
                    if !open[place].is_empty() {
                        settled.push((place, pass.run(tables, pool, second, tile, open[place])));
                    }
                }
            }
            settled
        };
        let settled: Vec<_> = self.passes.par_iter_mut().take(due.len() * tiles).map(work).collect();
        for (place, lanes) in settled.into_iter().flatten() {
            self.open[place] = self.open[place] & !lanes;
        }
        due.iter()
            .for_each(|second| self.histories[second.index()] = History { met: 0, passed: true, due: false });
    }

    /// The exceptions of the settled scenarios, as sets of rows.
    pub fn into_rows(self) -> impl Iterator<Item = Vec<Row>> {
        self.passes.into_iter().map(|pass| pass.rows)
    }
}

fn mark(open: &mut [Lanes], ranks: &Ranks, scenarios: &[Pending], value: bool) {
    for pending in scenarios {
        let (tile, lane) = ranks.place(pending.first());
        open[pending.last().index() * ranks.tiles() + tile].set(lane, value);
    }
}
