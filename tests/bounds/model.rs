//! What the exact model offers and refuses. experiments/tiny/solve.py checks its optima.

use stg2_lab::internals::Model;
use stg2_lab::{Instance, Metres};

use crate::examples::{complete, duct, install, network};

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

#[test]
fn a_risk_that_is_alone_is_in_no_pair_and_a_demand_has_routes_for_its_class_only() {
    let mut instance = network(100, &[(0, 1, 100); 4], &[(0, 1, 60); 3]);
    instance.risks = vec![duct(&[0, 1], false), duct(&[2, 3], true)];
    (instance.demands[0].survive, instance.demands[1].survive) = (0, 1);
    let text = written(&instance);
    assert!(text.contains("flow_d2_f4_f2_") && text.contains("flow_d2_f5_0"));
    assert!(!text.contains("_f5_f") && !text.contains("f0_f5_"));
    assert!(!text.contains("_d0_f") && text.contains("flow_d1_f0_0") && !text.contains("flow_d1_f0_f1"));
    assert!(text.contains("spare_d1_f0_f1"), "class 1 keeps a backup route that the second event spares");
}

#[test]
fn a_limit_on_length_holds_only_where_some_path_is_that_short() {
    let mut instance = network(100, &[(0, 1, 10), (0, 1, 20), (0, 1, 90)], &[(0, 1, 60)]);
    instance.demands[0].max_length = Some(Metres(20_000));
    let text = written(&instance);
    assert!(
        text.contains("share_d0_f0_f2") && text.contains("flow_d0_f0_f1") && !text.contains("share_d0_f0_f1")
    );
}

#[test]
fn no_new_lightpath_is_offered_a_wavelength_that_is_taken_or_installed() {
    let mut instance = network(100, &[(0, 1, 100)], &[(0, 1, 60); 2]);
    (instance.wavelengths, instance.links[0].taken) = (3, vec![2]);
    install(&mut instance, &[0]);
    let text = written(&instance);
    let colours: Vec<&str> = text.lines().filter(|line| line.starts_with(" colour_")).collect();
    assert_eq!(colours, [" colour_1_1"]);
}
