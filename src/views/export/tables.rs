//! CSV tables. Each row says whether its plan was verified, and no name becomes a formula.
//!
//! A column for something that only version 2 of the instance has is there only if the instance uses it.

use std::io::{self, Write};

use crate::formats::COMMENT_MARKS;
use crate::network::{Demand, Failure, Metres};
use crate::plan::{LightpathId, Move, Plan};
use crate::text::{printable, spreadsheet_cell};
use crate::views::Shown;
use crate::views::changes::{MoveIndex, Status, scenarios};
use crate::views::itinerary::{Leg, NamedLeg, failed_names, legs, names};
use crate::views::usage::Usage;

/// Between the items of a list in one cell. Spreadsheets take commas and semicolons for the end of a cell.
const ITEM_SEPARATOR: &str = " | ";

/// A row for each lightpath.
pub fn lightpaths(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let (plan, usage) = (shown.plan, Usage::new(shown.plan));
    let header = "lightpath,role,source,target,wavelength,length_km,working_gbps,nodes,links";
    let mut table = Table::new(shown, header, &[installed(plan)], out)?;
    for id in LightpathId::all(plan.lightpaths.len()) {
        let leg = Leg::new(plan, id);
        let [source, target] = names(&plan.instance, leg.ends());
        let NamedLeg { wavelength, length_km, nodes, links, installed, .. } = leg.named(plan);
        let gbps = usage.traffic[id.index()].gbps();
        table.row(&[
            &id,
            &usage.role(id),
            &source,
            &target,
            &wavelength,
            &length_km,
            &gbps,
            &list(nodes),
            &list(links),
            &installed,
        ])?;
    }
    table.finish()
}

/// A row for each node, with the lightpaths that end there.
pub fn transponders(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let plan = shown.plan;
    let mut table = Table::new(shown, "node,transponders,working,spare", &[installed(plan)], out)?;
    for (node, ends) in plan.instance.nodes.iter().zip(Usage::new(plan).transponders(plan)) {
        table.row(&[&node.name, &ends.total(), &ends.working, &ends.spare, &ends.installed])?;
    }
    table.finish()
}

/// A row for each link, with the wavelengths that are lit on it.
pub fn wavelengths(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let (plan, instance) = (shown.plan, &shown.plan.instance);
    let mut lit = vec![Vec::new(); instance.links.len()];
    for lightpath in &plan.lightpaths {
        lightpath.links.iter().for_each(|link| lit[link.index()].push(lightpath.wavelength));
    }
    let header = "link,source,target,length_km,within_reach,lit,working,spare,free,wavelengths";
    let taken = ("taken", instance.links.iter().any(|link| !link.taken.is_empty()));
    let mut table = Table::new(shown, header, &[installed(plan), taken], out)?;
    for ((link, count), mut lit) in instance.links.iter().zip(Usage::new(plan).links).zip(lit) {
        lit.sort_unstable();
        let [source, target] = names(instance, link.ends);
        let (km, usable) = (link.length.km(), link.length <= instance.reach);
        let total = count.total();
        let free = (instance.wavelengths as usize).saturating_sub(total + link.taken.len());
        table.row(&[
            &link.name,
            &source,
            &target,
            &km,
            &usable,
            &total,
            &count.working,
            &count.spare,
            &free,
            &list(lit),
            &count.installed,
            &list(&link.taken),
        ])?;
    }
    table.finish()
}

/// A row for each demand. Its direction is stated, so that reading the table back merges no two demands.
pub fn demands(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let instance = &shown.plan.instance;
    let any = |test: fn(&Demand) -> bool| instance.demands.iter().any(test);
    let optional = [
        ("survive", any(|demand| demand.survive != 2)),
        ("max_km", any(|demand| demand.max_length.is_some())),
        ("max_working_km", any(|demand| demand.max_working_length.is_some())),
    ];
    let mut table = Table::new(shown, "id,source,target,gbps,direction", &optional, out)?;
    for demand in &instance.demands {
        let [source, target] = names(instance, demand.terminals);
        let guard = if demand.name.starts_with(COMMENT_MARKS) { "'" } else { "" };
        table.row(&[
            &format!("{guard}{}", demand.name),
            &source,
            &target,
            &demand.volume.gbps(),
            &"bidirectional",
            &demand.survive,
            &list(demand.max_length.map(Metres::km)),
            &list(demand.max_working_length.map(Metres::km)),
        ])?;
    }
    table.finish()
}

/// A row for each demand's working route, and one for each scenario of up to `failures` events that moves it.
pub fn routes(shown: &Shown, failures: u8, out: &mut dyn Write) -> io::Result<()> {
    let header =
        "first_failure,second_failure,demand,source,target,gbps,status,lightpaths,wavelengths,nodes,links";
    let (plan, changes) = (shown.plan, MoveIndex::new(shown.plan));
    let mut table = Table::new(shown, header, &[installed(plan)], out)?;
    for failure in (0..=failures).flat_map(|size| scenarios(&plan.instance, size)) {
        for entry in changes.last_moves(failure) {
            route_rows(plan, failure, entry, &mut table)?;
        }
    }
    table.finish()
}

fn route_rows(plan: &Plan, failure: Failure, entry: Move, table: &mut Table) -> io::Result<()> {
    let (instance, Move { group, route }) = (&plan.instance, entry);
    let mut failed = failed_names(instance, failure).into_iter();
    let [first, second] = [(); 2].map(|()| failed.next().unwrap_or_default());
    let status = <&str>::from(Status::of(plan, failure, entry));
    let demands: Vec<_> = plan.demands_of(group).collect();
    for sharing in demands.chunk_by(|a, b| a.terminals == b.terminals) {
        let [source, target] = names(instance, sharing[0].terminals);
        let legs = legs(plan, route, sharing[0].terminals[0]);
        let lightpaths = list(legs.iter().map(|leg| leg.lightpath));
        let wavelengths = list(legs.iter().map(|leg| leg.wavelength));
        let onward = legs.iter().flat_map(|leg| &leg.nodes[1..]);
        let nodes = list(legs.first().map(|leg| &leg.nodes[0]).into_iter().chain(onward));
        let links = list(legs.iter().flat_map(|leg| &leg.links));
        let installed = list(legs.iter().map(|leg| leg.installed));
        for demand in sharing {
            let (name, gbps) = (&demand.name, demand.volume.gbps());
            table.row(&[
                &first,
                &second,
                name,
                &source,
                &target,
                &gbps,
                &status,
                &lightpaths,
                &wavelengths,
                &nodes,
                &links,
                &installed,
            ])?;
        }
    }
    Ok(())
}

fn installed(plan: &Plan) -> (&'static str, bool) {
    ("installed", !plan.instance.installed.is_empty())
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(ITEM_SEPARATOR)
}

struct Table<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    /// By cell of a row: whether its column is written.
    is_written: Vec<bool>,
    verified: String,
}

impl<'a> Table<'a> {
    /// A row has cells for the columns of `header`, and then for all `optional` ones, whether or not they are used.
    fn new(
        shown: &Shown,
        header: &str,
        optional: &[(&str, bool)],
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let used: String =
            optional.iter().filter(|(_, is_used)| *is_used).map(|(name, _)| format!(",{name}")).collect();
        writeln!(out, "{header}{used},verified")?;
        let is_written =
            header.split(',').map(|_| true).chain(optional.iter().map(|&(_, is_used)| is_used)).collect();
        Ok(Self { writer: csv::Writer::from_writer(out), is_written, verified: shown.verified.to_string() })
    }

    /// No number here is negative, so every cell can be guarded alike.
    fn row(&mut self, cells: &[&dyn ToString]) -> io::Result<()> {
        let cells = cells.iter().zip(&self.is_written).filter(|(_, is_written)| **is_written);
        let cells = cells.map(|(cell, _)| spreadsheet_cell(&printable(&cell.to_string())).into_owned());
        // csv's own conversion would hide a closed pipe behind another kind of error.
        self.writer.write_record(cells.chain([self.verified.clone()])).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
            _ => error.into(),
        })
    }

    fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
