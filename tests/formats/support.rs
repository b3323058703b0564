//! Files in a scratch folder, options as flags, and instances as short text.

use std::io::{Cursor, Write};

use clap::Parser;
use stg2_lab::{ImportOptions, Instance, Loaded, NodeId, Risk};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: ImportOptions,
}

pub fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

/// Loads the first of `files`; `flags` may name the others.
pub fn load_files(files: &[(&str, &[u8])], flags: &str) -> Result<Loaded, String> {
    let folder = folder(files);
    let mut options = Flags::parse_from(["test"].into_iter().chain(flags.split_whitespace())).options;
    options.nodes = options.nodes.map(|name| folder.path().join(name));
    options.demands = options.demands.map(|name| folder.path().join(name));
    options.risks = options.risks.map(|name| folder.path().join(name));
    stg2_lab::load(&folder.path().join(files[0].0), &options).map_err(|error| error.to_string())
}

pub fn load(file: impl AsRef<[u8]>, flags: &str) -> Result<Loaded, String> {
    load_files(&[("network", file.as_ref())], flags)
}

/// Loads `demands` beside a triangle of the nodes Mill, Quay and Tor.
pub fn load_demands(demands: impl AsRef<[u8]>, flags: &str) -> Result<Loaded, String> {
    let links = b"source,target,km\nMill,Quay,1\nQuay,Tor,1\nTor,Mill,1\n";
    load_files(&[("links", links), ("traffic", demands.as_ref())], &format!("--demands traffic {flags}"))
}

fn pair(instance: &Instance, ends: [NodeId; 2]) -> String {
    ends.map(|end| instance.nodes[end.index()].name.as_str()).join("-")
}

/// As `A-B 1.5, B-C 2`, in km.
pub fn links(loaded: &Loaded) -> String {
    let instance = &loaded.instance;
    instance
        .links
        .iter()
        .map(|link| format!("{} {}", pair(instance, link.ends), link.length.km()))
        .collect::<Vec<_>>()
        .join(", ")
}

/// As `A-B 1.5, B-C 2`, in Gbps.
pub fn demands(loaded: &Loaded) -> String {
    let instance = &loaded.instance;
    instance
        .demands
        .iter()
        .map(|demand| format!("{} {}", pair(instance, demand.terminals), demand.volume.gbps()))
        .collect::<Vec<_>>()
        .join(", ")
}

/// As `duct: e0 e1; site: A alone`.
pub fn risks(loaded: &Loaded) -> String {
    let instance = &loaded.instance;
    let describe = |risk: &Risk| {
        let links = risk.links.iter().map(|link| instance.links[link.index()].name.as_str());
        let nodes = risk.nodes.iter().map(|node| instance.nodes[node.index()].name.as_str());
        let words: Vec<&str> = links.chain(nodes).chain(risk.alone.then_some("alone")).collect();
        format!("{}: {}", risk.name, words.join(" "))
    };
    instance.risks.iter().map(describe).collect::<Vec<_>>().join("; ")
}

#[track_caller]
pub fn assert_noted(loaded: &Loaded, words: &str) {
    assert!(
        loaded.notes.iter().any(|note| note.contains(words)),
        "no note with {words:?} in {:#?}",
        loaded.notes
    );
}

#[track_caller]
pub fn assert_refused(outcome: Result<Loaded, String>, phrases: &[&str]) {
    let message = outcome.map(|loaded| links(&loaded)).unwrap_err();
    for phrase in phrases {
        assert!(message.contains(phrase), "no {phrase:?} in {message}");
    }
}

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(name.as_str(), SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The rows of a sheet from lines of cells parted by `|`. A number becomes a number cell, unless it starts with `'`.
pub fn sheet(rows: &str) -> String {
    let row = |(line, row): (usize, &str)| {
        let cells = ('A'..).zip(row.split('|')).map(|(column, text)| match text.parse::<f64>() {
            Ok(_) => format!("<c r=\"{column}{line}\"><v>{text}</v></c>"),
            Err(_) => format!(
                "<c r=\"{column}{line}\" t=\"inlineStr\"><is><t>{}</t></is></c>",
                text.trim_start_matches('\'')
            ),
        });
        format!("<row r=\"{line}\">{}</row>", cells.collect::<String>())
    };
    (1..).zip(rows.lines()).map(row).collect()
}

/// The parts of an XLSX file with these sheets, each a name and its rows.
pub fn workbook_parts(sheets: &[(&str, String)]) -> Vec<(String, Vec<u8>)> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut listed, mut related) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{number}\" r:id=\"r{number}\"/>");
        related += &format!(
            "<Relationship Id=\"r{number}\" Type=\"{OFFICE}/worksheet\" Target=\"worksheets/{number}.xml\"/>"
        );
        parts.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root =
        format!("<Relationship Id=\"r\" Type=\"{OFFICE}/officeDocument\" Target=\"xl/workbook.xml\"/>");
    parts.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    parts.push((
        "xl/workbook.xml".into(),
        format!("<workbook xmlns:r=\"{OFFICE}\"><sheets>{listed}</sheets></workbook>"),
    ));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")));
    parts.into_iter().map(|(name, text)| (name, text.into_bytes())).collect()
}

pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    zipped(&workbook_parts(&sheets.iter().map(|&(name, rows)| (name, sheet(rows))).collect::<Vec<_>>()))
}
