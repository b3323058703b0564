//! What the exact model offers and refuses. experiments/tiny/solve.py checks its optima.

use stg2_lab::Instance;
use stg2_lab::internals::Model;

use crate::examples::{complete, network};

fn written(instance: &Instance) -> String {
    let mut text = Vec::new();
    Model::new(instance).unwrap().write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn lightpaths_on_offer(instance: &Instance) -> usize {
    written(instance).lines().filter(|line| line.starts_with("\\ lightpath ")).count()
}

#[test]
fn every_path_within_the_reach_is_on_offer() {
    for (reach, paths_a_pair) in [(100, 1), (200, 3), (300, 5)] {
        assert_eq!(lightpaths_on_offer(&network(reach, &complete(4), &[(0, 1, 10)])), 6 * paths_a_pair);
    }
}

#[test]
fn where_capacity_binds_lightpaths_may_loop_and_have_copies() {
    // Three parallel links give 3 walks of one link and 6 of three. Two wavelengths of traffic make four copies.
    let mut instance = network(300, &[(0, 1, 100); 3], &[(0, 1, 60); 2]);
    assert_eq!(lightpaths_on_offer(&instance), 9 * 4);
    assert!(!written(&instance).contains("clash"));
    instance.wavelengths = 3;
    assert_eq!(lightpaths_on_offer(&instance), 9 * 3);
    assert_eq!(written(&instance).matches(" clash_").count(), 3 * 3);
}

#[test]
fn a_demand_has_no_route_where_it_is_cut_off() {
    let text = written(&network(100, &[(0, 1, 100); 2], &[(0, 1, 60); 2]));
    assert!(text.contains("flow_d0_f1_0_1") && !text.contains("d0_f0_f1"));
}

#[test]
fn a_model_with_nothing_to_route_is_still_a_model() {
    let text = written(&network(100, &[(0, 1, 500)], &[(0, 1, 60)]));
    assert!(text.ends_with("Subject To\n total_0: + lightpaths = 0\nGenerals\n lightpaths\nEnd\n"), "{text}");
}

#[test]
fn a_huge_model_is_refused_with_its_size() {
    // 190 lightpaths of one link each survive 1 + 189 * 189 scenarios.
    let refusal = Model::new(&network(100, &complete(20), &[(0, 1, 10)])).err().unwrap().to_string();
    assert!(refusal.contains("about 6787180 variables") && refusal.contains("36101 scenarios"), "{refusal}");
    let refusal = Model::new(&network(9000, &complete(40), &[(0, 1, 10)])).err().unwrap().to_string();
    assert!(refusal.contains("more than"), "{refusal}");
}
