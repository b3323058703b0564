//! Drawn and scaled demands.

use crate::support::{assert_refused, demands, load, load_demands};

/// A hub with nine spokes, and apart from it one link.
fn star() -> String {
    (1..10).fold("from,to,km\n".to_owned(), |table, spoke| table + &format!("hub,s{spoke},100\n")) + "x,y,1\n"
}

fn share_at_hub(model: &str) -> f64 {
    let instance = load(star(), &format!("--generate-demands {model} --demand-count 4000")).unwrap().instance;
    assert_eq!(instance.demands.len(), 4000);
    let in_star: Vec<_> =
        instance.demands.iter().map(|demand| demand.pair()).filter(|pair| pair[0].index() < 10).collect();
    assert!(in_star.iter().all(|pair| pair[1].index() < 10), "a demand joins two components");
    in_star.iter().filter(|pair| pair[0].index() == 0).count() as f64 / in_star.len() as f64
}

#[test]
fn gravity_weighs_pairs_by_their_links_and_uniform_does_not() {
    // 9 of the 45 pairs hold the hub. Under gravity they weigh 9 each, against 1 for each of the other 36.
    assert!((share_at_hub("uniform") - 9.0 / 45.0).abs() < 0.03);
    assert!((share_at_hub("gravity") - 81.0 / 117.0).abs() < 0.03);
}

#[test]
fn drawn_demands_follow_the_seed_and_not_the_reach() {
    let drawn = |flags: &str| {
        demands(&load(star(), &format!("--generate-demands uniform --demand-mix mixed {flags}")).unwrap())
    };
    assert_eq!(drawn("--reach 5"), drawn("--demand-seed 1"));
    assert_ne!(drawn("--demand-seed 2"), drawn("--demand-seed 1"));
}

#[test]
fn scaling_comes_before_splitting() {
    assert_eq!(
        demands(&load_demands("a,b,gbps\nMill,Tor,60\n", "--demand-scale 2").unwrap()),
        "Mill-Tor 100, Mill-Tor 20"
    );
}

#[test]
fn options_that_would_do_nothing_or_clash_are_refused() {
    assert_refused(load(star(), "--demand-count 5"), &["need --generate-demands"]);
    assert_refused(
        load_demands("", "--generate-demands uniform"),
        &["either --demands or --generate-demands"],
    );
    assert_refused(load(star(), "--demand-scale 0"), &["--demand-scale must be"]);
    assert_refused(load(star(), "--reach NaN"), &["--reach must be"]);
}
