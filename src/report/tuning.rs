//! What a report shows of tuning: the winner's settings, which of them matter, and all candidates.

use super::figures::{add_across, thinned};
use super::plot::{Axis, Figure, Mark, Panel};
use super::statistics::Estimate;
use super::table::{Cell, Table};
use super::tables::estimate_cells;
use crate::lab::{Tried, TunedParameter, Tuning};
use crate::settings::Value;
use crate::text::count;

/// The name of the table and of the plot that say which settings matter.
pub const MATTERS: &str = "tuning";

/// The tuned settings, those whose reset costs most first.
fn by_effect(tuning: &Tuning) -> Vec<(&TunedParameter, Option<Estimate>)> {
    let mut rows: Vec<_> =
        tuning.parameters.iter().map(|own| (own, Estimate::geometric(&own.ratios))).collect();
    let effect = |estimate: &Option<Estimate>| estimate.map_or(0.0, |estimate| estimate.mean);
    rows.sort_by(|one, other| effect(&other.1).total_cmp(&effect(&one.1)));
    rows
}

fn method(tuning: &Tuning) -> String {
    format!(
        "The change in {} when one setting of {} goes back to its default and the others stay, on the unseen instances: \
         geometric means with uncorrected 95% intervals. Settings act together, so the changes need not add up.",
        tuning.objective.words(),
        tuning.variant
    )
}

fn value_cell(value: Option<&Value>) -> Cell {
    value.map_or(Cell::EMPTY, Cell::setting)
}

/// The winner's settings, and what each is worth.
pub fn settings(tuning: &Tuning) -> Table {
    let title = format!("The winner of {}", count(tuning.candidates.len(), "candidate"));
    let mut table = Table::new(MATTERS, title, &["Setting"])
        .numbers("", &["Default", "Tuned"])
        .numbers("If reset", &["Change", "Low", "High"])
        .words("Note");
    for (parameter, estimate) in by_effect(tuning) {
        let tuned = tuning.candidates[tuning.winner].values.get(&parameter.key);
        let note = match (tuned, parameter.failures) {
            (None, _) => "does not act in the winner".into(),
            (Some(_), 0) => String::new(),
            (Some(_), failures) => format!("if reset, {} with no plan", count(failures, "more run")),
        };
        let mut row =
            vec![Cell::text(&parameter.key), value_cell(Some(&parameter.default)), value_cell(tuned)];
        row.extend(estimate_cells(estimate.map(|estimate| estimate.map(|ratio| ratio - 1.0)), Cell::change));
        row.push(Cell::text(note));
        table.rows.push(row);
    }
    table.note(format!(
        "{} in {}. {}",
        count(tuning.runs, "run"),
        count(tuning.races, "race"),
        method(tuning)
    ));
    table
}

pub fn tables(tuning: &Tuning) -> [Table; 2] {
    let keys: Vec<&str> = tuning.parameters.iter().map(|parameter| parameter.key.as_str()).collect();
    let mut table = Table::new("tuning-candidates", "All candidates", &["Candidate"])
        .numbers("", &["Race", "Runs", "No plan", "Change"])
        .numbers("", &keys);
    for (number, Tried { race, values, runs, failures, ratio }) in tuning.candidates.iter().enumerate() {
        let mut row: Vec<Cell> = [number, *race, *runs, *failures].map(Cell::whole).into();
        row.push(Cell::change(ratio.map(|ratio| ratio - 1.0)));
        row.extend(keys.iter().map(|&key| value_cell(values.get(key))));
        table.rows.push(row);
    }
    table.note(format!(
        "Candidate 0 is the baseline, and {} the winner. The change in {} is on the races' own instances, and flatters the \
         survivors. An empty setting does not act in that candidate.",
        tuning.winner,
        tuning.objective.words()
    ));
    [settings(tuning), table]
}

pub fn figures(tuning: &Tuning) -> [Figure; 2] {
    let axis = || Axis::change(format!("Change in {} (%)", tuning.objective.words()));
    let effects: Vec<_> =
        by_effect(tuning).into_iter().filter_map(|(own, estimate)| Some((own, estimate?))).collect();
    let name = |(TunedParameter { key, default, .. }, _): &(&TunedParameter, _)| {
        let tuned = tuning.candidates[tuning.winner].values.get(key).unwrap_or(default);
        format!("{key}\nfrom {tuned} back to {default}")
    };
    let mut panel = Panel::new(axis(), Axis::rows("", effects.iter().map(name).collect()));
    panel.add(Mark::Guide, 0, [(1.0, 0.0)]);
    for (row, &(_, estimate)) in effects.iter().enumerate() {
        add_across(&mut panel, 0, estimate, row as f64);
    }
    let caption = format!("{} The further right, the more a setting matters.", method(tuning));
    let matters = Figure::new(MATTERS, "Which settings matter", caption, vec![panel]);

    let panels = tuning.parameters.iter().map(|parameter| candidates_by(parameter, tuning, axis())).collect();
    let caption = "Each candidate's change against the baseline, on the races' own instances. All settings vary at once, \
                   and later races draw nearer to the leaders. The worst tenth are left out.";
    let legend = vec![("first race".into(), 0), ("later races".into(), 2), ("winner".into(), 1)];
    [
        matters,
        Figure::new("tuning-candidates", "The candidates, by each setting", caption, panels)
            .with_legend(legend),
    ]
}

/// A number goes across, and choices are rows.
fn candidates_by(parameter: &TunedParameter, tuning: &Tuning, change: Axis) -> Panel {
    let key = &parameter.key;
    let mut ratios: Vec<f64> = tuning.candidates.iter().filter_map(|tried| tried.ratio).collect();
    ratios.sort_by(f64::total_cmp);
    let worst_shown = ratios.get(ratios.len() * 9 / 10).map_or(1.0, |ratio| ratio.max(1.0));
    let values = || tuning.candidates.iter().filter_map(|tried| tried.values.get(key));
    let mut choices: Vec<String> =
        values().filter(|value| value.number().is_none()).map(Value::to_string).collect();
    choices.sort();
    choices.dedup();
    let mut panel = match choices.is_empty() {
        true if parameter.is_logarithmic => Panel::new(Axis::logarithmic(key), change),
        true => Panel::new(Axis::linear(key), change),
        false => Panel { title: key.clone(), ..Panel::new(change, Axis::rows("", choices.clone())) },
    };
    let point = |tried: &Tried| {
        let (value, ratio) = (tried.values.get(key)?, tried.ratio.filter(|&ratio| ratio <= worst_shown)?);
        let row = choices.iter().position(|choice| *choice == value.to_string());
        row.map(|row| (ratio, row as f64)).or(value.number().map(|number| (number, ratio)))
    };
    for (look, is_first) in [(0, true), (2, false)] {
        let drawn = tuning.candidates.iter().filter(|tried| (tried.race == 1) == is_first);
        panel.add(Mark::Dots, look, thinned(drawn.filter_map(point).collect()));
    }
    panel.add(Mark::Markers, 1, point(&tuning.candidates[tuning.winner]));
    panel
}
