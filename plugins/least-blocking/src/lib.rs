//! A wavelength that is taken on one link is lost to every later lightpath that would come in over a link beside it. So
//! take the wavelength that is free on the fewest of those links: it has the least to lose.

#![forbid(unsafe_code)]

use stg2_plugin::{Network, NewLightpath, Setup, Wavelength, export};

struct Chooser;

impl Wavelength for Chooser {
    const NAME: &str = "least-blocking";
    const HELP: &str = "The wavelength that is free on the fewest links beside the lightpath";
    const KNOWS_EVENTS: bool = true;

    fn new(_: &Setup) -> Self {
        Self
    }

    fn assign(&mut self, network: &Network, lightpath: &NewLightpath) -> u32 {
        let nodes = lightpath.links.iter().flat_map(|&link| network.links()[link as usize].ends);
        let mut beside: Vec<u32> =
            nodes.flat_map(|node| network.neighbours(node)).map(|next| next.link).collect();
        beside.sort_unstable();
        beside.dedup();
        let blocked =
            |&wavelength: &u32| beside.iter().filter(|&&link| lightpath.is_free(link, wavelength)).count();
        lightpath.candidates.iter().copied().min_by_key(blocked).expect("there is a candidate")
    }
}

export!(wavelength: Chooser);

#[test]
fn a_wavelength_that_is_taken_next_door_comes_before_a_lower_one() {
    let mut ring = stg2_plugin::testing::Ring::new(6);
    ring.set_free(1, !0b100);
    ring.set_free(3, !0b010);
    assert_eq!(ring.assign(&mut Chooser, &[0]), 2);
}
