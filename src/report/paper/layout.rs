//! The layout of the paper's four result tables.

use std::collections::BTreeSet;

use super::averages::Ratio;
use super::dataset::{Dataset, Method, ROUTING_ABLATIONS, Row, WITHOUT_AGGREGATION};
use crate::lab::Status;
use crate::report::table::{Cell, Footer, Table};

/// What a column shows of a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Obj,
    Time,
    Level2Time,
    Groups,
    Of(Ratio),
}

/// A line of averages: which ratio stands below which field.
type Averages = &'static [(Field, Ratio)];

const OBJ_AND_TIME: &[Field] = &[Field::Obj, Field::Time];
const OVER_BENCHMARK: Averages = &[(Field::Obj, Ratio::ImpB), (Field::Time, Ratio::TrB)];
const TR_1: &str = "TR_1: mean of CH-1's time for level 2 over the variant's.";

/// One table: its methods with their fields, and its lines of averages.
struct Layout {
    name: &'static str,
    title: &'static str,
    methods: Vec<(Method, &'static [Field])>,
    averages: Vec<Averages>,
    note: String,
}

/// One dataset, or the published and the measured one with the same instances row by row.
pub struct View(Vec<Dataset>);

impl View {
    pub fn of(dataset: &Dataset) -> Self {
        Self(vec![dataset.clone()])
    }

    /// The measured instances that have the size and reach of a published one; `None` if there are none.
    pub fn side_by_side(published: &Dataset, measured: &Dataset) -> Option<Self> {
        let twins = measured.rows.iter().filter_map(|row| {
            let twin = published.rows.iter().find(|twin| twin.size == row.size)?;
            Some((Row { name: row.name.clone(), ..twin.clone() }, row.clone()))
        });
        let (theirs, ours): (Vec<Row>, Vec<Row>) = twins.unzip();
        let datasets = vec![Dataset { rows: theirs, ..*published }, Dataset { rows: ours, ..*measured }];
        (!datasets[0].rows.is_empty()).then_some(Self(datasets))
    }

    pub fn tables(&self) -> Vec<Table> {
        self.layouts().iter().filter_map(|layout| self.table(layout)).collect()
    }

    fn layouts(&self) -> [Layout; 4] {
        let methods: BTreeSet<Method> = self.0.iter().flat_map(Dataset::methods).collect();
        let threads = || methods.iter().copied().filter(|method| matches!(method, Method::Threads(_)));
        let with_benchmark = methods.contains(&Method::Benchmark);
        let benchmark = "Imp_B and TR_B are the paper's own: the mean of (benchmark - variant) / benchmark, and the \
            harmonic mean of the time ratios. The benchmark method is confidential and was not run here; no gain over \
            it is claimed for measured figures. ";
        let bases: Vec<String> =
            self.0.iter().map(|dataset| format!("CH-{} ({})", dataset.workers, origin(dataset))).collect();
        let tr_c = format!(
            "TR_C: mean of the variant's time over CH's. CH is {}, and the others have as many threads.",
            bases.join(" and ")
        );
        [
            Layout {
                name: "overall",
                title: "Lightpaths and time by number of threads",
                methods: [Method::Benchmark]
                    .into_iter()
                    .chain(threads())
                    .map(|method| (method, OBJ_AND_TIME))
                    .collect(),
                averages: with_benchmark
                    .then_some(OVER_BENCHMARK)
                    .into_iter()
                    .chain([&[(Field::Time, Ratio::Tr1)][..]])
                    .collect(),
                note: format!("{}{TR_1}", if with_benchmark { benchmark } else { "" }),
            },
            Layout {
                name: "parallel",
                title: "Time for level 2 by number of threads",
                methods: threads().map(|method| (method, &[Field::Obj, Field::Level2Time][..])).collect(),
                averages: vec![&[(Field::Level2Time, Ratio::Tr1)]],
                note: format!("Time2: the time for level 2. {TR_1}"),
            },
            Layout {
                name: "aggregation",
                title: "Without and with demand aggregation",
                methods: vec![
                    (
                        WITHOUT_AGGREGATION,
                        &[Field::Obj, Field::Of(Ratio::ImpC), Field::Time, Field::Of(Ratio::TrC)],
                    ),
                    (Method::Base, &[Field::Obj, Field::Time, Field::Groups]),
                ],
                averages: vec![&[(Field::Of(Ratio::ImpC), Ratio::ImpC), (Field::Of(Ratio::TrC), Ratio::TrC)]],
                note: format!("|K'| counts the groups. Imp_C: mean of (CH - variant) / CH. {tr_c}"),
            },
            Layout {
                name: "routing",
                title: "Without the routing techniques",
                methods: ROUTING_ABLATIONS
                    .into_iter()
                    .chain([Method::Base])
                    .map(|method| (method, OBJ_AND_TIME))
                    .collect(),
                averages: vec![&[(Field::Obj, Ratio::ImpC), (Field::Time, Ratio::TrC)]],
                note: format!("Imp_C: mean of (CH - variant) / variant. {tr_c}"),
            },
        ]
    }

    /// `None` where no method of the layout has figures, but for the one that the others are set against.
    fn table(&self, layout: &Layout) -> Option<Table> {
        let mut table = self.instances(layout);
        table.footers = layout
            .averages
            .iter()
            .map(|averages| Footer { label: label(averages), cells: Vec::new() })
            .collect();
        let mut covered = Footer { label: "Instances averaged".into(), cells: Vec::new() };
        let mut compared = false;
        for &(method, fields) in &layout.methods {
            let first = table.columns.len();
            for dataset in self.0.iter().filter(|dataset| dataset.methods().contains(&method)) {
                let group = if self.0.len() > 1 {
                    format!("{method} {}", origin(dataset))
                } else {
                    method.to_string()
                };
                table =
                    table.numbers(&group, &fields.iter().map(|field| field.heading()).collect::<Vec<_>>());
                for (cells, row) in table.rows.iter_mut().zip(&dataset.rows) {
                    cells.extend(fields.iter().map(|field| field.cell(dataset, row, method)));
                }
                let is_base = matches!(method, Method::Benchmark | Method::Base);
                let mut count = None;
                for (footer, averages) in table.footers.iter_mut().zip(&layout.averages) {
                    for field in fields {
                        let ratio = averages.iter().find(|(below, _)| below == field && !is_base);
                        let (cell, instances) =
                            ratio.map(|(_, ratio)| ratio.average(dataset, method)).unzip();
                        footer.cells.push(cell.unwrap_or(Cell::EMPTY));
                        count = count.max(instances);
                    }
                }
                covered.cells.extend(vec![Cell::EMPTY; fields.len() - 1]);
                covered.cells.push(count.map_or(Cell::EMPTY, Cell::whole));
                compared |= !is_base;
            }
            table.columns.iter_mut().skip(first + 1).for_each(|column| column.follows_closely = true);
        }
        table.footers.push(covered);
        table.note(&layout.note);
        if table.rows.iter().flatten().any(|cell| cell.shown == "OOM" || cell.shown == "*") {
            table.note("OOM: out of memory. *: not run.");
        }
        table.filled().filter(|_| compared)
    }

    /// The table with only its key columns. Instances are named where their sizes do not tell them apart.
    fn instances(&self, layout: &Layout) -> Table {
        let (suffix, origins) = match &self.0[..] {
            [dataset] => (if dataset.is_published { "-published" } else { "" }, origin(dataset)),
            _ => ("-published", "published and measured"),
        };
        let rows = &self.0[0].rows;
        let named = rows
            .iter()
            .enumerate()
            .any(|(place, row)| rows[..place].iter().any(|other| other.size == row.size));
        let (name, title) =
            (format!("paper-{}{suffix}", layout.name), format!("{} ({origins})", layout.title));
        let mut table = Table::new(&name, title, if named { &["Name"] } else { &[] })
            .numbers("Instance", &["|N|", "|E|", "|K|", "Reach (km)"]);
        table.keys = table.columns.len();
        for Row { name, size, .. } in rows {
            let sizes = [size.nodes, size.links, size.demands]
                .map(Cell::whole)
                .into_iter()
                .chain([Cell::count(size.reach_km)]);
            table.rows.push(named.then(|| Cell::text(name)).into_iter().chain(sizes).collect());
        }
        table
    }
}

impl Field {
    fn heading(self) -> &'static str {
        match self {
            Self::Obj => "Obj",
            Self::Time => "Time (s)",
            Self::Level2Time => "Time2 (s)",
            Self::Groups => "|K'|",
            Self::Of(ratio) => ratio.symbol(),
        }
    }

    fn cell(self, dataset: &Dataset, row: &Row, method: Method) -> Cell {
        let Some(entry) = row.entries.get(&method) else { return Cell::EMPTY };
        let time = |seconds: Option<f64>| match method {
            Method::Benchmark => Cell::count(seconds),
            _ if dataset.is_published => Cell::decimals(seconds, 1),
            _ => Cell::measured(seconds),
        };
        match (self, entry.status) {
            (Self::Obj, Some(Status::Ok)) => Cell::count(entry.lightpaths),
            (Self::Obj, Some(Status::OutOfMemory)) => Cell::text("OOM"),
            (Self::Obj, Some(Status::Skipped)) => Cell::text("*"),
            (Self::Obj, status) => Cell::text(status.map_or("unfinished", Status::name)),
            (Self::Time, _) => time(entry.seconds),
            (Self::Level2Time, _) => time(entry.level2_seconds),
            (Self::Groups, _) => Cell::count(entry.groups),
            (Self::Of(ratio), _) => ratio.cell(ratio.on(row, method)),
        }
    }
}

fn origin(dataset: &Dataset) -> &'static str {
    if dataset.is_published { "published" } else { "measured" }
}

fn label(averages: Averages) -> String {
    format!("Average {}", averages.iter().map(|(_, ratio)| ratio.symbol()).collect::<Vec<_>>().join(" and "))
}
