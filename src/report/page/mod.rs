//! `report.html`: everything in one file that needs no network. The template escapes all that is not marked safe.

mod provenance;

use minijinja::{Environment, Value, context};

use super::findings::{lone_arm, progress, scaling};
use super::plot::Figure;
use super::study::Study;
use super::table::Table;
use super::tables;
use super::verdict::Verdicts;
use super::warnings::warnings;
use crate::text::{count, printable};

/// A table with more rows starts folded.
const MOST_OPEN_ROWS: usize = 60;
/// Of a long log the page keeps the end, and it keeps the logs of so many runs. The store has them all.
const LOG_LINES: usize = 200;
const LOG_LINE_LETTERS: usize = 1000;
const MOST_LOGS: usize = 500;

/// `drawings` holds the SVG of each of the `figures`.
pub fn html(
    verdicts: &Verdicts,
    tables: &[Table],
    figures: &[Figure],
    drawings: &[String],
) -> Result<String, minijinja::Error> {
    let (study, results) = (verdicts.study, verdicts.study.results);
    let runs = tables::runs(study);
    let is_verdict = |name: &str| name == "verdicts" || name == super::tuning::MATTERS;
    let (verdict_plot, plots): (Vec<_>, Vec<_>) =
        figures.iter().zip(drawings).partition(|(figure, _)| is_verdict(&figure.name));
    let (verdict_table, tables): (Vec<&Table>, Vec<&Table>) =
        tables.iter().partition(|table| is_verdict(&table.name));
    let answer =
        |(measure, answer): &(String, String)| context! { measure => measure.clone(), text => line(answer) };
    let (paper, general): (Vec<&Table>, Vec<&Table>) =
        tables.into_iter().chain([&runs]).partition(|table| table.name.starts_with("paper-"));
    let plot = |(figure, svg): (&Figure, &String)| {
        context! { name => figure.name.clone(), title => line(&figure.title), svg => Value::from_safe_string(svg.clone()) }
    };
    let page = context! {
        title => line(&results.title),
        scope => format!(
            "{}, {}. {} {}",
            count(results.instances.len(), "instance"),
            count(results.variants.len(), "variant"),
            progress(results),
            line(results.excerpt.as_ref().map_or("", |excerpt| &excerpt.note))
        ),
        warnings => lines(&warnings(verdicts)),
        baseline => line(study.baseline_name()),
        answers => verdicts.answers().iter().map(answer).collect::<Value>(),
        scaling => scaling(study).iter().map(answer).collect::<Value>(),
        holds_for => line(&lone_arm(study).unwrap_or_else(|| verdicts.scope())),
        verdict_plot => verdict_plot.into_iter().map(plot).collect::<Value>(),
        verdict_table => verdict_table.into_iter().map(table).collect::<Value>(),
        tables => general.into_iter().map(table).collect::<Value>(),
        paper => paper.into_iter().map(table).collect::<Value>(),
        plots => plots.into_iter().map(plot).collect::<Value>(),
        failures => failures(study),
        more_failures => tables::unsolved(results).skip(MOST_LOGS).count(),
        config => block(results.config.lines()),
        provenance => provenance::tables(study).iter().map(table).collect::<Value>(),
        style => Value::from_safe_string(include_str!("style.css").into()),
        script => Value::from_safe_string(include_str!("sort.js").into()),
    };
    Environment::new().render_named_str("report.html", include_str!("template.html"), page)
}

fn table(table: &Table) -> Value {
    context! {
        name => table.name.clone(),
        title => line(&table.title),
        open => table.rows.len() <= MOST_OPEN_ROWS,
        html => Value::from_safe_string(table.html()),
        notes => lines(&table.notes),
    }
}

fn failures(study: &Study) -> Value {
    let failures = tables::unsolved(study.results).take(MOST_LOGS).map(|(run, record)| {
        let instance = study.instance_name(run.instance);
        let threads = count(run.threads as usize, "thread");
        let earlier = record.log.lines().count().saturating_sub(LOG_LINES);
        let log =
            record.log.lines().skip(earlier).map(|line| &line[..line.floor_char_boundary(LOG_LINE_LETTERS)]);
        context! {
            run => line(&format!("{} on {instance}, {threads}, seed {}", study.setting(run), run.seed)),
            status => record.status.name(),
            reason => block(record.reason.lines()),
            command => line(&record.command),
            earlier => earlier,
            log => block(log),
        }
    });
    failures.collect()
}

fn line(text: &str) -> String {
    printable(text).into_owned()
}

fn lines(texts: &[String]) -> Value {
    texts.iter().map(|text| line(text)).collect()
}

fn block<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.map(|text| line(&text.replace('\t', "    "))).collect::<Vec<_>>().join("\n")
}
