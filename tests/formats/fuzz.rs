//! Seeded mutations of a file of each format. `STG2_FUZZ_ROUNDS` sets how many, for a longer run.

use std::panic::catch_unwind;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::instance_json;

use crate::support::{load, load_demands, sheet, workbook_parts, zipped};
use crate::{details, graphs, instances, risks, tools, version_2, workbooks};

const TEXTS: [&str; 19] = [
    instances::SAMPLE,
    version_2::SAMPLE,
    details::LINKS,
    details::DEMANDS,
    risks::RISKS,
    graphs::GML,
    graphs::GRAPHML,
    graphs::NODE_LINK,
    graphs::SNDLIB,
    graphs::SNDLIB_XML,
    graphs::GNPY,
    tools::NET2PLAN,
    tools::IETF,
    tools::GEOJSON,
    tools::EDGE_LIST,
    "# km\n3\n2\n1 2 40\n2 3 55\n",
    "Gbps  Mill  Quay  Tor\nMill           1    2\nQuay                3\n",
    "Plant\nid;from;to;km;Mbps;qty\nL1;Mill;Quay;1.200,5;10G;2\nL2;\"Quay\";Tor;3 mi;1,5;1\n",
    "km,Mill,Quay,Tor\nMill,0,1.5,-\nQuay,2,0,7\nTor,,7,0\n",
];

const PIECES: [&str; 30] = [
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "<",
    ">",
    "\"",
    ",",
    ";",
    "\n",
    "#",
    " ",
    "-",
    ".",
    "0",
    "e",
    "é",
    "İ",
    "\u{308}",
    "\u{2212}",
    "\u{a0}",
    "1e308",
    "-1e308",
    "4294967296",
    "NaN",
    "null",
    "&#0;",
    "\u{1b}",
];

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=bytes.len());
        let end = (at + random.random_range(0..12)).min(bytes.len());
        let piece = PIECES.choose(random).unwrap().as_bytes().to_vec();
        let digit = bytes[at..]
            .iter()
            .position(u8::is_ascii_digit)
            .map_or(at..at, |ahead| at + ahead..at + ahead + 1);
        let (range, with) = match random.random_range(0..6) {
            0 => (at..end, Vec::new()),
            1 => (at..at, piece),
            2 => (at..end, vec![random.random()]),
            3 => (0..0, bytes[at..end].to_vec()),
            4 => (at..at, bytes[at..end].to_vec()),
            _ => (digit, piece),
        };
        bytes.splice(range, with);
    }
}

/// A file is refused in a message fit for a terminal, or gives an instance that survives being written and read.
fn is_read(file: &[u8], seed: u64) -> bool {
    let outcome = match seed % 10 {
        0 | 5 => load_demands(file, "--capacity 1000000"),
        1 => risks::load_risks(file),
        2 => load(file, "--capacity 1000000 --max-stretch 1.5 --fail-sites"),
        _ => load(file, "--capacity 1000000"),
    };
    match &outcome {
        Ok(loaded) => {
            let mut written = Vec::new();
            instance_json::write(&loaded.instance, &mut written).unwrap();
            assert_eq!(instance_json::read(&written).unwrap(), loaded.instance);
            assert!(!loaded.notes.concat().contains(char::is_control));
        }
        Err(message) => assert!(!message.contains(|letter: char| letter.is_control() && letter != '\n')),
    }
    outcome.is_ok()
}

#[test]
fn no_mutated_file_reaches_a_panic_or_a_bad_instance() {
    let rounds: u64 = std::env::var("STG2_FUZZ_ROUNDS").map_or(2000, |rounds| rounds.parse().unwrap());
    let parts = workbook_parts(&workbooks::SHEETS.map(|(name, rows)| (name, sheet(rows))));
    let (mut read, mut failures) = (0, Vec::new());
    for seed in 0..rounds {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let file = if let Some(text) = TEXTS.get(random.random_range(0..=TEXTS.len())) {
            let mut file = text.as_bytes().to_vec();
            mutate(&mut file, &mut random);
            file
        } else {
            let (mut parts, part) = (parts.clone(), random.random_range(0..parts.len()));
            mutate(&mut parts[part].1, &mut random);
            zipped(&parts)
        };
        match catch_unwind(|| is_read(&file, seed)) {
            Ok(was_read) => read += u64::from(was_read),
            Err(_) => failures.push(seed),
        }
    }
    assert_eq!(failures, [0u64; 0], "the seeds that failed");
    assert!(
        (rounds / 20..rounds * 19 / 20).contains(&read),
        "{read} of {rounds} were read, so the mutations test little"
    );
}
