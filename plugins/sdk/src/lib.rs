//! Write a strategy for stg2-lab: implement the trait of its family, and call [`export!`].
//!
//! | Trait | Decides |
//! |---|---|
//! | [`Dominance`] | which partial paths the search discards |
//! | [`Aggregation`] | which demands share a group |
//! | [`Ordering`] | which failure scenario is planned first |
//! | [`Reuse`] | which existing route a group takes |
//! | [`Bound`] | what the rest of a path is expected to cost |
//! | [`ArcCost`] | what the search pays for each arc |
//! | [`Wavelength`] | which free wavelength a new lightpath takes |
//! | [`GroupOrder`] | which group of a scenario gets its route first |
//! | [`Move`] | which change improvement tries next |
//!
//! Lengths are metres and volumes Mbps. Nodes and links are positions in the instance, from 0. Each worker thread makes
//! its own value of a strategy. A panic ends the run with its message.
//!
//! An *event* is the failure of a link or of a [`Risk`]. Event `i` is link `i`, and the risks follow the last link.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod abi;
#[doc(hidden)]
pub mod export;
mod families;
mod layout;
mod network;
mod parameter;
mod search;
pub mod testing;
mod testing_moves;

pub use abi::{Candidate, Demand, Link, Neighbour, Pending, Request, Unrouted};
pub use families::{
    Aggregation, ArcCost, ArcKind, Bound, Choice, Dominance, GroupOrder, Move, NewLightpath, Ordering,
    Promise, Reuse, Scope, Strike, Wavelength,
};
pub use layout::{Group, Layout, Lit, Proposal};
pub use network::{Installed, Network, Risk, Service};
pub use parameter::{Parameter, Setup};
pub use search::{Bucket, Label, Layer, Search};

/// The cost of a path, in fixed point: [`COST_UNIT`] is the paper's cost of 1.
pub type Cost = u32;

/// The least that one link costs in the paper.
pub const COST_UNIT: Cost = abi::COST_UNIT;

/// Makes the crate a plugin with these strategies, whose version is the crate's.
///
/// Write `export!(dominance: MyRule);`, or list several: `export!(dominance: First, dominance: Second, bound: Third);`.
/// The families are `dominance`, `aggregation`, `ordering`, `reuse`, `bound`, `arc_cost`, `wavelength`, `group_order`
/// and `move`.
#[macro_export]
macro_rules! export {
    (@record move $strategy:ty) => { $crate::export::r#move::<$strategy>() };
    (@record $family:ident $strategy:ty) => { $crate::export::$family::<$strategy>() };
    ($($family:ident: $strategy:ty),+ $(,)?) => {
        /// The library's descriptor.
        #[unsafe(no_mangle)]
        pub extern "C" fn stg2_plugin_entry() -> *const $crate::abi::Plugin {
            $crate::export::plugin(env!("CARGO_PKG_VERSION"), || vec![$($crate::export!(@record $family $strategy)),+])
        }
    };
}
