//! The listings of fixed runs of the paper's variants. A change that moves one of them has changed the algorithm.

use stg2_lab::*;

use crate::support::{listing, random_network, solved, surrogate};

/// Small multigraphs with cuts, a network with chains, one of mixed demands, and one in which rule 3 lapses.
fn instances() -> Vec<Instance> {
    let (demands, demands_per_pair, mix) = (Some(64), Some(4), "mixed".parse().unwrap());
    let family = options::Family::Grid;
    let scarce =
        Recipe { family, nodes: 16, demands, demands_per_pair, mix, wavelengths: 11, ..Recipe::default() };
    let generated = [surrogate(40, 52, "uniform"), surrogate(24, 44, "mixed"), generate(&scarce).unwrap()];
    (0..24).map(|seed| random_network(seed, 64)).chain(generated).collect()
}

#[test]
fn on_one_thread_the_papers_variants_give_the_listings_of_release_0_1() {
    let instances = instances();
    let hash_of = |variant| {
        let mut hasher = blake3::Hasher::new();
        for instance in &instances {
            // Without aggregation, the scarce wavelengths do not suffice.
            if variant != "ch-d" || instance.wavelengths > 11 {
                hasher.update(&listing(&solved(instance, variant).plan));
            }
        }
        format!("{variant} {}", &hasher.finalize().to_hex()[..16])
    };
    let hashes = ["ch", "ch-d", "ch-b", "ch-r", "ch-r-dp"].map(hash_of);
    assert_eq!(hashes[..], include_str!("../samples/listing-hashes.txt").lines().collect::<Vec<_>>());
}
