//! Least borrowed. The paper takes the oldest route that fits. This looks at the oldest few, and takes the one that
//! needs new bandwidth on the fewest lightpaths, which leaves the most to the other groups of the scenario.

#![forbid(unsafe_code)]

use stg2_plugin::{Candidate, Choice, Network, Parameter, Request, Reuse, Setup, export};

struct Chooser {
    among: u32,
}

impl Reuse for Chooser {
    const NAME: &str = "least-borrowed";
    const HELP: &str = "The route that takes bandwidth on the fewest lightpaths";
    const PARAMETERS: &[Parameter] = &[Parameter::integer("among", 8, [1, 1_000_000], "Routes to look at")];
    const KNOWS_EVENTS: bool = true;

    fn new(setup: &Setup) -> Self {
        Self { among: setup.integer("among") as u32 }
    }

    fn shortlist(&self) -> u32 {
        self.among
    }

    /// Among one route there is no choice, which is the paper's first fit. Declaring that spares all calls.
    fn choice(&self) -> Choice {
        if self.among == 1 { Choice::Oldest } else { Choice::Free }
    }

    fn choose(&mut self, _: &Network, _: &Request, candidates: &[Candidate]) -> Option<usize> {
        (0..candidates.len()).min_by_key(|&position| candidates[position].borrowed)
    }
}

export!(reuse: Chooser);

#[test]
fn the_oldest_of_the_least_borrowing_routes_is_taken() {
    let ring = stg2_plugin::testing::Ring::new(4);
    let candidates = [3, 1, 1].map(|borrowed| Candidate { borrowed, ..Candidate::default() });
    assert_eq!(Chooser { among: 8 }.choose(ring.network(), &ring.request, &candidates), Some(1));
}
