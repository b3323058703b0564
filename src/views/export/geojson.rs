//! A plan as GeoJSON (RFC 7946): nodes as points, links and lightpaths as lines.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::json;
use crate::network::exposure::Exposures;
use crate::network::{EventId, Events, LinkId, NodeId, Position};
use crate::plan::LightpathId;
use crate::text::{count, listed, printable};
use crate::views::Shown;
use crate::views::itinerary::Leg;
use crate::views::usage::Usage;

/// Why a plan has no GeoJSON.
#[derive(Debug, thiserror::Error)]
#[error(
    "GeoJSON needs coordinates, and no node of this plan has any; solve again with --nodes FILE, \
     or use `stg2-lab draw`, which makes a layout"
)]
pub struct NoCoordinates;

/// A plan with the places of its nodes.
pub struct GeoJson<'a> {
    shown: &'a Shown<'a>,
    /// Planar coordinates are used only where no node has geographic ones.
    geographic: bool,
    places: Vec<Option<[f64; 2]>>,
}

impl<'a> GeoJson<'a> {
    pub fn new(shown: &'a Shown) -> Result<Self, NoCoordinates> {
        let positions = shown.plan.instance.nodes.iter().map(|node| node.position);
        let geographic =
            positions.clone().any(|position| matches!(position, Some(Position::Geographic { .. })));
        let places: Vec<_> = positions
            .map(|position| match position? {
                Position::Geographic { longitude, latitude } => Some([longitude, latitude]),
                Position::Planar { x, y } => (!geographic).then_some([x, y]),
            })
            .collect();
        if places.iter().all(Option::is_none) {
            Err(NoCoordinates)
        } else {
            Ok(Self { shown, geographic, places })
        }
    }

    /// What the user should know before loading the file.
    pub fn notes(&self) -> Vec<String> {
        let planar =
            "the coordinates are x and y on a plane; GIS tools will take them for longitude and latitude";
        let nodes = self.shown.plan.instance.nodes.iter().zip(&self.places);
        let missing: Vec<String> = nodes
            .filter(|(_, place)| place.is_none())
            .map(|(node, _)| printable(&node.name).into_owned())
            .collect();
        let unplaced = format!(
            "no coordinates for {} ({}); features that touch them have no geometry",
            count(missing.len(), "node"),
            listed(&missing, 4)
        );
        (!self.geographic)
            .then(|| planar.into())
            .into_iter()
            .chain((!missing.is_empty()).then_some(unplaced))
            .collect()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (plan, usage) = (self.shown.plan, Usage::new(self.shown.plan));
        let mut features = Vec::new();
        let mut add = |kind: &str, geometry: Option<Value>, mut properties: Value| {
            properties["kind"] = kind.into();
            features.push(json!({ "type": "Feature", "geometry": geometry, "properties": properties }));
        };
        let instance = &plan.instance;
        let risk_names = |events: &[EventId]| {
            Value::from_iter(
                events.iter().filter_map(|&event| instance.risk(event)).map(|risk| risk.name.as_str()),
            )
        };
        for ((id, place), mut node) in
            NodeId::all(self.places.len()).zip(&self.places).zip(json::nodes(plan, &usage))
        {
            let risks = instance.risks.iter().filter(|risk| risk.nodes.contains(&id));
            node["risks"] = risks.map(|risk| risk.name.as_str()).collect();
            add("node", place.map(|place| json!({ "type": "Point", "coordinates": place })), node);
        }
        let (marks, events) = (Exposures::new(instance).survey().marks(instance), Events::of(instance));
        for (link, mut properties) in LinkId::all(instance.links.len()).zip(json::links(plan, &usage)) {
            properties["smallest_cut"] = marks[link.index()].into();
            properties["risks"] = risk_names(events.hitting(link));
            add("link", self.line(&instance.links[link.index()].ends), properties);
        }
        for (id, lightpath) in LightpathId::all(plan.lightpaths.len()).zip(json::lightpaths(plan, &usage)) {
            add("lightpath", self.line(&Leg::new(plan, id).nodes), lightpath);
        }
        let (name, verified) = (&plan.instance.name, self.shown.verified);
        writeln!(
            out,
            "{}",
            json!({ "type": "FeatureCollection", "name": name, "verified": verified, "features": features })
        )
    }

    /// The line through `nodes`, cut in pieces where it crosses the antimeridian, as the RFC asks.
    fn line(&self, nodes: &[NodeId]) -> Option<Value> {
        let points: Vec<[f64; 2]> =
            nodes.iter().map(|node| self.places[node.index()]).collect::<Option<_>>()?;
        let (mut pieces, mut piece) = (Vec::new(), vec![points[0]]);
        for (&[x, y], &[next_x, next_y]) in points.iter().zip(&points[1..]) {
            let span = 360.0 - (next_x - x).abs();
            if self.geographic && span < 180.0 {
                let edge = 180f64.copysign(x - next_x);
                let latitude = y + (next_y - y) * (edge - x).abs() / span.max(f64::MIN_POSITIVE);
                piece.push([edge, latitude]);
                pieces.push(std::mem::replace(&mut piece, vec![[-edge, latitude]]));
            }
            piece.push([next_x, next_y]);
        }
        if pieces.is_empty() {
            return Some(json!({ "type": "LineString", "coordinates": piece }));
        }
        pieces.push(piece);
        Some(json!({ "type": "MultiLineString", "coordinates": pieces }))
    }
}
