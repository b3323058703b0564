//! The plan file: what goes in comes out, and damage is an error.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::internals::{Map, PlanFile, RouteReport, Shown, export, listing};
use stg2_lab::{GroupId, LinkId, Plan, PlanFileError, Position, Scenario, verify};

use crate::examples::{file_bytes, kite_plan, on_threads, random_plan, written};
use crate::oracle::failures;
use crate::risky::{ducted_plan, risky_plan};

fn open(bytes: &[u8]) -> Result<PlanFile, PlanFileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    PlanFile::open(file.path())
}

fn read(bytes: &[u8]) -> Result<Plan, PlanFileError> {
    open(bytes)?.whole()
}

#[test]
fn a_plan_comes_back_whole_and_has_the_same_bytes_on_any_number_of_threads() {
    for (version, mut plan) in (0..10).flat_map(|seed| [(1, random_plan(seed)), (2, risky_plan(seed))]) {
        plan.instance.nodes[0].position = Some(Position::Planar { x: -0.1, y: 1e300 });
        plan.instance.nodes[1].position = Some(Position::Geographic { longitude: 13.4, latitude: -52.5 });
        plan.instance.nodes[2].name = "Łódź\n\0".into();
        let bytes = on_threads(1, || file_bytes(&plan));
        assert_eq!(bytes[..12], [&b"STG2PLAN"[..], &[version, 0, 0, 0]].concat());
        assert_eq!(on_threads(5, || file_bytes(&plan)), bytes);
        assert_eq!(read(&bytes).unwrap(), plan);
    }
}

#[test]
fn a_file_of_version_1_still_opens() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/version-1.plan");
    assert_eq!(stg2_lab::read_plan(&sample).unwrap(), kite_plan());
    assert_eq!(frames(&file_bytes(&kite_plan())), frames(&std::fs::read(sample).unwrap()));
}

#[test]
fn a_file_of_version_2_still_opens_and_is_valid() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/version-2.plan");
    let plan = stg2_lab::read_plan(&sample).unwrap();
    assert_eq!(plan, ducted_plan(&[]));
    assert_eq!(verify(&plan).unwrap().lightpaths, 4);
}

#[test]
fn one_scenario_can_be_read_without_the_others() {
    let plan = risky_plan(4);
    let bytes = file_bytes(&plan);
    for scenario in failures(&plan).iter().step_by(3).map(|failure| failure.scenario(&plan.instance)) {
        let part = open(&bytes).unwrap().only(scenario).unwrap();
        assert!(
            GroupId::all(plan.groups.len())
                .all(|id| part.route_of(id, scenario) == plan.route_of(id, scenario))
        );
    }
}

#[test]
fn every_cut_every_changed_byte_and_any_addition_is_an_error() {
    let bytes = file_bytes(&kite_plan());
    for position in 0..bytes.len() {
        assert!(read(&bytes[..position]).is_err(), "cut at {position}");
        let mut changed = bytes.clone();
        changed[position] ^= 1 << (position % 8);
        assert!(read(&changed).is_err(), "change at {position}");
    }
    assert!(read(&[&bytes[..], b"\n"].concat()).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn a_later_version_and_another_kind_of_file_are_told_apart() {
    assert!(read(b"STG2PLAN\x03\0\0\0").unwrap_err().to_string().contains("version 3"));
    assert!(read(b"{\"format\": \"stg2-instance/1\"}").unwrap_err().to_string().contains("not a plan file"));
}

/// The contents of the frames of a file, read by the layout in docs/plans.md.
fn frames(bytes: &[u8]) -> Vec<Vec<u8>> {
    let varint = |rest: &mut &[u8]| {
        let digits = rest.split_off(..=rest.iter().position(|&byte| byte < 0x80).unwrap()).unwrap();
        digits.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7f))
    };
    let (mut rest, mut frames) = (&bytes[12..bytes.len() - 32], Vec::new());
    while !rest.is_empty() {
        let (size, packed) = (varint(&mut rest), varint(&mut rest));
        frames.push(zstd::bulk::decompress(rest.split_off(..packed).unwrap(), size).unwrap());
    }
    frames
}

fn sealed(header: &[u8], frames: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    for frame in frames {
        let packed = zstd::bulk::compress(frame, 1).unwrap();
        bytes.extend(
            [frame.len(), packed.len()].iter().flat_map(|size| [*size as u8 | 0x80, (size >> 7) as u8]),
        );
        bytes.extend(packed);
    }
    [&bytes[..], blake3::hash(&bytes).as_bytes()].concat()
}

#[test]
fn nonsense_under_a_correct_checksum_is_refused_or_else_safe_to_verify_and_show() {
    [kite_plan(), ducted_plan(&[])].into_iter().for_each(try_nonsense);
}

fn try_nonsense(sound: Plan) {
    let bytes = file_bytes(&sound);
    let (header, original) = (&bytes[..12], frames(&bytes));
    assert_eq!(read(&sealed(header, &original)).unwrap(), sound);
    let (mut random, mut opened) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..1500 {
        let mut frames = original.clone();
        let frame = &mut frames[random.random_range(0..8usize).saturating_sub(5)];
        let position = random.random_range(0..frame.len());
        frame[position] =
            [random.random_range(0..8), random.random_range(0..8), random.random()][position % 3];
        let Ok(plan) = read(&sealed(header, &frames)) else { continue };
        opened += 1;
        let shown = Shown::new(&plan, 0, verify(&plan).is_err()).unwrap();
        written(|out| listing::write(&plan, out));
        written(|out| export::tables::routes(&shown, 2, out));
        written(|out| export::write_json(&shown, 2, out));
        RouteReport::new(&plan, Scenario::Double(LinkId(0), LinkId(1)).into(), None).to_string();
        Map::new(&shown).html(10_000);
    }
    assert!((100..1400).contains(&opened), "{opened}");
}
