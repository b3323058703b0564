//! Empties a working lightpath, preferring those that carry little.

use rand::RngExt;

use super::{End, Improvement, Layout, Proposal, Random, persist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("regroom", "Put out a working lightpath, and groom its groups onto others", 1.0, |_| {
        Regroom
    })
}

struct Regroom;

impl Improvement for Regroom {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let end = persist(|| {
            End::draw(layout, random).filter(|end| {
                !end.is_spare(layout) && random.random::<f64>() > layout.fill(end.lightpath) - 0.1
            })
        })?;
        Some(Proposal {
            close: vec![end.lightpath],
            allowance: usize::from(random.random_bool(0.5)),
            ..Proposal::default()
        })
    }
}
