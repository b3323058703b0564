//! CSV tables. Each row says whether its plan was verified, and no name becomes a formula.

use std::io::{self, Write};

use crate::formats::COMMENT_MARKS;
use crate::network::Scenario;
use crate::plan::{LightpathId, Move, Plan};
use crate::text::{printable, spreadsheet_cell};
use crate::views::Shown;
use crate::views::changes::{last_moves, scenarios};
use crate::views::itinerary::{Leg, NamedLeg, legs, names};
use crate::views::route::Status;
use crate::views::usage::Usage;

/// Between the items of a list in one cell. Spreadsheets take commas and semicolons for the end of a cell.
const ITEM_SEPARATOR: &str = " | ";

/// A row for each lightpath.
pub fn lightpaths(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let (plan, usage) = (shown.plan, Usage::new(shown.plan));
    let header = "lightpath,role,source,target,wavelength,length_km,working_gbps,nodes,links";
    let mut table = Table::new(shown, header, out)?;
    for id in LightpathId::all(plan.lightpaths.len()) {
        let leg = Leg::new(plan, id);
        let [source, target] = names(&plan.instance, leg.ends());
        let NamedLeg { wavelength, length_km, nodes, links, .. } = leg.named(plan);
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
        ])?;
    }
    table.finish()
}

/// A row for each node, with the lightpaths that end there.
pub fn transponders(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let plan = shown.plan;
    let mut table = Table::new(shown, "node,transponders,working,spare", out)?;
    for (node, ends) in plan.instance.nodes.iter().zip(Usage::new(plan).transponders(plan)) {
        table.row(&[&node.name, &ends.total(), &ends.working, &ends.spare])?;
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
    let mut table = Table::new(shown, header, out)?;
    for ((link, tally), mut lit) in instance.links.iter().zip(Usage::new(plan).links).zip(lit) {
        lit.sort_unstable();
        let [source, target] = names(instance, link.ends);
        let (km, usable) = (link.length.km(), link.length <= instance.reach);
        let (total, free) = (tally.total(), (instance.wavelengths as usize).saturating_sub(tally.total()));
        table.row(&[
            &link.name,
            &source,
            &target,
            &km,
            &usable,
            &total,
            &tally.working,
            &tally.spare,
            &free,
            &list(lit),
        ])?;
    }
    table.finish()
}

/// A row for each demand. Its direction is stated, so that reading the table back merges no two demands.
pub fn demands(shown: &Shown, out: &mut dyn Write) -> io::Result<()> {
    let instance = &shown.plan.instance;
    let mut table = Table::new(shown, "id,source,target,gbps,direction", out)?;
    for demand in &instance.demands {
        let [source, target] = names(instance, demand.terminals);
        let guard = if demand.name.starts_with(COMMENT_MARKS) { "'" } else { "" };
        table.row(&[
            &format!("{guard}{}", demand.name),
            &source,
            &target,
            &demand.volume.gbps(),
            &"bidirectional",
        ])?;
    }
    table.finish()
}

/// A row for each demand's working route, and one for each scenario of up to `failures` links that moves it.
pub fn routes(shown: &Shown, failures: u8, out: &mut dyn Write) -> io::Result<()> {
    let header =
        "first_failure,second_failure,demand,source,target,gbps,status,lightpaths,wavelengths,nodes,links";
    let mut table = Table::new(shown, header, out)?;
    for scenario in (0..=failures).flat_map(|failures| scenarios(shown.plan, failures)) {
        for entry in last_moves(shown.plan, scenario) {
            route_rows(shown.plan, scenario, entry, &mut table)?;
        }
    }
    table.finish()
}

fn route_rows(
    plan: &Plan,
    scenario: Scenario,
    Move { group, route }: Move,
    table: &mut Table,
) -> io::Result<()> {
    let instance = &plan.instance;
    let mut failed = scenario.failed().map(|link| instance.links[link.index()].name.as_str());
    let [first, second] = [(); 2].map(|()| failed.next().unwrap_or_default());
    let status = <&str>::from(Status::of(plan, group, route));
    let demands: Vec<_> =
        plan.groups[group.index()].demands.iter().map(|id| &instance.demands[id.index()]).collect();
    for sharing in demands.chunk_by(|a, b| a.terminals == b.terminals) {
        let [source, target] = names(instance, sharing[0].terminals);
        let legs = legs(plan, route, sharing[0].terminals[0]);
        let lightpaths = list(legs.iter().map(|leg| leg.lightpath));
        let wavelengths = list(legs.iter().map(|leg| leg.wavelength));
        let onward = legs.iter().flat_map(|leg| &leg.nodes[1..]);
        let nodes = list(legs.first().map(|leg| &leg.nodes[0]).into_iter().chain(onward));
        let links = list(legs.iter().flat_map(|leg| &leg.links));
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
            ])?;
        }
    }
    Ok(())
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(ITEM_SEPARATOR)
}

struct Table<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    verified: String,
}

impl<'a> Table<'a> {
    fn new(shown: &Shown, header: &str, out: &'a mut dyn Write) -> io::Result<Self> {
        writeln!(out, "{header},verified")?;
        Ok(Self { writer: csv::Writer::from_writer(out), verified: shown.verified.to_string() })
    }

    /// No number here is negative, so every cell can be guarded alike.
    fn row(&mut self, cells: &[&dyn ToString]) -> io::Result<()> {
        let cells = cells.iter().map(|cell| spreadsheet_cell(&printable(&cell.to_string())).into_owned());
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
