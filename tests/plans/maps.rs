//! The SVG map and the web page, as text. `.ci/checks/map.sh` tries the page in a browser.

use stg2_lab::internals::{Map, Shown};
use stg2_lab::{Instance, Plan, Position};

use crate::examples::{instance, kite_plan, random_plan, solved};
use crate::exports::shown;
use crate::two_sites::two_site_plan;

/// An attribute of each element of a layer of the SVG map.
fn layer(plan: &Plan, id: &str, attribute: &str) -> Vec<String> {
    let svg = Map::new(&shown(plan)).svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let layer = document.descendants().find(|node| node.attribute("id") == Some(id)).unwrap();
    layer.children().filter_map(|child| child.attribute(attribute)).map(str::to_owned).collect()
}

fn places(instance: &Instance) -> Vec<[f64; 2]> {
    let place = |transform: &String| {
        let (x, y) =
            transform.trim_start_matches("translate(").trim_end_matches(')').split_once(' ').unwrap();
        [x, y].map(|number| number.parse().unwrap())
    };
    layer(&solved(instance, "ch"), "nodes", "transform").iter().map(place).collect()
}

#[test]
fn links_are_coloured_by_load_parallel_ones_are_apart_and_the_cut_is_marked() {
    let mut plan = kite_plan();
    let mut second = plan.lightpaths[1].clone();
    second.wavelength = 2;
    plan.lightpaths.push(second);
    let (colours, curves) = (layer(&plan, "links", "stroke"), layer(&plan, "links", "d"));
    assert!(colours[0] == colours[2] && colours[0] != colours[1] && colours[0] != colours[5]);
    assert_ne!(curves[0], curves[1]);
    assert_eq!(layer(&plan, "cuts", "d"), [curves[4].clone()]);
}

#[test]
fn a_grid_without_coordinates_is_laid_out_unfolded() {
    let across = (0..144).filter(|node| node % 12 < 11).map(|node| ("", node, node + 1, 10));
    let links: Vec<_> = across.chain((0..132).map(|node| ("", node, node + 12, 10))).collect();
    let points = places(&instance(&[""; 144], &links, &[("d", 0, 1, 10)]));
    let apart = |a: u32, b: u32| {
        let [[x, y], [other_x, other_y]] = [a, b].map(|node| points[node as usize]);
        (x - other_x).hypot(y - other_y)
    };
    let longest = links.iter().map(|&(_, a, b, _)| apart(a, b)).fold(0.0, f64::max);
    let closest = (0..144).flat_map(|a| (0..a).map(move |b| apart(a, b))).fold(f64::MAX, f64::min);
    assert!(longest < 2.0 * closest, "{longest} and {closest}");
}

#[test]
fn north_is_up_the_date_line_tears_nothing_and_a_node_without_coordinates_sits_between_its_neighbours() {
    let mut network =
        instance(&["Fiji", "Samoa", "Sea"], &[("a", 0, 2, 9), ("b", 2, 1, 9)], &[("d", 0, 1, 10)]);
    network.nodes[0].position = Some(Position::Geographic { longitude: 178.0, latitude: -18.0 });
    network.nodes[1].position = Some(Position::Geographic { longitude: -172.0, latitude: -14.0 });
    let [fiji, samoa, sea] = places(&network)[..] else { panic!() };
    assert!(fiji[0] < sea[0] && sea[0] < samoa[0] && fiji[1] > sea[1] && sea[1] > samoa[1]);
}

#[test]
fn networks_in_parts_or_on_one_spot_get_distinct_places_on_the_drawing() {
    let mut network = instance(&[""; 5], &[("a", 0, 1, 0), ("b", 2, 3, 0)], &[("d", 0, 1, 10)]);
    for position in
        [None, Some(Position::Planar { x: 1.0, y: f64::NAN }), Some(Position::Planar { x: 1.0, y: 1.0 })]
    {
        network.nodes.iter_mut().for_each(|node| node.position = position);
        let points = places(&network);
        assert!(points.iter().flatten().all(|coordinate| (0.0..1100.0).contains(coordinate)), "{points:?}");
        assert!((1..5).all(|node| !points[..node].contains(&points[node])), "{points:?}");
    }
}

#[test]
fn names_stay_text_in_the_picture_and_the_page() {
    let name = "</script><b x=\"'&@@script@@\u{0}\u{ffff}]]><!--";
    let mut plan = kite_plan();
    let network = &mut plan.instance;
    for text in [
        &mut network.name,
        &mut network.nodes[0].name,
        &mut network.links[4].name,
        &mut network.demands[0].name,
    ] {
        *text = name.into();
    }
    let map = Map::new(&shown(&plan));
    let svg = map.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.starts_with("</script><b x=\"'&")))
    );
    let page = map.html(1_000_000).0;
    assert_eq!((page.matches("</script>").count(), page.matches("function watchMap").count()), (2, 1));
    assert!(!page.contains("<b x") && !page.contains("<!--") && !page.contains("http:"));
}

#[test]
fn the_name_of_a_node_without_coordinates_stays_text_in_the_note() {
    let mut plan = kite_plan();
    for (node, x) in [(0, 0.0), (1, 1.0), (2, 2.0)] {
        plan.instance.nodes[node].position = Some(Position::Planar { x, y: 0.0 });
    }
    plan.instance.nodes[3].name = "R&D <west>".into();
    let svg = Map::new(&shown(&plan)).svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let mut texts = document.descendants().filter_map(|node| node.text());
    assert!(texts.any(|text| text.ends_with("among their neighbours: R&D <west>.")));
}

#[test]
fn the_page_says_what_a_small_budget_leaves_out() {
    let plan = random_plan(4);
    let map = Map::new(&shown(&plan));
    let (whole, none) = map.html(1_000_000);
    assert_eq!(none, None);
    let (bare, all) = map.html(0);
    assert!(
        all.unwrap().contains("leaves out all routes")
            && bare.contains("Note: the page leaves out all routes")
    );
    let (part, some) = map.html(whole.len() - bare.len() - 100);
    assert!(
        some.unwrap().contains("fails second") && part.contains("Note: the page has all single failures")
    );
}

#[test]
fn a_map_says_whether_its_count_is_verified() {
    let plan = kite_plan();
    assert!(Map::new(&shown(&plan)).svg().contains("7 lightpaths, verified in 37 scenarios"));
    let unchecked = Map::new(&Shown::new(&plan, 0, true).unwrap());
    assert!(
        unchecked.svg().contains("7 lightpaths, UNVERIFIED") && unchecked.html(0).0.contains("UNVERIFIED")
    );
}

#[test]
fn the_map_names_links_and_marks_sites_and_what_is_installed() {
    let plan = two_site_plan();
    assert_eq!(layer(&plan, "installed", "d"), layer(&plan, "links", "d")[..1]);
    assert_eq!(layer(&plan, "link-names", "data-level").len(), 6);
    let svg = Map::new(&shown(&plan)).svg();
    assert!(
        svg.contains("2 of 3 wavelengths lit (1 installed); in duct") && svg.contains("site that can fail")
    );
}
