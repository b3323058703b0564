//! After a run has run out of wavelengths: with how many it succeeds, and which links need them.

use std::cmp::Reverse;
use std::fmt;

use crate::engine::SolveError;
use crate::network::{Instance, limits};
use crate::pipeline::{Solution, on_threads};
use crate::plan::Plan;
use crate::settings::{Settings, Value};
use crate::text::{count, printable};
use crate::verify::verify;

/// The most links that the advice names.
const NAMED: usize = 10;

/// What runs with more wavelengths have shown. More wavelengths change the routes, so nothing follows for a number that
/// was not run.
pub struct WavelengthsNeeded {
    /// The wavelengths of the instance as it was given.
    present: u32,
    /// The highest number, below any in `enough`, with which they ran out.
    too_few: u32,
    enough: Option<Enough>,
    /// Whether all wavelengths of some link are taken, which a table may have said as `all`.
    has_closed_link: bool,
    /// What ended the search early.
    obstacle: Option<SolveError>,
}

/// A number of wavelengths that gave a verified plan.
struct Enough {
    wavelengths: u32,
    /// Whether `links` hold more than the present number. If none does, they are those that use the added wavelengths.
    are_overfull: bool,
    /// In words, the neediest first.
    links: Vec<String>,
}

/// The settings for the further runs. Improvement starts from a plan, so it has no say in whether there is one.
pub fn without_improvement(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    settings.insert("improve_seconds", Value::from(0.0));
    settings.insert("improve_moves", Value::from(0));
    settings
}

impl WavelengthsNeeded {
    /// Repeats `run`, which has run out of wavelengths on `instance`, with more of them: in growing steps until it
    /// succeeds, and then halving the gap until a number that fails lies next to one that succeeds.
    pub fn find(instance: &Instance, run: impl Fn(&Instance) -> Result<Solution, SolveError>) -> Self {
        let present = instance.wavelengths;
        let has_closed_link = instance.links.iter().any(|link| link.taken.len() == present as usize);
        let mut found = Self { present, too_few: present, has_closed_link, enough: None, obstacle: None };
        let mut widened = instance.clone();
        while let Some(wavelengths) = found.next_to_try() {
            widened.wavelengths = wavelengths;
            match run(&widened).and_then(|solution| Enough::verified(&solution.plan, present)) {
                Ok(enough) => found.enough = Some(enough),
                Err(SolveError::OutOfWavelengths(_)) => found.too_few = wavelengths,
                Err(error) => found.obstacle = Some(error),
            }
        }
        found
    }

    fn next_to_try(&self) -> Option<u32> {
        let next = match &self.enough {
            Some(enough) => self.too_few.midpoint(enough.wavelengths),
            None => (2 * self.too_few - self.present + self.present.div_ceil(8)).min(limits::WAVELENGTHS),
        };
        (next > self.too_few && self.obstacle.is_none()).then_some(next)
    }
}

impl Enough {
    fn verified(plan: &Plan, present: u32) -> Result<Self, SolveError> {
        let instance = &plan.instance;
        on_threads(&plan.settings, || verify(plan))?.map_err(|violations| {
            let wavelengths = count(instance.wavelengths as usize, "wavelength");
            SolveError::InvalidPlan(format!("the plan with {wavelengths} is {violations}"))
        })?;
        let (mut lit, mut added) = (vec![0; instance.links.len()], vec![0; instance.links.len()]);
        for lightpath in &plan.lightpaths {
            for link in &lightpath.links {
                lit[link.index()] += 1;
                added[link.index()] += usize::from(lightpath.wavelength >= present);
            }
        }
        let used = |link: usize| lit[link] + instance.links[link].taken.len();
        let are_overfull = (0..lit.len()).any(|link| used(link) > present as usize);
        let excess = |link: usize| {
            if are_overfull { used(link).saturating_sub(present as usize) } else { added[link] }
        };
        let mut needy: Vec<usize> = (0..lit.len()).filter(|&link| excess(link) > 0).collect();
        needy.sort_by_key(|&link| Reverse((excess(link), used(link))));
        let describe = |index: usize| {
            let link = &instance.links[index];
            let [from, to] = link.ends.map(|end| printable(&instance.nodes[end.index()].name));
            let taken = match link.taken.len() {
                0 => String::new(),
                taken => format!(" and {taken} taken"),
            };
            let excess = match are_overfull {
                true => format!("{} too many", excess(index)),
                false => format!("{} on added wavelengths", excess(index)),
            };
            let lightpaths = count(lit[index], "lightpath");
            format!("{} ({from} to {to}): {lightpaths}{taken}, {excess}", printable(&link.name))
        };
        let links = needy.into_iter().map(describe).collect();
        Ok(Self { wavelengths: instance.wavelengths, are_overfull, links })
    }
}

impl fmt::Display for WavelengthsNeeded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { present, too_few, enough, has_closed_link, obstacle } = self;
        match obstacle {
            Some(SolveError::Interrupted) => write!(out, "The search was interrupted. ")?,
            Some(error) => writeln!(out, "The search ended early: {error}")?,
            None => {}
        }
        let Some(Enough { wavelengths, are_overfull, links }) = enough else {
            let limit = if *too_few == limits::WAVELENGTHS { ", the most that a link can have" } else { "" };
            return write!(out, "The run still fails with --wavelengths {too_few}{limit}.");
        };
        write!(
            out,
            "With --wavelengths {wavelengths} the same run gives a verified plan; with {too_few} it fails."
        )?;
        if *has_closed_link {
            write!(
                out,
                "\nThat counts the added wavelengths as free also where all are taken now; `all` in a table would take them too."
            )?;
        }
        match (are_overfull, links.is_empty()) {
            (true, _) => write!(out, "\nIn that plan, these links need more than the present {present}:")?,
            (false, false) => write!(
                out,
                "\nIn that plan no link needs more than the present {present}, but these use the added ones:"
            )?,
            (false, true) => write!(out, "\nThat plan takes other routes, and uses none of the added ones.")?,
        }
        links.iter().take(NAMED).try_for_each(|link| write!(out, "\n  {link}"))?;
        if links.len() > NAMED {
            write!(out, "\n  and {} more", links.len() - NAMED)?;
        }
        Ok(())
    }
}
