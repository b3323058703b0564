//! The largest instances that the program takes.

use super::Mbps;

/// The most nodes in an instance.
pub const NODES: usize = 30_000;
/// The most links in an instance. The solver plans the square of this many scenarios.
pub const LINKS: usize = 30_000;
/// The most risks in an instance. The solver keeps the ids of events, links and risks together, in 16 bits.
pub const RISKS: usize = 35_000;
/// The most demands in an instance, after those above one wavelength are split.
pub const DEMANDS: usize = 2_000_000;
/// The most wavelengths on a link.
pub const WAVELENGTHS: u32 = 1024;
/// The largest capacity of a wavelength. Twice this fits an `i32`.
pub const CAPACITY: Mbps = Mbps(1_000_000_000);
