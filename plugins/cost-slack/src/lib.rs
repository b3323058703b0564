//! Cost slack. The paper's rules keep a label that is longer than another as soon as it is the least bit cheaper, and
//! link costs differ by tiny amounts with their load. Here the shorter label also wins when it is dearer by up to
//! `slack`, so fewer labels live at a node, and a route may cost slightly more.

#![forbid(unsafe_code)]

use stg2_plugin::{COST_UNIT, Cost, Dominance, Label, Parameter, Scope, Search, Setup, Strike, export};

struct Rule {
    slack: Cost,
}

impl Dominance for Rule {
    const NAME: &str = "cost-slack";
    const HELP: &str = "A shorter label wins even where it is a little dearer";
    const PARAMETERS: &[Parameter] = &[Parameter::real("slack", 1.0, [0.0, 1000.0], "In link costs")];
    const KNOWS_EVENTS: bool = true;

    fn new(setup: &Setup) -> Self {
        Self { slack: (setup.real("slack") * f64::from(COST_UNIT)) as Cost }
    }

    fn begin(&mut self, _: &Search) -> Scope {
        Scope::PHYSICAL
    }

    fn compare(&mut self, _: &Search, strong: Label, weak: Label) -> Strike {
        let near_enough = strong.cost() <= weak.cost().saturating_add(self.slack);
        if near_enough && strong.segment() <= weak.segment() { Strike::Shared } else { Strike::Nothing }
    }
}

export!(dominance: Rule);

#[test]
fn a_shorter_label_wins_within_the_slack_only() {
    use stg2_plugin::testing::{Path, Ring};
    let ring = Ring::new(4);
    let mut rule = ring.make(Rule::PARAMETERS, Rule::new);
    let weak = Path::new(10 * COST_UNIT, 200_000);
    assert_eq!(ring.compare(&mut rule, Path::new(11 * COST_UNIT, 100_000), weak), Strike::Shared);
    assert_eq!(ring.compare(&mut rule, Path::new(12 * COST_UNIT, 100_000), weak), Strike::Nothing);
    assert_eq!(ring.compare(&mut rule, Path::new(COST_UNIT, 300_000), weak), Strike::Nothing);
}
