//! The paper's four result tables, in its form and with its averages: measured, and beside the published figures.

mod averages;
mod dataset;
mod layout;

use super::study::Study;
use super::table::Table;
use crate::lab::Averages;
use dataset::Dataset;
use layout::View;

const CREDIT: &str = "Published figures: Zhang, Feng, Liu, Liu, Xu and Zhang, A Hierarchical Constructive Heuristic \
    for Large-Scale Survivable Traffic Grooming Problem under Double-Link Failures. They come from other instances, \
    which are not public, on another machine (Xeon Gold 6132), so counts and times do not compare with measured ones; \
    only the ratios between variants do.";

/// The tables that the config's report options ask for.
pub fn tables(study: &Study) -> Vec<Table> {
    let options = study.results.options;
    if options.averages != Averages::Paper && !options.published {
        return Vec::new();
    }
    let measured = Dataset::measured(study);
    let mut tables = View::of(&measured).tables();
    if options.published {
        let published = Dataset::published();
        let beside = View::side_by_side(&published, &measured).unwrap_or_else(|| View::of(&published));
        let credited = [averages::table(&published, &measured)].into_iter().chain(beside.tables());
        tables.extend(credited.map(|mut table| {
            table.note(CREDIT);
            table
        }));
    }
    tables
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The filled cells below the rows of the published table `name`, line by line.
    fn printed(name: &str) -> Vec<Vec<String>> {
        let tables = View::of(&Dataset::published()).tables();
        let table = tables.iter().find(|table| table.name == format!("paper-{name}-published")).unwrap();
        assert_eq!(table.rows.len(), 16);
        let shown = table.footers.iter().map(|footer| footer.cells.iter().map(|cell| cell.shown.clone()));
        shown.map(|cells| cells.filter(|cell| !cell.is_empty()).collect()).collect()
    }

    #[test]
    fn the_published_rows_give_back_every_average_that_the_paper_prints() {
        assert_eq!(printed("overall")[0], ["18.1%", "0.074", "18.7%", "0.026", "18.5%", "0.015"]);
        assert_eq!(printed("overall")[1], ["1.0", "3.6", "6.5"]);
        assert_eq!(printed("parallel")[0], ["1.0", "3.6", "6.5"]);
        assert_eq!(printed("aggregation")[0], ["-7.6%", "4.3"]);
        assert_eq!(printed("routing")[0], ["-2.8%", "49.5", "-2.7%", "39.4", "-0.1%", "2.0"]);
        assert_eq!(printed("routing")[1], ["3", "7", "16"]);
    }

    #[test]
    fn a_row_of_the_aggregation_table_reads_as_in_the_paper() {
        let tables = View::of(&Dataset::published()).tables();
        let row: Vec<&str> = tables[2].rows[13].iter().map(|cell| cell.shown.as_str()).collect();
        assert_eq!(
            row,
            ["2600", "3027", "10930", "600", "11687", "-31.2%", "9670.7", "7.7", "8908", "1254.4", "1028"]
        );
    }
}
