//! The SDK and the example plugins, embedded so that an installed program can write them out.
//!
//! `cargo package` leaves out every folder with a `Cargo.toml` of its own, but packs what links lead to. So the files
//! live in `plugins/`, and `shipped/` holds links to them.

/// A path from the project's root, and the file's text.
type File = (&'static str, &'static str);

/// The C header.
pub const HEADER: &str = include_str!("shipped/stg2_plugin.h");

macro_rules! sdk_sources {
    ($($file:literal),*) => {
        [$((concat!("plugins/sdk/src/", $file), include_str!(concat!("shipped/sdk/", $file)))),*]
    };
}

macro_rules! rust_examples {
    ($($name:literal),*) => {
        [$(
            (concat!("plugins/", $name, "/Cargo.toml"), include_str!(concat!("shipped/", $name, ".toml"))),
            (concat!("plugins/", $name, "/src/lib.rs"), include_str!(concat!("shipped/", $name, ".rs"))),
        )*]
    };
}

/// The SDK and the examples, which `configs/dominance.toml` needs.
pub fn shipped_files() -> Vec<File> {
    let sdk = sdk_sources!(
        "abi.rs",
        "export/dominance.rs",
        "export/families.rs",
        "export/mod.rs",
        "families.rs",
        "layout.rs",
        "lib.rs",
        "network.rs",
        "parameter.rs",
        "search.rs",
        "testing.rs",
        "testing_moves.rs"
    );
    let examples = rust_examples!(
        "adjacent-first",
        "cost-slack",
        "direct-backup",
        "even-groups",
        "exact-inclusion",
        "heaviest-first",
        "hop-cost",
        "least-blocking",
        "least-borrowed",
        "paper-rules",
        "weighted-hops"
    );
    let others = [
        ("plugins/sdk/Cargo.toml", include_str!("shipped/sdk.toml")),
        ("plugins/sdk/include/stg2_plugin.h", HEADER),
        ("plugins/label-cap/plugin.c", include_str!("shipped/label-cap.c")),
    ];
    [&sdk[..], &examples, &others].concat()
}

/// The files in a folder such as `plugins/sdk/`, by their paths within it.
pub fn files_in(folder: &str) -> impl Iterator<Item = File> {
    shipped_files().into_iter().filter_map(move |(path, text)| Some((path.strip_prefix(folder)?, text)))
}
