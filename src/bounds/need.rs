//! What a cut must hold so that its traffic gets across whichever of a number of its bundles of links fail.

/// The denominator of [`Tradeoff::share`].
pub(super) const SHARES: u64 = 1024;
/// Tradeoffs beyond the first few differ little from the need in bandwidth.
const TRADEOFFS: usize = 3;

/// The traffic across a cut that must get through whichever `failures` of its bundles fail. There are more bundles than that.
pub(super) struct Need {
    /// For each bundle, the installed lightpaths that cross the cut on it; the most first.
    pub installed: Vec<u64>,
    pub failures: u64,
    pub capacity: u64,
    /// The protected pairs, in order.
    pub pairs: Vec<usize>,
    pub volume: u64,
    /// A divisor of all their demands, above 0.
    pub grain: u64,
    /// A lower bound on the lightpaths that hold them.
    pub filled: u64,
}

/// The capacity across the cut is at least `need`, plus `share` of what the other pairs reserve there.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Tradeoff {
    pub need: u64,
    pub share: u64,
}

impl Need {
    fn survivors(&self) -> u64 {
        self.installed.len() as u64 - self.failures
    }

    /// The fewest lightpaths across the cut.
    pub fn lightpaths(&self) -> u64 {
        let (failed, surviving) = self.installed.split_at(self.failures as usize);
        let on_best_survivor = self.filled.div_ceil(self.survivors());
        let lost: u64 = failed.iter().map(|&installed| installed.max(on_best_survivor)).sum();
        lost + self.filled.max(surviving.iter().sum())
    }

    /// The least capacity across the cut that other pairs leave unreserved.
    pub fn bandwidth(&self) -> u64 {
        self.bandwidth_at(self.volume.div_ceil(self.survivors()))
    }

    /// The same, where the best surviving bundle must carry `level`: each failed one may have had as much.
    fn bandwidth_at(&self, level: u64) -> u64 {
        self.volume + self.failures * level.next_multiple_of(self.grain)
    }

    /// Too few lightpaths to spread evenly over the bundles need more bandwidth, and so leave less for others to
    /// reserve. These are the lines between the first such counts.
    pub fn tradeoffs(&self) -> Vec<Tradeoff> {
        let Some(layers) = self.volume.div_ceil(self.survivors() * self.capacity).checked_sub(1) else {
            return Vec::new();
        };
        let rest = self.volume - self.survivors() * layers * self.capacity;
        let point = |extra: u64| {
            let lightpaths = self.installed.len() as u64 * layers + self.failures + extra;
            (lightpaths * self.capacity, self.bandwidth_at(layers * self.capacity + rest.div_ceil(extra)))
        };
        let points: Vec<(u64, u64)> = (rest.div_ceil(self.capacity)..=self.survivors()).map(point).collect();
        let savings = points.windows(2).map(|step| step[0].1 - step[1].1).filter(|&saving| saving > 0);
        let line = |saving: u64| {
            let share = SHARES * self.capacity / (self.capacity + saving);
            let needs =
                points.iter().map(|&(capacity, bandwidth)| (SHARES - share) * capacity + share * bandwidth);
            Tradeoff { need: needs.min().unwrap_or(0) / SHARES, share }
        };
        savings.take(TRADEOFFS).map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn need(links: u64, failures: u64, volume: u64, grain: u64) -> Need {
        let installed = vec![0; links as usize];
        Need {
            installed,
            failures,
            capacity: 6,
            pairs: Vec::new(),
            volume,
            grain,
            filled: volume.div_ceil(6),
        }
    }

    #[test]
    fn three_lightpaths_on_four_links_leave_no_room_and_four_leave_two_wavelengths() {
        let need = need(4, 2, 6, 1);
        assert_eq!((need.lightpaths(), need.bandwidth()), (3, 12));
        assert_eq!(need.tradeoffs(), [Tradeoff { need: 18, share: SHARES / 2 }]);
    }

    /// Tries every way to leave up to 13 units unreserved on each link, with just the lightpaths that hold them.
    #[test]
    fn no_way_to_equip_a_small_cut_beats_its_need() {
        for (links, failures, grain) in
            [(2, 1, 1), (3, 1, 2), (3, 2, 1), (4, 1, 1), (4, 2, 1), (4, 2, 4), (5, 2, 1)]
        {
            for code in 0..14u64.pow(links as u32) {
                let free: Vec<u64> = (0..links).map(|link| code / 14u64.pow(link as u32) % 14).collect();
                if !free.is_sorted() {
                    continue;
                }
                let carried: u64 =
                    free[..(links - failures) as usize].iter().map(|free| free / grain * grain).sum();
                let (lightpaths, free): (u64, u64) =
                    (free.iter().map(|free| free.div_ceil(6)).sum(), free.iter().sum());
                for need in (0..=carried / grain).map(|grains| need(links, failures, grains * grain, grain)) {
                    assert!(lightpaths >= need.lightpaths() && free >= need.bandwidth());
                    for Tradeoff { need, share } in need.tradeoffs() {
                        assert!(SHARES * 6 * lightpaths >= SHARES * need + share * (6 * lightpaths - free));
                    }
                }
            }
        }
    }
}
