//! Reads any bytes as a network, as demands and as nodes. From the project's root, with some networks in SEEDS:
//!
//!     cargo +nightly fuzz run --fuzz-dir tests/fuzz --sanitizer none readers SEEDS -- -max_len=2000

#![no_main]

use std::sync::LazyLock;

use stg2_lab::internals::instance_json;
use stg2_lab::{ImportOptions, load};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [file, triangle] = ["file", "triangle"].map(|name| FOLDER.path().join(name));
    std::fs::write(&file, bytes).unwrap();
    std::fs::write(&triangle, "from,to,km\n1,2,1\n2,3,1\n3,1,1\n").unwrap();
    let mut options = ImportOptions::default();
    // Large wavelengths keep a huge volume from splitting into millions of demands.
    options.capacity = Some(1e6);
    let network = match bytes.len() % 8 {
        0 | 1 => options.demands.insert(file).with_file_name("triangle"),
        2 => options.nodes.insert(file).with_file_name("triangle"),
        _ => file,
    };
    match load(&network, &options) {
        Ok(loaded) => {
            let mut written = Vec::new();
            instance_json::write(&loaded.instance, &mut written).unwrap();
            assert_eq!(instance_json::read(&written).unwrap(), loaded.instance);
            assert!(!loaded.notes.concat().contains(char::is_control));
        }
        Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n')),
    }
});
