//! Limits on working routes, as a multiple of the shortest path.

use super::{Instance, Metres, ShortestPaths};

/// The distances to this many nodes are held at a time.
const TARGETS_AT_ONCE: usize = 256;

/// Refuses a stretch that no route could have.
pub fn check_stretch(stretch: f64) -> Result<(), String> {
    match stretch >= 1.0 {
        true => Ok(()),
        false => Err(format!("must be at least 1, which allows only shortest paths, not {stretch}")),
    }
}

/// Limits each demand's working route to `stretch` times its shortest path, where that is tighter than its own limit.
///
/// Gives the number of demands that keep a limit below their shortest path. That is lifted, so nothing limits them.
pub fn limit_stretch(instance: &mut Instance, stretch: f64) -> usize {
    let mut lifted = 0;
    for (shortest, demand) in shortest_paths(instance).into_iter().zip(&mut instance.demands) {
        let Some(shortest) = shortest else { continue };
        // 1.15 is stored just below itself; a few units in the last place keep 115 km from becoming 114.999.
        let metres = (shortest.0 as f64 * stretch * (1.0 + 4.0 * f64::EPSILON)).floor();
        if metres <= Metres::MAX.0 as f64 {
            let limit = Metres(metres as u64).max(shortest);
            lifted += usize::from(demand.max_working_length.is_some_and(|own| own < shortest));
            demand.max_working_length = Some(demand.max_working_length.map_or(limit, |own| own.min(limit)));
        }
    }
    lifted
}

/// By demand.
fn shortest_paths(instance: &Instance) -> Vec<Option<Metres>> {
    let batch = |&demand: &usize| instance.demands[demand].pair()[1].index() / TARGETS_AT_ONCE;
    let mut order: Vec<usize> = (0..instance.demands.len()).collect();
    order.sort_unstable_by_key(batch);
    let mut lengths = vec![None; order.len()];
    for demands in order.chunk_by(|one, other| batch(one) == batch(other)) {
        let paths = ShortestPaths::new(instance);
        for &demand in demands {
            lengths[demand] = paths.between(instance.demands[demand].pair(), &[]);
        }
    }
    lengths
}
