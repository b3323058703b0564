//! The choices that decide a run: parameters, their values, and the named variants.

mod parameter;
mod table;
mod value;
mod variants;

pub use parameter::{Kind, Parameter};
pub use table::{REDESIGN_SHARE, core_parameters, steeper_beta};
pub use value::{Settings, Value};
pub use variants::{FAST, VARIANTS};
