//! The interchangeable parts of the heuristic: a folder a family, with its trait and a file a strategy.

pub mod aggregation;
pub mod arc_cost;
pub mod bound;
mod descriptor;
pub mod dominance;
pub mod group_order;
mod idle;
pub mod improvement;
pub mod ordering;
mod registry;
pub mod reuse;
pub mod wavelength;

pub use descriptor::{Context, Factory, Family, Fault, Maker, Strategy};
pub use idle::{IdleSetting, Task};
pub use registry::{Registry, SettingsError};

/// The cost of a path, in fixed point: [`COST_UNIT`] is the paper's cost of 1.
pub type Cost = u32;

/// The least that one link costs in the paper.
pub const COST_UNIT: Cost = 256;

/// Declares a family's built-in strategies: each is a module with a function `strategy()`.
macro_rules! built_in {
    ($($module:ident,)*) => {
        $(mod $module;)*

        pub(super) fn built_in() -> Vec<$crate::strategy::Strategy> {
            vec![$($module::strategy()),*]
        }
    };
}
use built_in;
