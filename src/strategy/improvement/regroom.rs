//! Empties a working lightpath, preferring those that carry little.

use super::Proposal;
use super::draw::{Draw, Prefer, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "regroom",
        "Put out a working lightpath, and groom its groups onto others",
        [0.3, 0.2],
        propose,
    )
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let layout = draw.layout;
    let working = |draw: &mut Draw<'_>| {
        draw.any_end(Prefer::Any).filter(|end| !layout.groups_on(end.lightpath).is_empty())
    };
    let lightest =
        (0..4).filter_map(|_| draw.retry(working)).max_by_key(|end| layout.unreserved(end.lightpath))?;
    Some(trade(&[lightest], &[]))
}
