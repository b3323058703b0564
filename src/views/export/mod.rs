//! A plan for other programs: spreadsheets, scripts and GIS tools.

mod geojson;
mod json;
pub mod tables;

pub use geojson::{GeoJson, NoCoordinates};
pub use json::{equipment, write as write_json};
