//! GeoJSON: each point is a node, and each line a link.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::node_link::flatten;
use super::{Graph, Record, headers};
use crate::formats::FormatError;
use crate::formats::assemble::geometry::distance;
use crate::formats::draft::Draft;
use crate::formats::error::Place;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::json::text_of;
use crate::formats::sites::loose;
use crate::network::Position;
use crate::text::count;

type Point = [f64; 2];

/// The lines of one feature; there is at least one, of at least two points.
type Course = Vec<Vec<Point>>;

pub(in crate::formats) fn recognises(file: &Value) -> bool {
    file["features"].is_array()
}

pub(in crate::formats) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let (mut graph, mut courses, mut spots, mut others) =
        (Graph::default(), Vec::new(), Vec::new(), Vec::new());
    for (index, feature) in file["features"].as_array().into_iter().flatten().enumerate() {
        let mut record = Record { place: Place::Entry("features", index), attributes: Vec::new() };
        feature["properties"].as_object().map(|fields| flatten("", fields, &mut record)).transpose()?;
        record.attributes.extend(text_of(&feature["id"]).map(|id| ("id".to_owned(), id)));
        let coordinates = &feature["geometry"]["coordinates"];
        let damaged = || {
            FormatError::at(
                Place::Entry("features", index),
                "the coordinates must be pairs of numbers, two or more for a line",
            )
        };
        match feature["geometry"]["type"].as_str().unwrap_or_default() {
            // The program's own export also draws each lightpath.
            _ if record.get("kind") == Some("lightpath") => others.push(record.place.name()),
            "Point" => {
                spots.push(point(coordinates).ok_or_else(damaged)?);
                graph.add_node(record)?;
            }
            kind @ ("LineString" | "MultiLineString") => {
                let lines = if kind == "LineString" {
                    Some(std::slice::from_ref(coordinates))
                } else {
                    coordinates.as_array().map(Vec::as_slice)
                };
                courses.push(lines.and_then(course).ok_or_else(damaged)?);
                graph.add_edge(record)?;
            }
            _ => others.push(record.place.name()),
        }
    }
    draft.note_unused("feature", "file", &others);
    if graph.edges.is_empty() {
        return Err(FormatError::new("this GeoJSON has no lines, and so no links"));
    }
    name_points(&mut graph.nodes, &spots, draft)?;
    join(&mut graph, &courses, &spots, draft)?;
    measure(&mut graph.edges, &courses, draft)?;
    graph.add_to(draft)
}

fn point(value: &Value) -> Option<Point> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

fn course(lines: &[Value]) -> Option<Course> {
    let line = |line: &Value| line.as_array().filter(|points| points.len() > 1)?.iter().map(point).collect();
    lines.iter().map(line).collect::<Option<Course>>().filter(|lines| !lines.is_empty())
}

/// The attribute that fits `role` best, and how well.
fn best(role: Role, headers: &[Header], draft: &Draft) -> Option<(Fit, String)> {
    draft.columns.ranked(role, headers).first().map(|&(fit, at)| (fit, headers[at].text.clone()))
}

fn locate(node: &mut Record, [longitude, latitude]: Point) {
    node.attributes
        .splice(0..0, [("lon".to_owned(), longitude.to_string()), ("lat".to_owned(), latitude.to_string())]);
}

fn name_points(nodes: &mut [Record], spots: &[Point], draft: &Draft) -> Result<(), FormatError> {
    let naming = best(Role::Node, &headers(nodes)?, draft);
    for (node, &spot) in nodes.iter_mut().zip(spots) {
        let name = naming
            .as_ref()
            .and_then(|(_, name)| node.get(name))
            .map_or_else(|| spot_name(spot), str::to_owned);
        if node.get("id").is_none() {
            node.set("id", name);
        }
        locate(node, spot);
    }
    Ok(())
}

/// Places within about a metre share a name.
fn spot_name([longitude, latitude]: Point) -> String {
    format!("{longitude:.5} {latitude:.5}")
}

/// Gives each line its ends: those that it names, or else the nodes where it starts and stops. Missing nodes are added.
fn join(
    graph: &mut Graph,
    courses: &[Course],
    spots: &[Point],
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let headers = headers(&graph.edges)?;
    let naming = best(Role::Source, &headers, draft).zip(best(Role::Target, &headers, draft));
    let [source, target] =
        naming.map_or(["source", "target"].map(str::to_owned), |(source, target)| [source.1, target.1]);
    let names = graph.nodes.iter().flat_map(|node| ["id", "name", "label"].map(|key| node.get(key)));
    let mut known: HashSet<String> = names.flatten().map(loose).collect();
    let ids = graph.nodes.iter().map(|node| node.get("id").unwrap_or_default().to_owned());
    let mut at_spot: HashMap<String, String> = spots.iter().map(|&spot| spot_name(spot)).zip(ids).collect();
    let mut unnamed = 0;
    for (index, course) in courses.iter().enumerate() {
        let tips = course.iter().flatten().next().into_iter().chain(course.iter().flatten().next_back());
        for (key, &tip) in [&source, &target].into_iter().zip(tips) {
            let stated = graph.edges[index].get(key).map(str::to_owned);
            let name = stated
                .clone()
                .or_else(|| at_spot.get(&spot_name(tip)).cloned())
                .unwrap_or_else(|| spot_name(tip));
            graph.edges[index].set(key, &name);
            if known.insert(loose(&name)) {
                let mut node = Record { place: graph.edges[index].place.clone(), attributes: Vec::new() };
                unnamed += usize::from(stated.is_none());
                node.set("id", &name);
                locate(&mut node, tip);
                at_spot.entry(spot_name(tip)).or_insert(name);
                graph.add_node(node)?;
            }
        }
    }
    if unnamed > 0 {
        draft.note(format!(
            "{} added where lines end at no point, and named by longitude and latitude",
            count(unnamed, "node")
        ));
    }
    Ok(())
}

/// Gives the lines that state no length the length that they are drawn with, if they are drawn in degrees.
fn measure(edges: &mut [Record], courses: &[Course], draft: &mut Draft) -> Result<(), FormatError> {
    let in_degrees = courses.iter().flatten().flatten().all(|&[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
    if !in_degrees {
        return Ok(());
    }
    let stated = best(Role::Length, &headers(edges)?, draft).filter(|&(fit, _)| fit < Fit::Possible);
    let key = stated.map_or("length_km".to_owned(), |(_, name)| name);
    let on_earth = |[longitude, latitude]: Point| Position::Geographic { longitude, latitude };
    let mut measured = 0;
    for (edge, course) in edges.iter_mut().zip(courses).filter(|(edge, _)| edge.get(&key).is_none()) {
        let steps = course.iter().flat_map(|line| line.windows(2));
        let km: f64 = steps.map(|step| distance(on_earth(step[0]), on_earth(step[1]))).sum();
        edge.set(&key, format_args!("{:.6} km", km * draft.options.length_factor.unwrap_or(1.0)));
        measured += 1;
    }
    if measured > 0 {
        draft.note(format!(
            "{} measured along the drawn line; --length-factor allows for detours",
            count(measured, "length")
        ));
    }
    Ok(())
}
