//! Which failure scenarios need planning, how much each holds, and their order.

use rayon::prelude::*;

use super::problem::{Bandwidth, Problem, make};
use super::sheet::{Sheet, Twist};
use super::{Draft, SolveError};
use crate::network::LinkId;
use crate::strategy::ordering::{Ordering, Pending};
use crate::strategy::{Family, Fault};

pub struct Schedule<'a> {
    problem: &'a Problem<'a>,
    ordering: Box<dyn Ordering>,
}

/// By lightpath: each link whose failure loads it, and by how much.
type Borrowers = Vec<Vec<(LinkId, Bandwidth)>>;

impl<'a> Schedule<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self, SolveError> {
        Ok(Self { problem, ordering: make!(problem, Ordering)? })
    }

    /// Lets the strategy order `scenarios`, and checks that they are still the same ones.
    pub fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), SolveError> {
        let fingerprint = |scenarios: &[Pending]| {
            let sum = |part: &[Pending]| {
                part.iter().fold(0u64, |sum, pending| sum.wrapping_add(pending.scramble()))
            };
            (scenarios.len(), scenarios.par_chunks(1 << 16).map(sum).reduce(|| 0, u64::wrapping_add))
        };
        let refuse = |fault| self.problem.blame(Family::Ordering, fault);
        let before = fingerprint(scenarios);
        self.ordering.arrange(scenarios).map_err(refuse)?;
        if fingerprint(scenarios) != before {
            return Err(refuse(Fault("its order is no permutation: it repeats or drops a scenario".into())));
        }
        Ok(())
    }

    /// The level-1 scenarios that move a group, in order.
    pub fn singles(&mut self, draft: &Draft) -> Result<Vec<Pending>, SolveError> {
        let all = LinkId::all(draft.singles.len())
            .map(|link| Pending::new(link, link, draft.singles[link.index()].len() as u32));
        let mut scenarios = all.filter(|pending| pending.unplanned() > 0).collect();
        self.arrange(&mut scenarios)?;
        Ok(scenarios)
    }

    /// The level-2 scenarios that move a group and pass the screening, by second link and then first.
    pub fn list_doubles(&self, draft: &Draft, sheets: &[Sheet], room: &[Bandwidth]) -> Vec<Pending> {
        let links: Vec<LinkId> = draft.twins.representatives().collect();
        let borrowers = (self.problem.settings.text("screening") == "rows")
            .then(|| borrowers(&links, sheets, room.len()));
        let row = |second: LinkId| {
            let mut unplanned = count_unplanned(&sheets[second.index()], sheets.len());
            if let Some(borrowers) = &borrowers {
                let interacts = interactions(&sheets[second.index()], sheets.len(), borrowers, room);
                unplanned
                    .iter_mut()
                    .zip(interacts)
                    .for_each(|(count, interacts)| *count *= u32::from(interacts));
            }
            unplanned[second.index()] = 0;
            unplanned
        };
        // Rows are counted twice, which is cheaper than gathering millions of scenarios from parts.
        let length = |&second: &LinkId| {
            let unplanned = row(second);
            links.iter().filter(|first| unplanned[first.index()] > 0).count()
        };
        let lengths: Vec<usize> = links.par_iter().map(length).collect();
        let mut scenarios = Vec::new();
        scenarios.par_extend(rayon::iter::repeat_n(Pending::default(), lengths.iter().sum()));
        let mut rest = &mut scenarios[..];
        let parts: Vec<&mut [Pending]> =
            lengths.iter().filter_map(|&length| rest.split_off_mut(..length)).collect();
        parts.into_par_iter().zip(&links).for_each(|(part, &second)| {
            let unplanned = row(second);
            let firsts = links.iter().filter(|first| unplanned[first.index()] > 0);
            part.iter_mut()
                .zip(firsts)
                .for_each(|(slot, &first)| *slot = Pending::new(first, second, unplanned[first.index()]));
        });
        scenarios
    }
}

/// By first link: the groups that need a route when the sheet's link follows it (the paper's Psi and Theta).
fn count_unplanned(sheet: &Sheet, links: usize) -> Vec<u32> {
    let mut unplanned = vec![sheet.entries.len() as u32; links];
    for (first, twists) in sheet.all_twists() {
        for &(group, twist) in twists {
            match twist {
                Twist::Broken(_) => unplanned[first.index()] += u32::from(sheet.usual(group).is_none()),
                Twist::Moved => unplanned[first.index()] -= 1,
                Twist::Exposed => {}
            }
        }
    }
    unplanned
}

fn borrowers(links: &[LinkId], sheets: &[Sheet], lightpaths: usize) -> Borrowers {
    let mut borrowers: Borrowers = vec![Vec::new(); lightpaths];
    for &link in links {
        for (lightpath, volume) in sheets[link.index()].amounts() {
            if borrowers[lightpath].last() != Some(&(link, volume)) {
                borrowers[lightpath].push((link, volume));
            }
        }
    }
    borrowers
}

/// By first link: whether its level-1 routes and the sheet's fail to stand side by side, because one crosses the other
/// link or because together they overload a lightpath.
fn interactions(sheet: &Sheet, links: usize, borrowers: &Borrowers, room: &[Bandwidth]) -> Vec<bool> {
    let mut interacts = vec![false; links];
    for (first, twists) in sheet.all_twists() {
        interacts[first.index()] = twists.iter().any(|&(_, twist)| twist != Twist::Moved);
    }
    for (lightpath, volume) in sheet.amounts() {
        let left = room[lightpath] - volume;
        borrowers[lightpath].iter().for_each(|&(first, wanted)| interacts[first.index()] |= wanted > left);
    }
    interacts
}
