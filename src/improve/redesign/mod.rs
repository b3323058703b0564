//! The redesign: simulated annealing of the lightpaths and working routes alone, which routes no scenario.
//!
//! In place of scenarios it watches *cuts*, and pays a price for each that is short of room. Prices rise while a shortage
//! lasts. The layout that it ends with may still lack a few lightpaths, which the planning of backup routes then lights.
//!
//! | Module | Holds |
//! |---|---|
//! | `id_set`, `noise` | small means of the searches |
//! | `grains`, `layout` | the units in which room is counted, and what is being changed |
//! | `cut`, `cut_table`, `priced` | one cut, many as bits, and a layout whose changes they price |
//! | `laying`, `grooming` | the links of a new lightpath, and a new working route |
//! | `annealer` | one thread's trials of moves |
//! | `separation`, `review` | the search for cuts that are short of room, and the prices of those that are watched |
//! | `annealing` | the outer loop |

mod annealer;
mod annealing;
mod cut;
mod cut_table;
mod grains;
mod grooming;
mod id_set;
mod laying;
mod layout;
mod noise;
mod priced;
mod review;
mod separation;

pub use annealing::{Pace, redesigned};
