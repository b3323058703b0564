//! Makes an instance of a draft, by the rules that all formats share.

mod demands;
mod directions;
mod doubts;
pub(super) mod geometry;
mod inline_sites;
mod lengths;
mod link_index;
mod names;
mod opposites;
mod references;

use super::draft::{Connection, Draft, MissingLengths};
use super::error::{Place, few, quoted};
use super::units::Measure;
use super::{FormatError, GivenIds, Loaded};
use crate::network::{DEFAULT_CAPACITY, DEFAULT_REACH, DEFAULT_WAVELENGTHS};
use crate::network::{Instance, Link, Mbps, Metres, Subject, contradictions, limit_stretch, limits};
use crate::text::count;
use link_index::LinkIndex;

/// The instance with its notes, and the number of links whose length nothing gives.
pub(super) fn assemble(mut draft: Draft) -> Result<(Loaded, usize), FormatError> {
    let respelled_at = draft.notes.len();
    let loops = drop_loops(&mut draft, Measure::Length);
    inline_sites::pass_through(&mut draft);
    draft.notes.extend(draft.links.units.notes());
    opposites::merge_links(&mut draft);
    super::limits::check(draft.links.list.len(), limits::LINKS, "links")?;
    geometry::settle_frame(&mut draft)?;
    geometry::note_unknown_places(&mut draft);
    doubts::note(&mut draft);
    lengths::supply(&mut draft);
    let unmeasured = draft.links.list.iter().filter(|link| link.amount.is_none()).count();
    if draft.missing_lengths == MissingLengths::Refuse {
        lengths::require(&mut draft)?;
    }
    let mut instance = equipment(&mut draft)?;
    let (has_link_ids, ids) = (names::are_ids(&draft.links.list), LinkIndex::given(&draft, loops));
    instance.links = links(&mut draft)?;
    instance.nodes = draft.sites.nodes.clone();
    references::resolve(ids, &mut draft, &mut instance);
    let demands = demands::finish(&mut draft, &instance)?;
    instance.demands = demands.list;
    draft.notes.splice(respelled_at..respelled_at, draft.sites.note());
    fail_sites(&mut draft, &mut instance);
    instance.check_ranges().map_err(FormatError::new)?;
    refuse_contradictions(&mut draft, &instance, &demands.places, "")?;
    if let Some(stretch) = draft.options.max_stretch {
        let lifted = limit_stretch(&mut instance, stretch);
        let remedy =
            format!("; that limit comes from --max-stretch {stretch}, so raise it or unpin the demand");
        refuse_contradictions(&mut draft, &instance, &demands.places, &remedy)?;
        draft.notes.extend((lifted > 0).then(|| {
            let demands = count(lifted, "demand");
            format!("--max-stretch does not limit {demands} with a tighter limit that no path can meet, and that is lifted")
        }));
    }
    let ids = GivenIds { links: has_link_ids, demands: demands.have_ids };
    Ok((Loaded { instance, notes: draft.notes, ids }, unmeasured))
}

fn fail_sites(draft: &mut Draft, instance: &mut Instance) {
    let failing = draft.options.fail_sites.unwrap_or_default().add_to(instance);
    if failing > 0 {
        draft.note(format!(
            "--fail-sites leaves {} with the risk, alone or not, that each has already",
            count(failing, "site")
        ));
    }
}

/// Reports them together with the names that were not found.
fn refuse_contradictions(
    draft: &mut Draft,
    instance: &Instance,
    demands: &[Place],
    remedy: &str,
) -> Result<(), FormatError> {
    for found in contradictions(instance) {
        let place = match found.subject {
            Subject::Link(link) => &draft.links.list[link.index()].place,
            Subject::Risk(risk) => draft.risks.list.get(risk).map_or(&Place::Whole, |risk| &risk.place),
            Subject::Installed(id) => {
                let named = &draft.installed[id.index()];
                // One that lacks a link is reported already.
                if named.links.len() > instance.installed[id.index()].links.len() {
                    continue;
                }
                &named.place
            }
            Subject::Demand(demand) => demands.get(demand.index()).unwrap_or(&Place::Whole),
        };
        draft.faults.add(place, || found.cause + remedy);
    }
    draft.faults.check()
}

/// Gives the ids of what it drops.
fn drop_loops(draft: &mut Draft, measure: Measure) -> Vec<String> {
    let list = &mut draft.connections(measure).list;
    let loops: Vec<_> = list.extract_if(.., |connection| connection.ends[0] == connection.ends[1]).collect();
    if !loops.is_empty() {
        let nodes = few(&loops, |connection| draft.name_of(connection.ends[0]));
        draft.note(format!(
            "{} from a node to itself dropped, at {nodes}",
            count(loops.len(), measure.entry())
        ));
    }
    loops.into_iter().filter_map(|connection| connection.name).collect()
}

/// Takes out the entries whose positions are `dropped`.
fn remove(list: &mut Vec<Connection>, dropped: &[bool]) {
    let mut dropped = dropped.iter();
    list.retain(|_| dropped.next() == Some(&false));
}

/// An instance with its reach, wavelengths and capacity, and no network yet. A flag counts before the file.
fn equipment(draft: &mut Draft) -> Result<Instance, FormatError> {
    let options = draft.options;
    let mut assumed = Vec::new();
    let mut choose = |flag: &str, chosen: Option<f64>, stated: Option<f64>, default: f64| {
        chosen.or(stated).unwrap_or_else(|| {
            assumed.push(format!("--{flag} {default}"));
            default
        })
    };
    let reach = choose("reach", options.reach, draft.reach_km, DEFAULT_REACH);
    let wavelengths = choose(
        "wavelengths",
        options.wavelengths.map(f64::from),
        draft.wavelengths,
        DEFAULT_WAVELENGTHS.into(),
    );
    let capacity = choose("capacity", options.capacity, draft.capacity_gbps, DEFAULT_CAPACITY);
    if !assumed.is_empty() {
        draft.note(format!("the file does not describe the equipment; assuming {}", assumed.join(" ")));
    }
    let refuse = |what: &str, range: String, value: f64| {
        FormatError::new(format_args!("{what} must be {range}, not {value:?}"))
    };
    if wavelengths.fract() != 0.0 || !(1.0..=f64::from(limits::WAVELENGTHS)).contains(&wavelengths) {
        return Err(refuse(
            "wavelengths",
            format!("a whole number from 1 to {}", limits::WAVELENGTHS),
            wavelengths,
        ));
    }
    Ok(Instance {
        risks: Vec::new(),
        installed: Vec::new(),
        name: std::mem::take(&mut draft.name),
        wavelengths: wavelengths as u32,
        capacity: Mbps::from_gbps(capacity)
            .filter(|capacity| (Mbps(1)..=limits::CAPACITY).contains(capacity))
            .ok_or_else(|| refuse("the capacity", format!("0.001 to {}", limits::CAPACITY), capacity))?,
        reach: Metres::from_km(reach)
            .ok_or_else(|| refuse("the reach", format!("0 to {}", Metres::MAX), reach))?,
        nodes: Vec::new(),
        links: Vec::new(),
        demands: Vec::new(),
    })
}

fn links(draft: &mut Draft) -> Result<Vec<Link>, FormatError> {
    let names = names::distinct(&mut draft.links.list, 'e', "link", &mut draft.notes);
    let mut links = Vec::with_capacity(names.len());
    for (link, name) in draft.links.list.iter().zip(names) {
        match Metres::from_km(link.amount.unwrap_or(0.0)) {
            Some(length) => {
                let mut taken = link.details.as_ref().map_or_else(Vec::new, |details| details.taken.clone());
                taken.sort_unstable();
                taken.dedup();
                links.push(Link { taken, ..Link::new(name, link.ends, length) });
            }
            None => draft.faults.add(&link.place, || {
                format!("link {} is longer than the limit of {}", quoted(&name), Metres::MAX)
            }),
        }
    }
    draft.faults.check().map(|()| links)
}
