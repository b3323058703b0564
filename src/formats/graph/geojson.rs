//! GeoJSON: each point is a node, and each line a link.

use std::collections::HashSet;

use serde_json::Value;

use super::drawing::{Point, Polyline, SiteMap};
use super::node_link::flatten;
use super::{Graph, Record, headers};
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::error::{Place, few};
use crate::formats::header::{Fit, Header, Role};
use crate::formats::json::text_of;
use crate::formats::spelling::loose;
use crate::text::count;

pub(in crate::formats) fn recognises(file: &Value) -> bool {
    file["features"].is_array()
}

pub(in crate::formats) fn read(file: &Value, draft: &mut Draft) -> Result<(), FormatError> {
    let (mut graph, mut polylines, mut spots, mut others) =
        (Graph::default(), Vec::new(), Vec::new(), Vec::new());
    for (index, feature) in file["features"].as_array().into_iter().flatten().enumerate() {
        let mut record = Record::new(Place::Entry("features", index));
        if let Some(fields) = feature["properties"].as_object() {
            flatten("", fields, &mut record)?;
        }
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
                polylines.push(lines.and_then(polyline).ok_or_else(damaged)?);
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
    let in_degrees =
        polylines.iter().flat_map(Polyline::points).all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
    let mut map = SiteMap::new(in_degrees);
    spots.iter().enumerate().for_each(|(node, &spot)| map.add(spot, node));
    join(&mut graph, &polylines, map, draft)?;
    measure(&mut graph.edges, &polylines, in_degrees, draft)?;
    let keys = file
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| !["type", "features"].contains(&key.as_str()));
    keys.for_each(|(key, value)| graph.describe(key, value.as_str().unwrap_or_default()));
    graph.add_to(draft)
}

fn point(value: &Value) -> Option<Point> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

fn polyline(lines: &[Value]) -> Option<Polyline> {
    let line = |line: &Value| line.as_array().filter(|points| points.len() > 1)?.iter().map(point).collect();
    lines.iter().map(line).collect::<Option<Vec<_>>>().filter(|lines| !lines.is_empty()).map(Polyline)
}

/// The attribute that fits `role` best, and how well.
fn best(role: Role, headers: &[Header], draft: &Draft) -> Option<(Fit, String)> {
    draft.choices.ranked(role, headers).first().map(|&(fit, at)| (fit, headers[at].text.clone()))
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

/// Gives each line its ends: the nodes that it names, or else those where it starts and stops. Missing nodes are added.
fn join(
    graph: &mut Graph,
    polylines: &[Polyline],
    mut map: SiteMap,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let headers = headers(&graph.edges)?;
    let naming = best(Role::Source, &headers, draft).zip(best(Role::Target, &headers, draft));
    let keys =
        naming.map_or(["source", "target"].map(str::to_owned), |(source, target)| [source.1, target.1]);
    let names = graph.nodes.iter().flat_map(|node| ["id", "name", "label"].map(|key| node.get(key)));
    let mut known: HashSet<String> = names.flatten().map(loose).collect();
    let (points, mut unnamed, mut missing, mut passing) = (graph.nodes.len(), 0, Vec::new(), Vec::new());
    for (index, polyline) in polylines.iter().enumerate() {
        let (place, ends) = (graph.edges[index].place.clone(), polyline.ends());
        let near = ends.map(|end| map.near(end, polyline.tolerance()));
        let mut met = polyline.points().filter_map(|point| map.near(point, 1e-5)).map(|(node, _)| node);
        let is_passed = |node| node < points && near.iter().flatten().all(|&(end, _)| end != node);
        passing
            .extend((graph.edges[index].get(&keys[0]).is_none() && met.any(is_passed)).then(|| place.name()));
        drop(met);
        for ((key, end), near) in keys.iter().zip(ends).zip(near) {
            let stated = graph.edges[index].get(key).map(str::to_owned);
            // A name that no node has, at a point, is one of that point's other properties.
            let is_meant = |&(node, _): &(usize, bool)| match &stated {
                Some(name) => {
                    node < points
                        && !known.contains(&loose(name))
                        && graph.nodes[node].attributes.iter().any(|(_, value)| value == name)
                }
                None => true,
            };
            let near = near.filter(is_meant);
            missing.extend(near.filter(|&(_, is_there)| !is_there).map(|_| place.name()));
            let id = near.and_then(|(node, _)| graph.nodes[node].get("id")).map(str::to_owned);
            let name = id.or(stated.clone()).unwrap_or_else(|| spot_name(end));
            graph.edges[index].attributes.insert(0, (key.clone(), name.clone()));
            if known.insert(loose(&name)) {
                let mut node = Record::new(place.clone());
                unnamed += usize::from(stated.is_none());
                node.set("id", &name);
                locate(&mut node, end);
                map.add(end, graph.nodes.len());
                graph.add_node(node)?;
            }
        }
    }
    if unnamed > 0 {
        let nodes = count(unnamed, "node");
        draft.note(format!("{nodes} added where lines end at no point, and named by longitude and latitude"));
    }
    missing.dedup();
    for (lines, fact) in [
        (missing, "joined to a node up to 100 m from its end"),
        (passing, "read as passing through a point; split any that stops there"),
    ] {
        if !lines.is_empty() {
            draft.note(format!("{} {fact}: {}", count(lines.len(), "line"), few(&lines, String::clone)));
        }
    }
    Ok(())
}

/// Gives the lines that state no length the length that they are drawn with.
fn measure(
    edges: &mut [Record],
    polylines: &[Polyline],
    in_degrees: bool,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let stated = best(Role::Length, &headers(edges)?, draft).filter(|&(fit, _)| fit < Fit::Possible);
    let key = stated.map_or("length_km".to_owned(), |(_, name)| name);
    let mut measured = 0;
    for (edge, polyline) in edges.iter_mut().zip(polylines).filter(|(edge, _)| edge.get(&key).is_none()) {
        edge.set(
            &key,
            format_args!("{:.6} km", polyline.km(in_degrees) * draft.options.length_factor.unwrap_or(1.0)),
        );
        measured += 1;
    }
    if measured > 0 {
        let (lengths, unit) = (count(measured, "length"), if in_degrees { "degrees" } else { "metres" });
        draft.note(format!(
            "{lengths} measured along the drawn line, with coordinates in {unit}; --length-factor allows for detours"
        ));
    }
    Ok(())
}
