//! Stage 5: the level-2 scenarios, in parallel by their second link.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Violations;
use super::bridges::Fibres;
use super::classes::Classes;
use super::parts::Parts;
use super::scenario::check_double;
use super::screen::screen_row;

pub fn check(parts: &Parts) -> Result<(), Violations> {
    let classes = Classes::new(parts);
    let fibres = Fibres::new(&parts.plan.instance);
    // Rows behind one that fills the report by itself cannot change it, whichever thread gets there first.
    let last_needed = AtomicUsize::new(usize::MAX);
    let needed = (0..classes.all.len())
        .into_par_iter()
        .with_max_len(8)
        .filter(|&row| row <= last_needed.load(Relaxed));
    let by_row = needed.map(|row| {
        let found = check_row(parts, &classes, &fibres, row);
        if found.is_full() {
            last_needed.fetch_min(row, Relaxed);
        }
        found
    });
    let mut found = Violations::default();
    by_row.collect::<Vec<_>>().into_iter().for_each(|row| found.append(row));
    found.into_result()
}

/// Screens the scenarios of one class of second links, and checks link by link what that leaves open.
fn check_row(parts: &Parts, classes: &Classes, fibres: &Fibres, row: usize) -> Violations {
    let mut found = Violations::default();
    let open = screen_row(parts, classes, row);
    if open.doubts.is_empty() && open.cut_offs.is_empty() {
        return found;
    }
    let links = |class: u32| classes.all[class as usize].links.iter().copied();
    for &second in &classes.all[row].links {
        let bridges = fibres.without(Some(second));
        let mut doubts = open.doubts.clone();
        for &(class, group) in &open.cut_offs {
            if !links(class).all(|first| bridges.parts(parts.traffic[group.index()].terminals, Some(first))) {
                doubts.push(class);
            }
        }
        doubts.sort_unstable();
        doubts.dedup();
        for first in doubts.into_iter().flat_map(links).filter(|&first| first != second) {
            check_double(parts, [first, second], &bridges, &mut found);
            if found.is_full() {
                return found;
            }
        }
    }
    found
}
