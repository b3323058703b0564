//! Lists and matrices whose rows, columns or numbers could be taken for something else.

use crate::support::{assert_noted, assert_refused, demands, links, load, load_demands, load_files};

const TRIANGLE: &str = "Mill-Quay 40, Quay-Tor 55, Tor-Mill 70";
const NUMBERED: &str = "1-2 40, 2-3 55, 3-1 70";

#[track_caller]
fn assert_all(expected: &str, files: &[&str], read: fn(&str) -> Result<String, String>) {
    let outcomes = files.iter().map(|file| (file, read(file)));
    let wrong: Vec<_> = outcomes.filter(|(_, read)| read.as_deref() != Ok(expected)).collect();
    assert!(wrong.is_empty(), "not read as {expected}: {wrong:#?}");
}

#[track_caller]
fn assert_links(expected: &str, files: &[&str]) {
    assert_all(expected, files, |file| load(file, "").map(|loaded| links(&loaded)));
}

#[track_caller]
fn assert_demands(expected: &str, files: &[&str]) {
    assert_all(expected, files, |file| load_demands(file, "").map(|loaded| demands(&loaded)));
}

#[test]
fn a_header_is_found_behind_a_mark_below_a_preamble_and_across_two_rows() {
    assert_links(
        TRIANGLE,
        &[
            "# from to km slots\nMill Quay 40 96\nQuay Tor 55 96\nTor Mill 70 96\n",
            "% from to length (km)\nMill Quay 40\nQuay Tor 55\nTor Mill 70\n",
            "# from to slots km\nMill\tQuay\t80\t40\nQuay\tTor\t96\t55\nTor\tMill\t96\t70\n",
            "#from,to,km\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n",
            "# from,to,km\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n",
            "#\tfrom\tto\tkm\nMill\tQuay\t40\nQuay\tTor\t55\nTor\tMill\t70\n",
            "# from to km\n1 Mill Quay 40\n2 Quay Tor 55\n3 Tor Mill 70\n",
            "#,from,to,km,note\n1,Mill,Quay,40,\n2,Quay,Tor,55,\n3,Tor,Mill,70,\n",
            "# spans from site to site as surveyed\nMill Quay 40\nQuay Tor 55\nTor Mill 70\n",
            "Spans from site to site\nfrom to km\nMill Quay 40\nQuay Tor 55\nTor Mill 70\n",
            "From,2030-01-01,To,2030-06-30\nOrigin,Destination,km\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n",
            "From,,To,,\nRack,Name,Rack,Name,km\nr1,Mill,r2,Quay,40\nr1,Quay,r2,Tor,55\nr1,Tor,r2,Mill,70\n",
            "From,To,Fibre,\n,,Type,Length (km)\nMill,Quay,old,40\nQuay,Tor,old,55\nTor,Mill,new,70\n",
            "From,To,Length\ntext,text,m\nMill,Quay,40000\nQuay,Tor,55000\nTor,Mill,70000\n",
        ],
    );
}

#[test]
fn a_list_needs_no_header() {
    assert_links(
        TRIANGLE,
        &[
            "k1;Mill;Quay;40\nk2;Quay;Tor;55\nk3;Tor;Mill;70\n",
            "Mill,Quay,40,old\nQuay,Tor,55,old\nTor,Mill,70,new\n",
            "0,1,2\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n",
            "V1,V2,V3\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n",
            ",0,1,2\n0,Mill,Quay,40\n1,Quay,Tor,55\n2,Tor,Mill,70\n",
            "Span,km\nMill <-> Quay,40\nQuay <-> Tor,55\nTor <-> Mill,70\n",
            "Id,Section,Length\nL-1,Mill-Quay,40\nL-2,Quay-Tor,55\nL-3,Tor-Mill,70\nTotal,,165\n",
            "From - To;km\nMill - Quay;40\nQuay - Tor;55\nTor - Mill;70\n",
        ],
    );
    assert_links(
        NUMBERED,
        &[
            "3\n3\n1 2 40\n2 3 55\n3 1 70\n",
            "0,1,2\n1,2,40\n2,3,55\n3,1,70\n",
            "3 3\n1\t2\t40\n2\t3\t55\n3\t1\t70\n",
            "nodes 3\nlinks 6\n1 2 40\n2 1 40\n2 3 55\n3 2 55\n3 1 70\n1 3 70\n",
            "1 2 320 40\n2 3 320 55\n3 1 320 70\n",
            "0 1 2 40\n1 2 3 55\n2 3 1 70\n",
            "1 2\t40\n2 3\t55\n3 1\t70\n",
        ],
    );
    assert_links("0-1 2, 1-2 3", &["0 1 2\n1 2 3\n"]);
    let chosen = load(
        "40,Mill,Quay\n55,Quay,Tor\n70,Tor,Mill\n",
        "--column source=#2 --column target=#3 --column length=#1",
    );
    assert_eq!(links(&chosen.unwrap()), TRIANGLE);
    assert_eq!(links(&load("3 2\n1 2\n2 3\n", "--default-length 9").unwrap()), "1-2 9, 2-3 9");
}

#[test]
fn counts_that_the_rows_belie_are_not_passed_over() {
    assert_noted(
        &load("3\n5\n1 2 40\n2 3 55\n3 1 70\n", "").unwrap(),
        "5 links at its start, but 3 rows follow",
    );
    assert_refused(load("3 2\n1 0 0\n2 5 5\n3 9 0\n1 2 40\n2 3 55\n", ""), &["--nodes"]);
}

#[test]
fn comments_totals_and_retired_links_are_left_out_by_name() {
    for (row, named) in [
        ("#Mill,Tor,9,", "`#Mill Tor 9` (line 5)"),
        ("// Mill,Tor,9,", "(line 5)"),
        ("Total,3 links,165,", "`Total 3 links 165`"),
        ("Network,all,165,", "`Network all 165`"),
        (",,165,", "`165`"),
        ("Mill,Weir,9,Retired 2019", "`Retired 2019` left out: `Mill` - `Weir` (line 5)"),
    ] {
        let loaded =
            load(format!("from,to,km,state\nMill,Quay,40,\nQuay,Tor,55,\nTor,Mill,70,lit\n{row}\n"), "")
                .unwrap();
        assert_eq!((links(&loaded).as_str(), loaded.instance.nodes.len()), (TRIANGLE, 3), "{row}");
        assert_noted(&loaded, named);
    }
    assert_links("Mill-Quay 4", &["a,b,km,active\nMill,Quay,4,yes\nQuay,Tor,5,no\n"]);
    let planned = "a,b,km,status\nMill,Quay,4,planned\nQuay,Tor,5,removed\n";
    assert_noted(&load(planned, "").unwrap(), "`planned` counted: `Mill` - `Quay`");
    assert_eq!(links(&load(planned, "--column status=").unwrap()), "Mill-Quay 4, Quay-Tor 5");
}

#[test]
fn a_name_may_look_like_a_comment_or_a_total() {
    assert_links("#1-#2 4, #2-#3 5, #3-#1 6", &["from,to,km\n#1,#2,4\n#2,#3,5\n#3,#1,6\n"]);
    assert_links("A-B 4, B-C 5", &["id,from,to,km\n#1,A,B,4\n#2,B,C,5\n"]);
    assert_links("Total Depot-B 4, B-C 5", &["from,to,km\nTotal Depot,B,4\nB,C,5\n"]);
}

#[test]
fn the_two_directions_of_a_fibre_are_one_link() {
    assert_links(
        TRIANGLE,
        &[
            "from,to,km\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\nQuay,Mill,40\nMill,Tor,69\n",
            "a,z,dir,km\nMill,Quay,E,40\nMill,Quay,W,40\nQuay,Tor,E,55\nQuay,Tor,W,55\nTor,Mill,E,70\nTor,Mill,W,70\n",
            "id,a,z,km\n1/tx,Mill,Quay,40\n1/rx,Mill,Quay,40\n2/tx,Quay,Tor,55\n2/rx,Quay,Tor,55\n3/tx,Tor,Mill,70\n",
        ],
    );
    let lone = load("from,to,km\nA,B,4\nB,A,4\nB,C,5\nC,A,6\nA,C,6\n", "").unwrap();
    assert_noted(&lone, "1 link without an opposite read as going both ways too: `B` - `C` (line 4)");
    assert_links(
        "A-B 40, B-A 70",
        &[
            "name,from,to,km\ncoast,A,B,40\nhills,B,A,70\n",
            "from,to,km,direction\nA,B,40,both\nB,A,70,both\n",
        ],
    );
    assert_demands(
        "Mill-Tor 5, Tor-Mill 7",
        &["from,to,gbps,direction\nMill,Tor,5,two-way\nTor,Mill,7,two-way\n"],
    );
}

#[test]
fn a_repeated_row_is_one_link_only_under_the_same_id() {
    let twice = load("id,from,to,km\nk,A,B,4\nk,A,B,4\n", "").unwrap();
    assert_eq!(links(&twice), "A-B 4");
    assert_noted(&twice, "counted once: `k`, `A` - `B` (line 3)");
    assert_links(
        "A-B 4, B-C 5, C-D 6",
        &["id,a,z,km,note\nk,A,B,4,x\nl,B,C,5\nm,C,D,6\nk,A,B,4,y\nl,C,B,5\n"],
    );
    let parallel = load("from,to,km\nA,B,4\nA,B,4\n", "").unwrap();
    assert_eq!(links(&parallel), "A-B 4, A-B 4");
    assert_noted(&parallel, "the same as an earlier one: `A` - `B` (line 3)");
    assert_noted(&parallel, "join 1 pair of nodes: `A` - `B` (2)");
}

#[test]
fn the_length_is_told_from_other_numbers_and_its_unit_from_a_title() {
    assert_links(
        "A-B 16.093, B-C 32.187",
        &[
            "Distances are in miles.\nfrom,to,length\nA,B,10\nB,C,20\n",
            "Distances: statute miles\nfrom,to,length\nA,B,10\nB,C,20\n",
            "# unit: mi\nA B 10\nB C 20\n",
            "from,to,length\nA,B,10\nB,C,20\n# all lengths in miles\n",
            "from,to,Lease length (years),Mileage\nA,B,5,10\nB,C,3,20\n",
            "from,to,Route miles,Fibers,Fiber miles\nA,B,10,24,240\nB,C,20,48,960\n",
        ],
    );
    assert_links("A-B 10", &["Last mile survey\nfrom,to,length\nA,B,10\n"]);
    assert_links("A-B 10, B-C 20", &["from,to,Fibre km,Air km\nA,B,10,7\nB,C,20,13\n"]);
    assert_noted(&load("a,b,km\nA,B,880\nB,C,1.250\n", "").unwrap(), "taking `1.250` as 1.25; --decimal");
}

#[test]
fn circuits_and_bytes_become_gbps() {
    assert_demands(
        "Mill-Tor 30, Quay-Tor 20",
        &[
            "from,to,10 GbE\nMill,Tor,3\nQuay,Tor,2\n",
            "from,to,Number of 10 Gbps circuits\nMill,Tor,3\nQuay,Tor,2\n",
            "from,to,ODU2\nMill,Tor,3\nQuay,Tor,2\n",
            "from,to,1GE,10GE\nMill,Tor,,3\nQuay,Tor,20,0\n",
            "from,to,rate\nMill,Tor,3x10G\nQuay,Tor,2 × 10 Gbps\n",
            "from,to,rate\nMill,Tor,3 x ODU2\nQuay,Tor,2 x STM-64\n",
            "from,to,qty,Total (Gbps)\nMill,Tor,3,30\nQuay,Tor,2,20\n",
            "from,to,Traffic (megabits per second)\nMill,Tor,30000\nQuay,Tor,20000\n",
            "from,to,MB/s\nMill,Tor,3750\nQuay,Tor,2500\n",
            "from,to,rate\nMill,Tor,3.75 GBps\nQuay,Tor,20 GBPS\n",
            "Traffic in Mbit/s\nfrom,to,traffic\nMill,Tor,30000\nQuay,Tor,20000\n",
            "from,to,traffic\nn/a,n/a,Tbps\nMill,Tor,0.03\nQuay,Tor,0.02\n",
        ],
    );
    assert_demands("Mill-Tor 10, Mill-Tor 10", &["from,to,Gbps per circuit,# circuits\nMill,Tor,10,2\n"]);
    assert_noted(&load_demands("FROM,TO,GB/S\nMill,Tor,1\n", "").unwrap(), "`GB/S` read as bits");
    assert_demands("Mill-Tor 10", &["from,to,Gbps,Circuit no.\nMill,Tor,10,2\n"]);
    assert_demands(
        "Mill-Tor 5, Quay-Tor 8, Mill-Quay 7",
        &["demand,from,to,size\n41,Mill,Tor,5\n42,Quay,Tor,8\n43,Mill,Quay,7\n"],
    );
}

#[test]
fn a_number_that_runs_into_the_next_column_is_refused() {
    for file in ["from,to,Mbps,remark\nMill,Tor,2,500\n", "from,to,Mbps,owner\nMill,Tor,2,500,us\n"] {
        assert_refused(load_demands(file, ""), &["line 2", "`500` seems to be the rest of the number `2`"]);
    }
    assert_demands("Mill-Tor 2", &["from,to,gbps,cost\nMill,Tor,2,500\n"]);
}

#[test]
fn scenarios_that_are_counted_together_are_named() {
    let loaded = load_demands("year,from,to,gbps\n2030,Mill,Tor,1\n2035,Mill,Tor,2\n", "").unwrap();
    assert_noted(&loaded, "every `year` count together: `2030`, `2035`");
}

#[test]
fn a_matrix_keeps_its_gaps_in_place() {
    assert_demands(
        "Mill-Quay 1, Mill-Tor 2, Quay-Tor 3",
        &[
            "Gbps  Mill  Quay  Tor\nMill           1    2\nQuay                3\n",
            "      Mill  Quay  Tor\nMill     0     1    2\nQuay     0     0    3\nTor      0     0    0\n",
            "Gbps Mill Quay Tor\nMill 1 2\nQuay 3\n",
        ],
    );
    assert_refused(
        load_demands("Gbps Mill Quay Tor\nMill 0 1\nQuay 1 0\nTor 1 1 0\n", ""),
        &["line 2", "write 0"],
    );
    assert_links(
        "1-2 40, 2-3 55",
        &[
            "km,1,2,3\n1,0,40,Inf\n2,40,0,55\n3,Inf,55,0\n",
            "0 40 0\n40 0 55\n0 55 0\n",
            "3\n0,40,-1\n40,0,55\n-1,55,0\n",
            "0.0e+00 4.0e+01 inf\n4.0e+01 0.0e+00 5.5e+01\ninf 5.5e+01 0.0e+00\n",
            "0;40;99999\n40;0;55\n99999;55;0\n",
            "9999 40 9999\n40 9999 55\n9999 55 9999\n",
        ],
    );
}

#[test]
fn a_matrix_without_names_needs_nodes_that_have_an_order() {
    assert_eq!(links(&load("0 1 0\n1 0 1\n0 1 0\n", "--default-length 9").unwrap()), "1-2 9, 2-3 9");
    assert_refused(load("0 1 2 3\n9 0 2 3\n1 2 0 3\n1 2 3 0\n", ""), &["--length-unit"]);
    let traffic = b"0 5 0\n2 0 7\n0 1 0\n";
    let numbered = load_files(&[("links", b"2 0 4\n0 1 4\n"), ("traffic", traffic)], "--demands traffic");
    assert_eq!(demands(&numbered.unwrap()), "0-1 5, 1-2 7");
    assert_refused(load_demands(traffic, ""), &["add their names"]);
}

#[test]
fn a_bad_row_in_a_table_without_a_header_is_refused_by_its_line() {
    assert_refused(
        load("k1,Mill,Quay,\nk2,Quay,Tor,55\nk3,Tor,Mill,70\n", ""),
        &["line 1: the length is empty"],
    );
    assert_refused(load("Mill,Quay,far\nQuay,Tor,55\nTor,Mill,70\n", ""), &["line 1: `far` is no length"]);
    assert_refused(
        load("Span,km\nMill - Quay,40\nQuay - Tor,55\nTor-Mill,70\n", ""),
        &["line 4: the source is empty"],
    );
}

#[test]
fn a_triangle_or_a_square_of_numbers_is_no_list() {
    assert_refused(load("1 2 3 4 5\n2 3 4 5\n3 4 5\n4 5\n5\n", ""), &["no format"]);
    assert_refused(load("1 2 3 4 5\n".repeat(3) + "2 1 3 4 5\n3 2 3 4 5\n", ""), &["--length-unit"]);
}

#[test]
fn a_title_gives_a_unit_only_where_it_means_the_tables_numbers() {
    let with = |title: &str| links(&load(format!("{title}\nfrom,to,length\nA,B,10\n"), "").unwrap());
    for title in ["Route miles by segment", "Fiber mileage report 2024", "Backbone links - miles"] {
        assert_eq!(with(title), "A-B 16.093", "{title}");
    }
    for title in
        ["Surveyed in miles; converted to km", "Budget (m) of the fibre plan", "Links of 100 km or more"]
    {
        assert_eq!(with(title), "A-B 10", "{title}");
    }
    assert_links("A-B 16.093", &["from,to,length\nA,B,10\nNote: all lengths are in miles\n"]);
    assert_links(
        "A-B 16.093",
        &[
            r#"{"description": "Lengths in miles", "links": [{"a": "A", "z": "B", "length": 10}]}"#,
            r#"{"settings": {"lengthUnit": "mi"}, "connections": [{"endpoints": ["A", "B"], "length": 10}]}"#,
        ],
    );
}

#[test]
fn a_header_may_count_in_multiples_and_one_that_is_not_understood_is_named() {
    assert_links("A-B 250", &["a,z,Length (100 km)\nA,B,2.5\n", "a,z,Length (x1000 km)\nA,B,0.25\n"]);
    assert_demands(
        "Mill-Tor 50",
        &[
            "from,to,Traffic (10 Gbps)\nMill,Tor,5\n",
            "from,to,Demand (12.5 Gbps slots)\nMill,Tor,4\n",
            "from,to,Lambdas @ 25 Gb/s\nMill,Tor,2\n",
            "from,to,Demand (units of 10 Gbps)\nMill,Tor,5\n",
            "Traffic in multiples of 10 Gbps\nfrom,to,demand\nMill,Tor,5\n",
            "from,to,Traffic (2030 Gbps)\nMill,Tor,50\n",
            "from,to,bytes_per_sec\nMill,Tor,6250000000\n",
            "from,to,rate\nMill,Tor,10G x 5\n",
            "from,to,10G,40G,Total Gbps\nMill,Tor,1,1,50\n",
        ],
    );
    assert_demands("Mill-Tor 8.389", &["from,to,MiB/s\nMill,Tor,1000\n"]);
    assert_demands("Mill-Tor 10, Mill-Tor 10", &["from,to,Service type,Quantity\nMill,Tor,ODU2,2\n"]);
    assert_noted(
        &load("a,z,Length (nmi)\nA,B,3\n", "").unwrap(),
        "`Length (nmi)` states no unit that is known",
    );
    assert_refused(load_demands("from,to,Traffic (GB/day)\nMill,Tor,5\n", ""), &["no rates a second"]);
}

#[test]
fn counts_comments_and_summaries_are_no_links() {
    let square = "1 2 40\n2 3 55\n3 4 70\n4 1 20\n1 3 90\n";
    let files = [
        "4 5 8",
        "ring 4 5",
        "4 nodes, 5 links",
        "Number of nodes: 4\nNumber of links: 5",
        "4 # nodes",
        "// u v km",
    ]
    .map(|start| format!("{start}\n{square}"));
    assert_links("1-2 40, 2-3 55, 3-4 70, 4-1 20, 1-3 90", &files.each_ref().map(String::as_str));
    assert_noted(&load(format!("6\n5\n{square}"), "").unwrap(), "6 nodes at its start, but its rows name 4");
    assert_links(NUMBERED, &["# here there cost km\n1 2 7 40\n2 3 5 55\n3 1 6 70\n"]);
    let files = [
        "Average,per link,55",
        "All,All,165\nMax,Max,70",
        "Net,total,165\nNet,mean,55",
        "Tor Total,,70",
        "Source: survey",
    ]
    .map(|end| format!("from,to,km\nMill,Quay,40\nQuay,Tor,55\nTor,Mill,70\n{end}\n"));
    assert_links(TRIANGLE, &files.each_ref().map(String::as_str));
    assert_links("Max-Ada 4, Max-Bo 5", &["from,to,km\nMax,Ada,4\nMax,Bo,5\n"]);
    assert_links(
        "A-B 4",
        &["| From | To | km |\n|---|---|---|\n| A | B | 4 |\n", "a,z,km,Retired\nA,B,4,no\nB,C,5,yes\n"],
    );
    assert_noted(
        &load("a,z,km,Remarks\nA,B,4,removed 2019\n", "").unwrap(),
        "`removed 2019` counted: `A` - `B`",
    );
}

#[test]
fn a_matrix_may_be_numbered_a_triangle_or_filled_up_with_a_large_number() {
    assert_links(
        "1-2 40, 2-3 55, 3-4 70",
        &[
            "1 0 40 0 0\n2 40 0 55 0\n3 0 55 0 70\n4 0 0 70 0\n",
            "1 2 3 4\n0 40 0 0\n40 0 55 0\n0 55 0 70\n0 0 70 0\n",
            "0 1 2 3 4\n1 0 40 0 0\n2 40 0 55 0\n3 0 55 0 70\n4 0 0 70 0\n",
            "4\n0 40 0 0\n0 55 0\n0 70\n0\n",
            "0 40 999 999\n40 0 55 999\n999 55 0 70\n999 999 70 0\n",
            "0 40 1e5 1e5\n40 0 55 1e5\n1e5 55 0 70\n1e5 1e5 70 0\n",
            "[[0, 40, 0, 0], [40, 0, 55, 0],\n [0, 55, 0, 70], [0, 0, 70, 0]]",
        ],
    );
    assert_links("2-1 40, 3-2 55, 4-3 70", &["0\n40 0\n0 55 0\n0 0 70 0\n"]);
    assert_links("1-2 400, 2-3 1000", &["0 400 0\n400 0 1000\n0 1000 0\n"]);
}

#[test]
fn a_chosen_column_acts_or_is_named() {
    let five = "1 1 2 94 8\n2 2 3 11 8\n3 3 4 10 8\n4 4 5 12 8\n5 5 1 99 8\n";
    let chosen = load(five, "--column source=#2 --column target=#3 --column length=#4").unwrap();
    assert_eq!(links(&chosen), "1-2 94, 2-3 11, 3-4 10, 4-5 12, 5-1 99");
    assert!(chosen.notes.iter().all(|note| !note.contains("was not used")));
    assert_noted(
        &load(crate::graphs::SNDLIB, "--column volume=").unwrap(),
        "`--column volume=` was not used",
    );
}
