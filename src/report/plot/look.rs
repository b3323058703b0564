//! Colours and markers. Eleven colours against eight markers keep the first 88 looks apart.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use super::scene::Point;

/// Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white. Then come wine,
/// olive, violet and grey, which such readers tell apart with the help of the markers.
const COLOURS: [RGBColor; 11] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x30, 0x30, 0x30),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x99, 0x99, 0x33),
    RGBColor(0x7B, 0x4F, 0xD8),
    RGBColor(0x99, 0x99, 0x99),
];

/// Each marker as a ring of corners: how many, the turn of the first, and the radii that they take in turn.
const MARKERS: [(usize, f64, &[f64]); 8] = [
    (16, 0.0, &[1.0]),
    (4, 0.125, &[1.25]),
    (3, 0.0, &[1.4]),
    (4, 0.0, &[1.3]),
    (3, 0.5, &[1.4]),
    (12, -0.05, &[1.3, 1.3, 0.55]),
    (10, 0.0, &[1.5, 0.65]),
    (3, 0.25, &[1.4]),
];

pub const INK: RGBColor = RGBColor(0x1A, 0x1A, 0x1A);
pub const FAINT_INK: RGBColor = RGBColor(0x5A, 0x5A, 0x5A);
pub const ROW_STRIPE: RGBColor = RGBColor(0xF3, 0xF3, 0xF3);
pub const MARGIN_BAND: RGBColor = RGBColor(0xD9, 0xE8, 0xF3);
pub const GRID: RGBColor = RGBColor(0xDE, 0xDE, 0xDE);

pub fn colour(look: usize) -> RGBColor {
    COLOURS[look % COLOURS.len()]
}

/// The colour, half way to white.
pub fn pale_colour(look: usize) -> RGBColor {
    let RGBColor(red, green, blue) = colour(look);
    RGBColor(red.midpoint(255), green.midpoint(255), blue.midpoint(255))
}

/// The outline of a marker around `centre`.
pub fn marker(look: usize, centre: Point, size: f64) -> Vec<Point> {
    let (corners, first_turn, radii) = MARKERS[look % MARKERS.len()];
    let corner = |corner: usize| {
        let (sine, cosine) = (TAU * (first_turn + corner as f64 / corners as f64)).sin_cos();
        let radius = size * radii[corner % radii.len()];
        (centre.0 + radius * sine, centre.1 - radius * cosine)
    };
    (0..corners).map(corner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_eleven_colours_lie_well_apart() {
        let channels = |RGBColor(red, green, blue)| [red, green, blue];
        for (one, other) in (0..11).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let pairs = channels(colour(one)).into_iter().zip(channels(colour(other)));
            let distance: u32 = pairs.map(|(a, b)| u32::from(a.abs_diff(b))).sum();
            assert!(distance >= 80, "{one} and {other}");
        }
    }
}
