//! A spare lightpath between a group's own terminals gives it a backup route that passes through no other node. This move
//! takes a spare lightpath from each terminal, and joins the terminals and the two far ends in their place.

#![forbid(unsafe_code)]

use stg2_plugin::{Layout, Move, Network, Parameter, Proposal, Setup, export};

struct Direct {
    tries: i64,
}

impl Direct {
    /// A spare lightpath at `node`, and its other end.
    fn spare_at(&self, layout: &Layout, node: u32) -> Option<(u32, u32)> {
        let all: Vec<u32> = layout.ending_at(node).collect();
        let mut drawn = (0..self.tries).filter_map(|_| layout.choose(&all));
        let lightpath = drawn.find(|&lightpath| layout.lightpath(lightpath).groups.is_empty())?;
        let [one, other] = layout.lightpath(lightpath).ends();
        Some((lightpath, if one == node { other } else { one }))
    }
}

impl Move for Direct {
    const NAME: &str = "direct-backup";
    const HELP: &str = "Exchange the ends of two spare lightpaths, so that one joins a group's terminals";
    const PARAMETERS: &[Parameter] = &[Parameter::integer(
        "tries",
        4,
        [1, 100],
        "How many lightpaths at a terminal are drawn to find a spare one",
    )];

    fn new(setup: &Setup) -> Self {
        Self { tries: setup.integer("tries") }
    }

    fn propose(&mut self, _: &Network, layout: &Layout) -> Option<Proposal> {
        let demand = layout.group(layout.below(layout.group_count())).demand;
        let (one, other) = (self.spare_at(layout, demand.source)?, self.spare_at(layout, demand.target)?);
        let open = vec![[demand.source, demand.target], [one.1, other.1]];
        (one.0 != other.0).then(|| Proposal { close: vec![one.0, other.0], open, ..Proposal::default() })
    }
}

export!(move: Direct);

#[test]
fn two_spare_lightpaths_exchange_ends_so_that_one_joins_the_terminals() {
    let (ring, mut direct) = (stg2_plugin::testing::Ring::new(6), Direct { tries: 4 });
    let proposal = ring.propose(&mut direct, &[&[0, 1, 2], &[0, 5], &[3, 2]], &[([0, 2], &[0])]).unwrap();
    assert_eq!((proposal.close, proposal.open), (vec![1, 2], vec![[0, 2], [5, 3]]));
}
