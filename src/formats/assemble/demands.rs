//! Demands as the solver takes them: drawn or scaled if the user asks, none empty, and none above one wavelength.

use super::names::{self, Names};
use super::{drop_loops, opposites};
use crate::formats::FormatError;
use crate::formats::draft::{Connection, Draft};
use crate::formats::error::{Place, few, quoted};
use crate::formats::units::Measure;
use crate::network::generate::traffic::{self, TrafficModel};
use crate::network::{Demand, Instance, Mbps, limits};
use crate::text::count;

/// The demands drawn where the user gives no count: few enough for real backbones to carry with 120 wavelengths.
const DRAWN_PER_NODE: usize = 4;
const MOST_DRAWN: usize = 500;

const TOO_MUCH: &str = "if the volumes are in another unit, pass --demand-unit, or else --demand-scale";

pub(super) struct Demands {
    pub list: Vec<Demand>,
    /// By demand; empty if none has details that could contradict anything.
    pub places: Vec<Place>,
    pub have_ids: bool,
}

/// The demands of `draft`, for a `network` that has all else.
pub(super) fn finish(draft: &mut Draft, network: &Instance) -> Result<Demands, FormatError> {
    if let Some(model) = draft.options.generate_demands {
        draw(draft, network, model);
    }
    draft.notes.extend(draft.demands.units.notes());
    drop_loops(draft, Measure::Volume);
    opposites::merge_demands(draft);
    let have_ids = draft.options.generate_demands.is_none() && names::are_ids(&draft.demands.list);
    let has_details = draft.demands.list.iter().any(|demand| demand.details.is_some());
    let names = names::distinct(&mut draft.demands.list, 'd', "demand", &mut draft.notes);
    let (scale, listed) = (draft.options.demand_scale.unwrap_or(1.0), names.len());
    if scale != 1.0 {
        draft.note(format!("{} scaled by {scale}", count(listed, "demand")));
    }
    let (mut demands, mut places, mut empty) = (Vec::with_capacity(listed), Vec::new(), Vec::new());
    for (demand, name) in draft.demands.list.iter().zip(names) {
        match Mbps::from_gbps(demand.amount.unwrap_or(0.0) * scale) {
            Some(Mbps(0)) => empty.push(demand),
            Some(volume) => {
                places.extend(
                    has_details.then(|| (demand.place.clone(), volume.0.div_ceil(network.capacity.0))),
                );
                demands.push(with_details(Demand::new(name, demand.ends, volume), demand));
            }
            None => {
                let cause =
                    format!("demand {} is above the limit of {}; {TOO_MUCH}", quoted(&name), Mbps::MAX);
                return Err(FormatError::new(cause));
            }
        }
    }
    if !empty.is_empty() {
        let ends = few(&empty, |demand| draft.ends_of(demand));
        draft.note(format!("{} of 0 (or under half a Mbps) dropped: {ends}", count(empty.len(), "demand")));
    }
    let list = split(demands, network.capacity, &mut draft.notes)?;
    let places = places.into_iter().flat_map(|(place, parts)| std::iter::repeat_n(place, parts as usize));
    Ok(Demands { list, places: places.collect(), have_ids })
}

fn with_details(plain: Demand, entry: &Connection) -> Demand {
    let Some(details) = &entry.details else { return plain };
    Demand {
        survive: details.survive.unwrap_or(plain.survive),
        max_length: details.max_length,
        max_working_length: details.max_working_length,
        working: details.working.clone(),
        ..plain
    }
}

fn draw(draft: &mut Draft, network: &Instance, model: TrafficModel) {
    draft.discard_demands("--generate-demands");
    let options = draft.options;
    let number = options.demand_count.unwrap_or((DRAWN_PER_NODE * network.nodes.len()).min(MOST_DRAWN));
    let (mix, seed) = (options.demand_mix.clone().unwrap_or_default(), options.demand_seed.unwrap_or(1));
    let drawn = traffic::for_network(network, model, number, &mix, seed);
    draft.note(format!(
        "{} drawn, {} in all, as by --demand-count {number} --demand-mix {mix} --demand-seed {seed}",
        count(drawn.len(), "demand"),
        drawn.iter().map(|demand| demand.volume).sum::<Mbps>()
    ));
    let listed = |demand: Demand| Connection {
        name: Some(demand.name),
        ..Connection::new(Place::Whole, demand.terminals, Some(demand.volume.gbps()))
    };
    draft.demands.list = drawn.into_iter().map(listed).collect();
}

/// Puts full wavelengths and then the remainder in the place of each demand above `capacity`.
fn split(demands: Vec<Demand>, capacity: Mbps, notes: &mut Vec<String>) -> Result<Vec<Demand>, FormatError> {
    let parts = |demand: &Demand| demand.volume.0.div_ceil(capacity.0);
    let total: u64 = demands.iter().map(parts).sum();
    if total > limits::DEMANDS as u64 {
        return Err(FormatError::new(format_args!(
            "split into wavelengths of {capacity}, the traffic makes {total} demands, and the limit is {}; {TOO_MUCH}",
            limits::DEMANDS
        )));
    }
    let large = demands.iter().filter(|demand| parts(demand) > 1).count();
    if large == 0 {
        return Ok(demands);
    }
    let made = total as usize - (demands.len() - large);
    notes
        .push(format!("{} above the {capacity} of one wavelength split into {made}", count(large, "demand")));
    let mut names = Names::besides(demands.iter().map(|demand| &demand.name));
    let mut result = Vec::with_capacity(total as usize);
    for demand in demands {
        if demand.volume <= capacity {
            result.push(demand);
            continue;
        }
        result.extend((0..parts(&demand)).map(|part| Demand {
            name: names.claim(format!("{}.{}", names::stem(&demand.name), part + 1)),
            terminals: demand.terminals,
            volume: Mbps(demand.volume.0 - part * capacity.0).min(capacity),
            ..demand.clone()
        }));
    }
    Ok(result)
}
