//! The listing: a plan as plain text, for independent checkers and for plans of other solvers.

mod reader;
mod words;
mod writer;

pub use reader::{ListingError, read};
pub use writer::write;

const FORMAT: &str = "stg2-listing";
const VERSION: u32 = 1;
