//! Tables of risks, Net2Plan's groups, site failures and the largest stretch.

use stg2_lab::{Loaded, Metres};

use crate::support::{assert_noted, assert_refused, load, load_files, risks, workbook};
use crate::{tools, version_2};

const LINKS: &str =
    "id,from,to,km,duct\na,Mill,Quay,10,river\nb,Quay,Tor,20,\nc,Tor,Mill,40,\nd,Tor,Mill,45,\n";
pub const RISKS: &str = "risk,links,nodes,alone\nbridge,a; b,,\nflood,Quay - Tor,Mill,yes\nriver,c d,,no\n";

pub fn load_risks(table: impl AsRef<[u8]>) -> Result<Loaded, String> {
    load_files(&[("links", LINKS.as_bytes()), ("ducts", table.as_ref())], "--risks ducts")
}

#[test]
fn a_row_is_a_risk_and_adds_to_the_one_that_the_links_name() {
    assert_eq!(risks(&load_risks(RISKS).unwrap()), "river: a c d; bridge: a b; flood: b Mill alone");
}

#[test]
fn a_row_is_a_member_by_its_id_or_by_its_ends() {
    for (table, expected) in [
        ("SRLG;Link ID\n7;a\n7;B\n8;c\n", "7: a b; 8: c"),
        ("Duct,From,To\nx,Quay,mill\n,Quay,Tor\ny,Mill,Tor\n", "x: a b; y: c d"),
        ("duct,link,from,to\nx,c,Mill,Tor\n", "x: c"),
        ("name,member\nx,b\nx,Mill\n", "x: b Mill"),
        ("id,Link 1,Link 2\nx,a,d\n", "x: a d"),
        (r#"[{"id": "x", "links": ["a"], "nodes": ["Quay", "Tor"], "alone": true}]"#, "x: a Quay Tor alone"),
    ] {
        assert_eq!(risks(&load_risks(table).unwrap()), format!("river: a; {expected}"), "{table}");
    }
}

#[test]
fn the_faults_of_a_table_of_risks_name_its_file_and_lines() {
    let table = "risk,links,nodes\nx,a; q,\ny,,Mil\nz,Mill - Mill,\n";
    assert_refused(
        load_risks(table),
        &["3 problems", "ducts: line 2: there is no link `q`", "line 3: there is no node `Mil`", "line 4"],
    );
    let table = "risk,link,alone\nx,a,yes\nx,b,no\ny,c,perhaps\n";
    assert_refused(load_risks(table), &["line 3: this row and line 2 disagree", "line 4: `alone` must be"]);
    assert_refused(load_risks("x,a\ny,b\n"), &["found no header of risks"]);
}

#[test]
fn a_link_answers_to_the_id_of_either_direction() {
    let links = b"id,from,to,km\nout,Mill,Quay,5\nback,Quay,Mill,5\n";
    let loaded = load_files(&[("links", links), ("ducts", b"risk,link\nx,back\n")], "--risks ducts");
    assert_eq!(risks(&loaded.unwrap()), "x: out");
}

#[test]
fn a_workbook_may_hold_the_risks_on_a_sheet() {
    let file = workbook(&[
        ("Ducts", "Duct|From|To\nx|Mill|Quay\nx|Quay|Tor"),
        ("Plant", "From|To|km\nMill|Quay|1\nQuay|Tor|2"),
        ("Next year", "From|To|Gbps|Max km\nMill|Tor|10|50"),
    ]);
    let loaded = load(file, "").unwrap();
    assert_eq!(risks(&loaded), "x: e0 e1");
    assert_eq!(loaded.instance.demands[0].max_length, Some(Metres(50_000)));
}

#[test]
fn net2plan_gives_its_shared_risk_groups_in_the_old_way_and_the_new() {
    let groups = r#"<srg id="30" name="river" nodes="" links="20 21 10"/><srg id="31" nodes="8" links=""/>
        <srg id="32"><node id="7"/><link layerId="2" linkId="21"/></srg><srg id="33" links="10"/>"#;
    let loaded = load(tools::NET2PLAN.replace(r#"<srg id="30"/>"#, groups), "").unwrap();
    assert_eq!(risks(&loaded), "river: 20; srg 31: Quay; srg 32: 20 Mill");
    assert_noted(&loaded, "without 1 link outside the layer");
    assert_noted(&loaded, "not used: `srg 33`");
}

#[test]
fn every_site_gets_one_risk() {
    let sites = |flags| risks(&load(version_2::SAMPLE, flags).unwrap());
    let own = "river duct: across north; site Quay: Quay alone";
    assert_eq!(
        sites("--fail-sites"),
        format!("{own}; site Mill: Mill alone; site Tor: Tor alone; site Weir: Weir alone")
    );
    assert_eq!(
        sites("--fail-sites=paired"),
        format!("{own}; site Mill: Mill; site Tor: Tor; site Weir: Weir")
    );
    let namesake = load(version_2::SAMPLE.replace("river duct", "site Tor"), "--fail-sites").unwrap();
    assert!(risks(&namesake).contains("site Tor#2: Tor alone"));
}

#[test]
fn the_largest_stretch_limits_working_routes_where_it_is_tighter() {
    let links = b"from,to,km\nMill,Quay,60\nQuay,Tor,40\nMill,Tor,130\nTor,Weir,700\nWeir,Hut,0.003\n";
    let traffic = b"from,to,gbps,max_working_km\nMill,Tor,1,\nMill,Quay,1,65\nQuay,Tor,1,9\nMill,Weir,1,\nWeir,Hut,1,\n";
    let limited = |flag: &str| {
        load_files(&[("links", links), ("traffic", traffic)], &format!("--demands traffic {flag}"))
    };
    let loaded = limited("--max-stretch 1.15").unwrap();
    let limits: Vec<_> = loaded.instance.demands.iter().map(|demand| demand.max_working_length).collect();
    assert_eq!(
        limits,
        [Some(115_000), Some(65_000), Some(9000), None, Some(3)].map(|limit| limit.map(Metres))
    );
    assert_noted(&loaded, "does not limit 1 demand");
    for stretch in ["0.9", "nan"] {
        assert_refused(limited(&format!("--max-stretch {stretch}")), &["--max-stretch must be at least 1"]);
    }
}

#[test]
fn a_pinned_route_beyond_the_stretch_is_blamed_on_the_flag() {
    let outcome = load(version_2::SAMPLE, "--max-stretch 1.3");
    assert_refused(outcome, &["2 problems", "demands[0]", "limit of 195 km", "comes from --max-stretch 1.3"]);
}
