//! The SDK and the example plugins, embedded so that an installed program can write them out.
//!
//! `cargo package` leaves out every folder with a `Cargo.toml` of its own, but packs what links lead to. So the files
//! live in `plugins/`, and `shipped/` holds links to them.

/// The C header.
pub const HEADER: &str = include_str!("shipped/stg2_plugin.h");

/// What `configs/dominance.toml` needs, by path from the project's root.
pub fn shipped_files() -> Vec<(&'static str, &'static str)> {
    vec![("plugins/sdk/include/stg2_plugin.h", HEADER)]
}
