//! Files past the limits, and files made to exhaust a reader.

use std::fs::File;

use stg2_lab::ImportOptions;

use crate::instances::SAMPLE;
use crate::support::{assert_refused, folder, load, load_demands, workbook_parts, zipped};

#[test]
fn deep_nesting_is_refused_in_every_format() {
    let deep = 100_000;
    for file in [
        format!("{{\"nodes\": {}", "[".repeat(deep)),
        format!("graph [ {}", "a [ ".repeat(deep)),
        format!("<graphml>{}{}</graphml>", "<a>".repeat(deep), "</a>".repeat(deep)),
    ] {
        assert_refused(load(file, ""), &["nested too deeply"]);
    }
}

#[test]
fn xml_entities_are_neither_expanded_nor_fetched() {
    for declaration in ["\"ha ha\"", "SYSTEM \"other.txt\""] {
        let file = format!("<!DOCTYPE graphml [\n<!ENTITY a {declaration}>]><graphml>&a;</graphml>");
        assert_refused(load(file, ""), &["line 2: XML entities are not read"]);
    }
}

#[test]
fn a_huge_file_is_refused_by_its_size() {
    let folder = folder(&[]);
    let path = folder.path().join("huge");
    File::create(&path).unwrap().set_len(1 << 30).unwrap();
    let message = stg2_lab::load(&path, &ImportOptions::default()).unwrap_err().to_string();
    assert!(message.contains("64 MiB"), "{message}");
}

#[test]
fn a_workbook_that_unzips_to_too_much_is_refused() {
    let mut archive = zipped(&workbook_parts(&[("Links", String::new())]));
    // The unzipped size stands 24 bytes into a part's entry in the archive's directory.
    let entry = archive.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert_refused(load(archive, ""), &["once unzipped"]);
}

#[test]
fn too_many_nodes_and_too_long_a_name_are_refused() {
    let nodes = SAMPLE.replace("\"nodes\":[", &format!("\"nodes\":[{}", "{},".repeat(30_000)));
    assert_refused(load(nodes, ""), &["limit is 30000 nodes"]);
    assert_refused(
        load(format!("from,to,km\n{},B,1\n", "a".repeat(501)), ""),
        &["line 2", "limit is 500 bytes"],
    );
}

#[test]
fn traffic_that_would_split_without_end_is_refused_before_it_is_split() {
    assert_refused(load_demands("a,b,gbps\nMill,Tor,9e8\n", ""), &["9000000 demands", "--demand-unit"]);
    assert_refused(load_demands("a,b,gbps\nMill,Tor,1e300\n", ""), &["above the limit"]);
}

#[test]
fn a_flood_of_bad_rows_is_cut_short_and_cannot_steer_the_terminal() {
    let message = load(format!("from,to,km\n{}", "A,B,\u{1b}[2J\n".repeat(500)), "").unwrap_err();
    assert!(
        message.contains("500 problems") && message.ends_with("and 480 more") && !message.contains('\u{1b}'),
        "{message}"
    );
}
