//! Tables as people save them.

use crate::support::{assert_noted, assert_refused, demands, links, load, load_demands, load_files};

const CLEAN: &str = "source,target,length_km\nMill,Tromsø,1200.5\nTromsø,Tor,0\n";
const READ: &str = "Mill-Tromsø 1200.5, Tromsø-Tor 0";

#[test]
fn every_encoding_and_line_end_gives_the_same_links() {
    let little_endian = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for file in [
        format!("\u{feff}{CLEAN}").into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        little_endian(&format!("\u{feff}{CLEAN}")),
        little_endian(CLEAN),
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.chars().map(|letter| letter as u8).collect(),
    ] {
        assert_eq!(links(&load(file, "").unwrap()), READ);
    }
}

#[test]
fn a_guessed_code_page_is_noted_and_can_be_chosen() {
    let file = b"from,to,km\nP\xf8erov,Zlin,30\n";
    assert_noted(&load(file, "").unwrap(), "read as windows-1252; --encoding");
    assert_eq!(links(&load(file, "--encoding windows-1250").unwrap()), "Přerov-Zlin 30");
}

#[test]
fn delimiters_titles_headers_and_units_do_not_change_the_links() {
    for file in [
        "Plant, north, 2031\nby site, all\n\n;FROM ; To;Distance [km]\n;Mill;Tromsø;1.200,5\n;;;\n; tromsø ;Tor;0\n",
        "A-End\tZ-End\tLength (m)\nMill\tTromsø\t1200500\nTromsø\tTor\t0\nTotal\t\t1200500\n",
        "sep=;\nnodeA;nodeB;len\nMill;Tromsø;1 200,5 km\n# spur\nTromsø;Tor;0m\n",
        "Length,Site 2,Site 1\n\"1,200.5\",Tromsø,Mill\n0,Tor,Tromsø\n",
        "src|dst|dist|unit\nMill|Tromsø|1200500|m\nTromsø|Tor|0|km\n",
        "from,to,length\n,,[m]\nMill,Tromsø,1200500\nTromsø,Tor,0\n",
        "Mill  Tromsø 1200.5\nTromsø Tor 0\n",
        "Mill,Tromsø,1200.5\nTromsø,Tor,0\n",
    ] {
        assert_eq!(links(&load(file, "").unwrap()), READ, "{file}");
    }
}

#[test]
fn miles_are_converted_and_unused_columns_are_named() {
    let loaded = load("id,from,to,miles,owner\nL9,A,B,100,us\n", "").unwrap();
    assert_eq!((links(&loaded).as_str(), loaded.instance.links[0].name.as_str()), ("A-B 160.934", "L9"));
    assert_noted(&loaded, "1 length converted from miles");
    assert_noted(&loaded, "1 column of the links not used: `owner`");
    assert_eq!(links(&load("a,b,length\nA,B,2500\n", "--length-unit m").unwrap()), "A-B 2.5");
}

#[test]
fn a_number_with_two_readings_follows_its_column_or_is_refused() {
    assert_eq!(links(&load("a;b;km\nA;B;1.250\nB;C;2,5\n", "").unwrap()), "A-B 1250, B-C 2.5");
    assert_eq!(links(&load("a,b,km\nA,B,1.250\n", "").unwrap()), "A-B 1.25");
    assert_refused(load("a;b;km\nA;B;1.250\n", ""), &["line 2", "`1.250`", "--decimal"]);
    assert_refused(load("a\tb\tkm\nA\tB\t1,250\n", ""), &["--decimal"]);
    assert_eq!(links(&load("a;b;km\nA;B;1.250\n", "--decimal comma").unwrap()), "A-B 1250");
    assert_refused(load("a,b,km\nA,B,12,5\n", ""), &["line 2", "`5` has no header"]);
}

#[test]
fn rival_columns_are_refused_until_the_user_picks_one() {
    let file = "from,to,length,distance\nA,B,1,2\n";
    assert_refused(load(file, ""), &["`length` and `distance`", "--column length="]);
    assert_eq!(links(&load(file, "--column length=Distance").unwrap()), "A-B 2");
    assert_eq!(links(&load(file, "--column length=#3").unwrap()), "A-B 1");
    assert_refused(load("from,to,km\nA,B,1\n", "--column length=span"), &["`span`"]);
    assert_refused(load("here,there,km\nA,B,1\n", ""), &["`here`", "--column source="]);
    assert_eq!(
        links(&load("here,there,km\nA,B,1\n", "--column source=here --column target=there").unwrap()),
        "A-B 1"
    );
}

#[test]
fn bad_rows_are_reported_together_with_their_lines() {
    assert_refused(
        load("from,to,km\r\n\r\nA,B,far\r\n\"A\nB\",C,1\r\n,C,1\r\nC,D,\r\nD,E,-4\r\n", ""),
        &[
            "4 problems",
            "line 3: `far` is no length",
            "line 6: the source is empty",
            "line 7: the length is empty",
            "line 8",
        ],
    );
}

#[test]
fn opposite_links_merge_only_where_nearly_every_row_has_one() {
    let mirrored = "from,to,km\nA,B,5\nA,B,9\nB,A,9\nB,A,6\n";
    let loaded = load(mirrored, "").unwrap();
    assert_eq!(links(&loaded), "A-B 6, A-B 9");
    assert_noted(&loaded, "2 pairs of opposite links merged (1 of unequal lengths");
    assert_eq!(load(mirrored, "--opposite-links keep").unwrap().instance.links.len(), 4);
    let partly = "from,to,km\nA,B,5\nB,A,5\nB,C,1\n";
    assert_eq!(links(&load(partly, "").unwrap()), "A-B 5, B-A 5, B-C 1");
    assert_eq!(links(&load(partly, "--opposite-links merge").unwrap()), "A-B 5, B-C 1");
}

#[test]
fn a_name_matches_despite_case_accents_and_number_format() {
    let loaded = load("from,to,km\nKöln,007,1\nKO\u{308}LN,7.0,2\n1.1,1.10,3\n", "").unwrap();
    assert_eq!(links(&loaded), "Köln-007 1, Köln-007 2, 1.1-1.10 3");
    assert_noted(&loaded, "2 names matched");
}

#[test]
fn a_table_of_nodes_gives_lengths_and_catches_slips() {
    let nodes = b"Code,City,Lat,Long\nP,Port,0,179.5\nQ,Quay,0,179.5 W\n";
    let with_nodes = |links: &[u8]| load_files(&[("links", links), ("nodes", nodes)], "--nodes nodes");
    // One degree of the equator is 6371 km times pi over 180.
    assert_eq!(links(&with_nodes(b"from,to,km\nP,Quay,\nP,Q,150\n").unwrap()), "P-Q 111.195, P-Q 150");
    assert_refused(with_nodes(b"from,to\nP,R\n"), &["links: line 2: there is no node `R`"]);
    let planar = load_files(
        &[("links", b"from,to\nP,Q\n"), ("nodes", b"name,x,y\nP,0,0\nQ,30,40\n")],
        "--nodes nodes --length-factor 1.5",
    );
    assert_eq!(links(&planar.unwrap()), "P-Q 75");
}

#[test]
fn volumes_take_their_unit_from_the_cell_then_the_header() {
    let loaded = load_demands(
        "Demand,From,To,Rate (Mb/s),Qty\nx,Mill,Tor,500,2\ny,quay,Tor,10G,\nz,Quay,Mill,2.5 Gbit/s,1\n",
        "",
    )
    .unwrap();
    assert_eq!(demands(&loaded), "Mill-Tor 0.5, Mill-Tor 0.5, Quay-Tor 10, Quay-Mill 2.5");
    assert_refused(
        load_demands("from,to,gbps\nMill,Tor,10 km\n", ""),
        &["traffic: line 2: `10 km` is no volume"],
    );
    assert_refused(load_demands("from,to,note\nMill,Tor,x\n", ""), &["--column volume="]);
}

#[test]
fn the_larger_direction_of_a_matrix_counts() {
    let matrix = "Forecast in Mbps\nfrom/to;Mill;Quay;Tor;Total\nMill;-;1000;0;1000\nQuay;2500;-;;2500\nTor;300;;-;300\n";
    assert_eq!(demands(&load_demands(matrix, "").unwrap()), "Quay-Mill 2.5, Tor-Mill 0.3");
    assert_eq!(
        demands(&load_demands(matrix, "--opposite-demands keep").unwrap()),
        "Mill-Quay 1, Quay-Mill 2.5, Tor-Mill 0.3"
    );
    assert_eq!(demands(&load_demands(",Quay,Tor\nMill,1,2\n", "").unwrap()), "Mill-Quay 1, Mill-Tor 2");
    assert_refused(
        load_demands(",Mill,Quay,Torr\nMill,0,1,1\nQuay,1,0,1\n", ""),
        &["line 1", "did you mean `Tor`?"],
    );
}

#[test]
fn a_matrix_is_a_network_only_where_it_holds_lengths() {
    assert_eq!(links(&load("km,A,B,C\nA,0,4,\nB,4,0,7\nC,,7,0\n", "").unwrap()), "A-B 4, B-C 7");
    assert_refused(load(",A,B\nA,0,4\nB,4,0\n", ""), &["--demands", "--length-unit"]);
}

#[test]
fn a_list_of_numbered_nodes_is_no_matrix() {
    let links = b"id,from,to,km\nL1,1,2,3\nL2,2,3,1\nL3,3,1,2\n";
    let loaded = load_files(
        &[("links", links), ("traffic", b"id,from,to,gbps\nD1,1,2,3\nD2,2,3,1\n")],
        "--demands traffic",
    );
    assert_eq!(demands(&loaded.unwrap()), "1-2 3, 2-3 1");
}

#[test]
fn a_stray_byte_in_utf8_is_refused_with_its_line() {
    assert_refused(load([CLEAN.as_bytes(), b"Tor,K\xf6ln,1\n"].concat(), ""), &["line 4", "not UTF-8"]);
}

#[test]
fn a_header_of_10g_counts_circuits() {
    assert_eq!(demands(&load_demands("from,to,Demand (10G)\nMill,Tor,3\n", "").unwrap()), "Mill-Tor 30");
}

#[test]
fn remarks_beside_a_matrix_are_left_out_and_no_demands_at_all_are_refused() {
    let loaded = load_demands(",Mill,Quay,Tor,Remarks\nMill,0,1,0,new\nQuay,0,0,2,\n", "").unwrap();
    assert_eq!(demands(&loaded), "Mill-Quay 1, Quay-Tor 2");
    assert_noted(&loaded, "`Remarks`");
    assert_refused(load_demands("from,to,gbps\n", ""), &["traffic: the file holds no demands"]);
}
