//! The exact rule, which the paper's rules relax. A label goes only when another can follow it anywhere at no more cost:
//! the other is no longer, has all its wavelengths and, on a working route, which may meet no node twice, has visited no
//! node that it has not. Used in place of the built-in rules, it shows what their shortcuts cost and save.

#![forbid(unsafe_code)]

use stg2_plugin::{Dominance, Label, Parameter, Scope, Search, Setup, Strike, export};

struct Rule {
    compares_links: bool,
}

impl Dominance for Rule {
    const NAME: &str = "exact-inclusion";
    const HELP: &str = "Removes a label only for one that includes its wavelengths and has visited less";
    const PARAMETERS: &[Parameter] = &[Parameter::switch(
        "links",
        false,
        "Also demand inclusion of used links, which keeps far more labels",
    )];
    const KNOWS_EVENTS: bool = true;

    fn new(setup: &Setup) -> Self {
        Self { compares_links: setup.switch("links") }
    }

    fn begin(&mut self, search: &Search) -> Scope {
        let cost_decides = search.request().level > 0 && !self.compares_links;
        if cost_decides { Scope::BOTH.with_logical_slack(0) } else { Scope::BOTH }
    }

    fn compare(&mut self, search: &Search, strong: Label, weak: Label) -> Strike {
        // The walks along both paths come last, when all cheap tests have passed.
        let dominates = strong.cost() <= weak.cost()
            && strong.segment() <= weak.segment()
            && strong.wavelengths().iter().zip(weak.wavelengths()).all(|(has, needs)| needs & !has == 0)
            && (search.request().level > 0 || is_within(strong.visited_nodes(), || weak.visited_nodes()))
            && (!self.compares_links || is_within(strong.used_links(), || weak.used_links()));
        if dominates { Strike::All } else { Strike::Nothing }
    }
}

fn is_within<I: Iterator<Item = u32>>(mut part: I, whole: impl Fn() -> I) -> bool {
    part.all(|item| whole().any(|other| other == item))
}

export!(dominance: Rule);

#[test]
fn another_way_round_survives_on_a_working_route_only() {
    use stg2_plugin::testing::{Path, Ring};
    let mut ring = Ring::new(4);
    let mut rule = ring.make(Rule::PARAMETERS, Rule::new);
    let (strong, weak) =
        (Path { links: &[0, 1], ..Path::new(1, 1) }, Path { links: &[3, 2], ..Path::new(2, 2) });
    assert_eq!(ring.compare(&mut rule, strong, weak), Strike::Nothing);
    ring.request.level = 1;
    assert_eq!(ring.compare(&mut rule, strong, weak), Strike::All);
    assert_eq!(ring.compare(&mut rule, Path { wavelengths: 0b1, ..strong }, weak), Strike::Nothing);
}
