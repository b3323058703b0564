//! XLSX workbooks.

use crate::support::{
    assert_noted, assert_refused, demands, links, load, sheet, workbook, workbook_parts, zipped,
};

pub const SHEETS: [(&str, &str); 4] = [
    ("Read me", "Survey of the plant"),
    ("Sheet2", "|101|102\n'101|0|1.125\n'102|0|0"),
    ("Sheet3", "Fibres\n\n|Node A|Node Z|Length (km)\n|101|'102|1.125\n|'101|103|"),
    ("Sheet4", "Site|X|Y\n'101|0|0\n102|1|1\n103|3|4"),
];

#[test]
fn sheets_are_told_by_their_headers_and_numbers_match_text() {
    let loaded = load(workbook(&SHEETS), "").unwrap();
    assert_eq!(links(&loaded), "101-102 1.125, 101-103 5");
    assert_eq!(demands(&loaded), "101-102 1.125");
    assert_noted(&loaded, "1 sheet not used: `Read me`");
}

#[test]
fn two_sheets_of_demands_need_a_choice() {
    let file = workbook(&[
        ("Links", "from|to|km\nA|B|1"),
        ("2030", "from|to|gbps\nA|B|10"),
        ("2035", "from|to|gbps\nA|B|40"),
    ]);
    assert_refused(load(&file, ""), &["`2030`, `2035`", "--sheet demands="]);
    assert_eq!(demands(&load(&file, "--sheet demands=2035").unwrap()), "A-B 40");
    assert_refused(load(&file, "--sheet demands=2040"), &["no sheet `2040`"]);
}

#[test]
fn bad_rows_of_all_sheets_are_named_with_sheet_and_line() {
    let file = workbook(&[
        ("Links", "from|to|km\nMill|Quay|1\n\nQuay|Tor|far"),
        ("Demands", "from|to|gbps\nMil|Quay|1"),
    ]);
    assert_refused(
        load(file, ""),
        &["sheet `Links`, line 4: `far`", "sheet `Demands`, line 2: there is no node `Mil`"],
    );
}

#[test]
fn a_cell_in_the_farthest_corner_costs_nothing() {
    let rows = sheet("from|to|km\nA|B|1") + "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    assert_refused(load(zipped(&workbook_parts(&[("Links", rows)])), ""), &["line 1048576"]);
}

#[test]
fn other_archives_and_cut_off_workbooks_are_refused() {
    assert_refused(load(zipped(&[("links.csv".into(), b"a,b,km".to_vec())]), ""), &["unpack it"]);
    assert_refused(load(&workbook(&SHEETS)[..400], ""), &["cannot read the workbook"]);
}

#[test]
fn a_formula_counts_by_its_stored_value_and_is_refused_without_one() {
    let with_cell = |cell: &str| {
        let rows = sheet("km|A|B|C\nA||4|9\nB|||7").replace("<c r=\"D2\"><v>9</v></c>", cell);
        load(zipped(&workbook_parts(&[("Links", rows)])), "")
    };
    assert_eq!(links(&with_cell("<c r=\"D2\"><f>4+7</f><v>11</v></c>").unwrap()), "A-B 4, A-C 11, B-C 7");
    assert_eq!(links(&with_cell("<c r=\"D2\" t=\"str\"><f>T(1)</f><v></v></c>").unwrap()), "A-B 4, B-C 7");
    assert_refused(with_cell("<c r=\"D2\"><f>4+7</f><v/></c>"), &["line 2", "column 4 has no stored value"]);
}
